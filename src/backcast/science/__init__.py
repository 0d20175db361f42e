"""The methods, on arrays and small frozen dataclasses. Nothing here knows a file or a config."""
