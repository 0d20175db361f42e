"""The `fit:` section."""

from backcast.inputs.config.base import Settings


class Fit(Settings):
    """Not built yet."""
