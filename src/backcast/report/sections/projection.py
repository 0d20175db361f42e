"""Not built yet."""

from backcast.report.blocks import CaseResults, Section


def projection_section(results: CaseResults) -> Section:
    raise NotImplementedError
