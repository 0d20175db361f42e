"""How to read a table."""

from typing import Any

from pydantic import Field

from backcast.inputs.config.base import Settings, Text


class TableSpec(Settings):
    """A path, or a mapping with `file` and reading options."""

    SHORTHAND = ("string",)

    file: Text
    """The path, relative to the config file."""
    columns: dict[str, Text] = Field(default_factory=dict)
    """Which of the file's columns holds each quantity."""
    where: dict[str, Text] = Field(default_factory=dict)
    """Keep only the rows with these values."""

    @classmethod
    def expand(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str) else value
