"""Not built yet."""

from backcast.errors import Note
from backcast.inputs.project import Project
from backcast.inputs.tables import Reader


def check_growth(reader: Reader, project: Project) -> list[Note]:
    raise NotImplementedError
