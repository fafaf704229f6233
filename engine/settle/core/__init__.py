"""Money, errors, limits, files, steps and the DuckDB workspace."""
