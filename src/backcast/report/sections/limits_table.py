"""Not built yet."""

from backcast.inputs.config.root import Config
from backcast.report.blocks import Results, Section


def limits_table_section(results: Results, config: Config) -> Section:
    raise NotImplementedError
