"""Not built yet."""

from backcast.inputs.case_data import CaseData


def check_life_history(data: CaseData) -> None:
    raise NotImplementedError
