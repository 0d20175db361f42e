"""Gather every stage's section into the parts of the report."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from backcast.errors import Note
from backcast.files import Frame
from backcast.inputs.config.root import Config
from backcast.inputs.project import Case, compared_scenarios
from backcast.report import wording
from backcast.report.blocks import CaseResults, Results, Section
from backcast.report.sections.backcalc import backcalc_section
from backcast.report.sections.data import data_section
from backcast.report.sections.fit import fit_section
from backcast.report.sections.growth import growth_section
from backcast.report.sections.life_history import life_history_section
from backcast.report.sections.limits import limits_section
from backcast.report.sections.limits_table import limits_table_section
from backcast.report.sections.productivity import productivity_section
from backcast.report.sections.projection import projection_section
from backcast.report.sections.published import published_section
from backcast.report.sections.scenarios import scenarios_section
from backcast.report.sections.survey import survey_section
from backcast.stages.headline import Headline

# In the order of the report. A section appears if the stock, or the config, has its key.
CASE_SECTIONS: dict[str, Callable[[CaseResults], Section]] = {
    "survey": survey_section,
    "life_history": life_history_section,
    "backcalc": backcalc_section,
    "fit": fit_section,
    "limits": limits_section,
    "projection": projection_section,
}
STANDALONE_SECTIONS: dict[str, Callable[[Results, Config], Section]] = {
    "limits": limits_table_section,
    "growth": growth_section,
    "productivity": productivity_section,
    "published": published_section,
}


@dataclass
class Part:
    """A stock, a scenario, or an analysis that belongs to no stock."""

    anchor: str
    title: str
    sections: list[Section]
    notes: list[Note]
    case: Case | None = None
    headline: Headline | None = None
    scenarios: list["Part"] = field(default_factory=list)

    @property
    def findings(self) -> list[str]:
        first = [wording.finding(self.headline)] if self.headline else []
        return first + [finding for section in self.sections for finding in section.findings]

    @property
    def warnings(self) -> list[str]:
        on_inputs = [note.text for note in self.notes if note.warning]
        return list(dict.fromkeys(on_inputs + [text for section in self.sections for text in section.warnings]))

    @property
    def limit(self) -> str:
        return " ".join(section.limit for section in self.sections if section.limit)

    @property
    def dissenting(self) -> list["Part"]:
        """The scenarios whose status is not the stock's."""
        own = self.headline and self.headline.status
        return [part for part in self.scenarios if part.headline and part.headline.status != own]

    @property
    def with_other_verdict(self) -> list["Part"]:
        """The scenarios in which the recent kill stands otherwise against the limits."""
        own = [section.verdict for section in self.sections if section.verdict]
        return [part for part in self.scenarios if any(s.verdict and [s.verdict] != own for s in part.sections)]

    def own_warnings(self, scenario: "Part") -> list[str]:
        """The scenario's warnings that its stock does not have too."""
        return [text for text in scenario.warnings if text not in self.warnings]


def _case_part(
    anchor: str, case: Case, folder: Path, notes: list[Note], compared: list[Case], base: Case | None
) -> Part:
    results = CaseResults(folder / case.path, notes, case)
    same_data = base is not None and base.stock.dump("kills", "abundance") == case.stock.dump("kills", "abundance")
    sections = [data_section(results, same_data)]
    sections += [build(results) for key, build in CASE_SECTIONS.items() if getattr(case.stock, key) is not None]
    sections += [scenarios_section(results, compared)] if compared else []
    headline = Headline.read(folder / case.headline) if case.headline else None
    return Part(anchor, case.title, [s for s in sections if s.blocks], notes, case, headline)


def gather_parts(folder: Path, config: Config, cases: list[Case], notes: dict[str, list[Note]]) -> list[Part]:
    """The stocks, each holding its scenarios, and then the standalone analyses."""
    parts: dict[str, Part] = {}
    for i, case in enumerate(cases, 1):
        base = parts[case.key].case if case.scenario else None
        part = _case_part(
            f"stock-{i}", case, folder, notes[case.path], [] if base else compared_scenarios(cases, case.key), base
        )
        if case.scenario is None:
            parts[case.key] = part
        else:
            parts[case.key].scenarios.append(part)
    for key, build in STANDALONE_SECTIONS.items():
        if getattr(config, key) is not None:
            section = build(Results(folder, notes[key]), config)
            parts[key] = Part(key, section.title, [section], notes[key])
    return list(parts.values())


def findings_table(parts: list[Part]) -> Frame:
    """Every finding and warning, as the report words it."""
    rows = []
    for whole in parts:
        for part in (whole, *whole.scenarios):
            case = part.case
            names = {"stock": case and case.key, "scenario": case and case.scenario, "name": part.title}
            warnings = part.warnings if part is whole else whole.own_warnings(part)
            rows += [names | {"kind": "finding", "text": text} for text in part.findings]
            rows += [names | {"kind": "warning", "text": text} for text in warnings]
    return Frame.from_rows(rows, ["stock", "scenario", "name", "kind", "text"])
