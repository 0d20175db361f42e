"""Not built yet."""

from backcast.inputs.case_data import CaseData


def check_fit(data: CaseData) -> None:
    raise NotImplementedError
