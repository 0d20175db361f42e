"""Not built yet."""

from backcast.report.blocks import CaseResults, Section


def limits_section(results: CaseResults) -> Section:
    raise NotImplementedError
