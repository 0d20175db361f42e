"""Not built yet."""

from backcast.inputs.config.root import Config
from backcast.report.blocks import Results, Section


def productivity_section(results: Results, config: Config) -> Section:
    raise NotImplementedError
