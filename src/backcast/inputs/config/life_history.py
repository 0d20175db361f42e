"""The `life_history:` section."""

from backcast.inputs.config.base import Settings


class LifeHistory(Settings):
    """Not built yet."""
