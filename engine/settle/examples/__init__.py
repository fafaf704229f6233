"""A rulebook's worked examples."""
