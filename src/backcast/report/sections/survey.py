"""Not built yet."""

from backcast.report.blocks import CaseResults, Section


def survey_section(results: CaseResults) -> Section:
    raise NotImplementedError
