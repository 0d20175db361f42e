"""Check that the grid of vital rates has something to solve."""

from backcast.errors import InputError, Note
from backcast.inputs.project import Project
from backcast.inputs.tables import Reader
from backcast.science.growth import combinations


def check_growth(reader: Reader, project: Project) -> list[Note]:
    settings = project.config.growth
    assert settings is not None
    calf, adult = settings.calf_survival.points[0], settings.adult_survival.points[-1]
    likeliest = combinations([[1], [2], [calf], [adult]], settings.max_age)
    if settings.limit_calf_survival and not likeliest.calf_within_limit[0]:
        raise InputError(
            f"{project.place / 'growth' / 'calf_survival'}: calf survival ({calf:g} at the lowest) is above adult "
            f"survival squared ({adult**2:.4g} at the highest) in every combination, so all would be left out. "
            "Lower it, or set `limit_calf_survival: false`."
        )
    return []
