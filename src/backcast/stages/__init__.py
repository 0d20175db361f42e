"""Each stage as functions from settings and data to result tables."""
