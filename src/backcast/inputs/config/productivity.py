"""The `productivity:` section."""

from backcast.inputs.config.base import Settings


class Productivity(Settings):
    """Not built yet."""
