"""The `survey:` section."""

from backcast.inputs.config.base import Settings


class Survey(Settings):
    """Not built yet."""
