"""What made a set of results, and archives that keep them."""
