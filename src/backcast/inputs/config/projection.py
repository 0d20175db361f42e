"""The `projection:` section."""

from backcast.inputs.config.base import Settings


class Projection(Settings):
    """Not built yet."""
