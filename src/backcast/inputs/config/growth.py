"""The `growth:` section."""

from backcast.inputs.config.base import Settings


class Growth(Settings):
    """Not built yet."""
