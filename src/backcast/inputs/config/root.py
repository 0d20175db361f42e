"""The top level of the config."""

from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from backcast.inputs.config.base import Settings, Text, Whole, check_names
from backcast.inputs.config.growth import Growth
from backcast.inputs.config.limits import LimitsTable
from backcast.inputs.config.productivity import Productivity
from backcast.inputs.config.stock import Stock, with_empty_sections
from backcast.inputs.config.table import TableSpec

# Analyses that belong to no stock. Each has a folder or file of its name among the results.
STANDALONE = ("limits", "growth", "productivity", "published")


class Config(Settings):
    """A Backcast project. Paths are relative to the config file."""

    title: Text = "Stock assessment"
    """The report's title."""
    seed: Whole = 1
    """Sets every random number. One seed gives the same tables on every run."""
    results: Text = Field("results", min_length=1)
    """The folder for the results."""
    stocks: dict[str, Stock] = Field(default_factory=dict)
    """The stocks. Each key names a folder of results."""
    limits: LimitsTable | None = None
    """A table of many stocks, for their mortality limits alone."""
    growth: Growth | None = None
    """Rates of increase over a grid of vital rates."""
    productivity: Productivity | None = None
    """MNPL from the reproductive rates of several populations."""
    published: TableSpec | None = None
    """A table of published values to set against the results."""

    @classmethod
    def expand(cls, value: Any) -> Any:
        return with_empty_sections(value, (*STANDALONE, "stocks"))

    @field_validator("stocks", mode="before")
    @classmethod
    def _named_well(cls, stocks: Any) -> Any:
        if isinstance(stocks, dict):
            check_names(stocks, "stock", STANDALONE, folders=True)
            if strays := [name for name in stocks if name in Stock.model_fields]:
                raise ValueError(f"`{strays[0]}` is a stock's setting, not a stock. Indent it under its stock's name.")
        return stocks

    @model_validator(mode="after")
    def _asks_for_something(self) -> Self:
        if not self.stocks and not any(getattr(self, section, None) for section in STANDALONE):
            raise ValueError("there is nothing to assess. Add a stock under `stocks:`.")
        return self
