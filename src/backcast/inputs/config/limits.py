"""The `limits:` section."""

from backcast.inputs.config.base import Settings


class Limits(Settings):
    """Not built yet."""


class LimitsTable(Settings):
    """Not built yet."""
