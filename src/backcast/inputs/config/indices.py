"""The `indices:` section."""

from backcast.inputs.config.table import TableSpec


class Indices(TableSpec):
    """A table of relative indices: `index, year, value, cv`."""
