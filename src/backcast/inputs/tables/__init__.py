"""The one reader through which every input table comes."""

from backcast.inputs.tables.reader import Reader
from backcast.inputs.tables.table import Column, Table

__all__ = ["Column", "Reader", "Table"]
