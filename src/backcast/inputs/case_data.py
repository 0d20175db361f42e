"""Everything read for one stock or scenario, as the checks of each analysis see it."""

from dataclasses import dataclass, field

from backcast.errors import InputError, Note, year_spans
from backcast.files import Frame
from backcast.inputs.project import Case, Place
from backcast.inputs.tables import Reader
from backcast.science.kills import KillSeries


@dataclass
class CaseData:
    case: Case
    reader: Reader
    series: KillSeries | None = None
    abundance: Frame | None = None
    """`year, estimate, cv`. Estimates that a survey has yet to compute are NaN."""
    indices: Frame | None = None
    notes: list[Note] = field(default_factory=list)

    def check_kills_reach(self, year: int, what: str, place: Place) -> None:
        """Refuse a year whose start the kill series does not lead to."""
        assert self.series is not None
        first, last = self.series.first_year, self.series.last_year
        if year < first:
            raise InputError(
                f"{place}: {what} is for {year}, before the first kill in {first}. Correct the year, or start the "
                f"kill table in {year} with zeros."
            )
        if year > last + 1:
            later, years = self.case.stock.later_kills, year_spans(range(last + 1, year))
            if later is None:
                raise InputError(
                    f"{place}: {what} is for {year}, but the kills end in {last}. Add the kills of {years}, or set "
                    "`later_kills` (0 if none were killed) for the stock."
                )
            self.notes.append(Note(f"The kill in {years} is assumed to be {later:,g} a year (`later_kills`)."))

    def check_density_year(self, year: int | None, solved_from: str) -> None:
        """A kill rate follows density relative to the abundance that K is solved from."""
        for name, source in (self.case.stock.kills or {}).items():
            if source.follows_density not in (None, year):
                raise InputError(
                    f"{self.case.place / 'kills' / name / 'follows_density'}: this is {source.follows_density}, but "
                    f"{solved_from}. The kill rate must be that of the year solved from: make the two agree."
                )
