"""Figures and the report. They read result tables and compute no science."""
