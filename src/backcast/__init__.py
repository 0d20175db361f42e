"""Assess marine mammal stocks from a kill history and survey estimates."""

__version__ = "1.0.0"
