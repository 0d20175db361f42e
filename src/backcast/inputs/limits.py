"""Not built yet."""

from backcast.errors import Note
from backcast.inputs.case_data import CaseData
from backcast.inputs.project import Project
from backcast.inputs.tables import Reader


def check_limits(data: CaseData) -> None:
    raise NotImplementedError


def check_limits_table(reader: Reader, project: Project) -> list[Note]:
    raise NotImplementedError
