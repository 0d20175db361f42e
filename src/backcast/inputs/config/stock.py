"""One stock's settings."""

from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from backcast.inputs.config.abundance import Abundance
from backcast.inputs.config.backcalc import Backcalc
from backcast.inputs.config.base import EARLIEST_YEAR, LATEST_YEAR, Animals, Settings, Text, check_names
from backcast.inputs.config.fit import Fit
from backcast.inputs.config.indices import Indices
from backcast.inputs.config.kills import Sources
from backcast.inputs.config.life_history import LifeHistory
from backcast.inputs.config.limits import Limits
from backcast.inputs.config.projection import Projection
from backcast.inputs.config.survey import Survey
from backcast.science.dynamics import Timing

BASE_SCENARIO = "base"  # what tables call a stock's own settings

# Each analysis, and the keys that it cannot do without.
NEEDS = {
    "life_history": (),
    "backcalc": ("kills", "abundance"),
    "fit": ("kills",),
    "limits": (),
    "projection": ("kills",),
}


def with_empty_sections(value: Any, sections: Any) -> Any:
    """A section with nothing under it is still present, so it switches its analysis on."""
    if not isinstance(value, dict):
        return value
    return {key: {} if inner is None and key in sections else inner for key, inner in value.items()}


class Stock(Settings):
    """A stock's data and the analyses to run on it."""

    name: Text | None = None
    """The name to show in figures and the report. Default: the stock's key."""
    note: Text | None = None
    """A remark that the report prints beside the stock's finding."""
    kills: Sources | None = None
    """A table of kills by year, or named sources that are summed."""
    later_kills: Animals | None = None
    """The kill in each year after the series ends. Default: needing such a year is an error."""
    abundance: Abundance | None = None
    """One estimate, a table of estimates, or line-transect sightings."""
    indices: Indices | None = None
    """Relative indices of abundance, for a fit."""
    timing: Timing = "mid_year"
    """Whether half of a year's kill comes before breeding (`mid_year`) or none of it (`end_year`)."""
    backcalc: Backcalc | None = None
    """Back-calculate K over a grid of r_max and MNPL."""
    life_history: LifeHistory | None = None
    """Vital rates, which give a distribution of r_max."""
    fit: Fit | None = None
    """Fit the model to all the abundance estimates and indices."""
    limits: Limits | None = None
    """Compute mortality limits."""
    projection: Projection | None = None
    """Project the stock under policies for future kills."""
    scenarios: dict[str, dict[str, Any] | None] = Field(default_factory=dict)
    """Named changes to the stock's settings. Each runs every analysis that the stock has."""

    @classmethod
    def expand(cls, value: Any) -> Any:
        return with_empty_sections(value, NEEDS)

    @field_validator("scenarios")
    @classmethod
    def _named_well(cls, scenarios: dict[str, Any]) -> dict[str, Any]:
        check_names(scenarios, "scenario", {BASE_SCENARIO}, folders=True)
        for name, changes in scenarios.items():
            if not changes:
                raise ValueError(f'the scenario "{name}" changes nothing. Indent its settings under it.')
            if "scenarios" in changes:
                raise ValueError(f'the scenario "{name}" has scenarios of its own. List them all under the stock.')
        return scenarios

    @model_validator(mode="after")
    def _has_what_it_needs(self) -> Self:
        if self.kills is None and self.abundance is None and self.analyses == []:
            raise ValueError("this stock has no data. Give its `kills`, its `abundance` or both.")
        for analysis in self.analyses:
            if missing := [f"`{key}`" for key in NEEDS[analysis] if getattr(self, key) is None]:
                raise ValueError(f"`{analysis}` needs the stock's {' and '.join(missing)}. Add that to the stock.")
        return self

    @property
    def analyses(self) -> list[str]:
        return [analysis for analysis in NEEDS if getattr(self, analysis) is not None]

    @property
    def modelled_years(self) -> tuple[int, int] | None:
        """The span in which the model's kill is not the recorded one, because of density or a bias."""
        if any(source.follows_density for source in (self.kills or {}).values()):
            return EARLIEST_YEAR, LATEST_YEAR
        return self.fit.bias.years if self.fit and self.fit.bias else None

    @property
    def survey(self) -> Survey | None:
        return self.abundance if isinstance(self.abundance, Survey) else None
