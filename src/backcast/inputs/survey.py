"""Not built yet."""

from backcast.inputs.case_data import CaseData


def check_survey(data: CaseData) -> None:
    raise NotImplementedError
