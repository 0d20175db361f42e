"""The config model, one module to a section, and its loader."""
