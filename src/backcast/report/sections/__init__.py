"""One module for each stage, which turns its result tables into a part of the report."""
