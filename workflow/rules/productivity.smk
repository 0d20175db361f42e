"""The productivity stage."""
