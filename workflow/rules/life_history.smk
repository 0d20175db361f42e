"""The life_history stage."""
