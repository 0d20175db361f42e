"""Not built yet."""

from backcast.inputs.case_data import CaseData


def check_projection(data: CaseData) -> None:
    raise NotImplementedError
