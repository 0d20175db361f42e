"""Not built yet."""

from backcast.report.blocks import CaseResults, Section


def fit_section(results: CaseResults) -> Section:
    raise NotImplementedError
