"""The projection stage."""
