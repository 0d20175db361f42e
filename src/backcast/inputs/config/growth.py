"""The `growth:` section, and the bounds on vital rates that `life_history:` shares."""

from math import prod
from typing import Annotated, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from backcast.inputs.config.axis import Axis
from backcast.inputs.config.base import Count, Settings
from backcast.science.growth import VITAL_RATES, VitalRates, combinations

MOST_COMBINATIONS = 1_000_000
MOST_FIGURES, MOST_PANELS = 12, 6

MaxAge = Annotated[Count, Field(ge=2, le=500)]


def check_vital_rate(name: str | None, value: float) -> None:
    if name == "calving_interval" and not 1 <= value <= 100:
        raise ValueError(
            f"the calving interval is {value:g}, but must be from 1 to 100. Give the years between a female's births."
        )
    if name == "first_birth" and value < 2:
        raise ValueError(f"the age at first birth is {value:g}, but must be 2 or more. Give it in years.")
    if name in ("calf_survival", "adult_survival") and not 0 < value <= 1:
        raise ValueError(f"the survival is {value:g}, but must be above 0 and at most 1. Write 95% a year as 0.95.")


def check_first_birth(latest: float, max_age: int) -> None:
    if latest > max_age:
        raise ValueError(
            f"the first birth, at {latest:g}, is past the maximum age of {max_age}. "
            "Lower `first_birth`, or raise `max_age`."
        )


class Growth(Settings):
    """The rate of increase for every combination of four vital rates."""

    calving_interval: Axis
    """Years between a female's births."""
    first_birth: Axis
    """A female's age at her first birth, in years."""
    calf_survival: Axis
    """The share of calves that survive their first year."""
    adult_survival: Axis
    """The share of all older animals that survive each year."""
    max_age: MaxAge = 50
    """The last age class. No animal survives it."""
    limit_calf_survival: bool = True
    """Leave out combinations in which calf survival is above adult survival squared."""

    @field_validator(*VITAL_RATES)
    @classmethod
    def _possible(cls, axis: Axis, info: ValidationInfo) -> Axis:
        if axis.best is not None:
            raise ValueError("`best` has no use here, because every combination is reported alike. Remove it.")
        check_vital_rate(info.field_name, axis.points[0])
        check_vital_rate(info.field_name, axis.points[-1])
        return axis

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        check_first_birth(self.first_birth.points[-1], self.max_age)
        if (count := self.count) > MOST_COMBINATIONS:
            raise ValueError(
                f"this asks for {count:,} combinations, and the limit is {MOST_COMBINATIONS:,}. Use larger steps."
            )
        return self

    @property
    def count(self) -> int:
        """The number of combinations, before any is left out."""
        return prod(len(getattr(self, name).points) for name in VITAL_RATES)

    def vital_rates(self) -> VitalRates:
        """The combinations that are kept."""
        rates = combinations([getattr(self, name).points for name in VITAL_RATES], self.max_age)
        return rates.where(rates.calf_within_limit) if self.limit_calf_survival else rates

    @property
    def contours(self) -> dict[str, float]:
        """The contour figures by name, each with its age at first birth. Contours need two values of each survival."""
        if min(len(self.calf_survival.points), len(self.adult_survival.points)) < 2:
            return {}
        ages = _spread_out(self.first_birth.points, MOST_FIGURES)
        return {f"first_birth_{age!r}".removesuffix(".0").replace(".", "_"): age for age in ages}

    @property
    def panels(self) -> list[float]:
        """The calving intervals that get a panel in each contour figure."""
        return _spread_out(self.calving_interval.points, MOST_PANELS)


def _spread_out(values: list[float], most: int) -> list[float]:
    return values if len(values) <= most else [values[round(i * (len(values) - 1) / (most - 1))] for i in range(most)]
