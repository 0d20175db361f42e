"""Not built yet."""

from backcast.report.blocks import CaseResults, Section


def life_history_section(results: CaseResults) -> Section:
    raise NotImplementedError
