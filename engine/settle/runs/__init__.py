"""A run from end to end, with nothing written: billing, clearing and the audit."""
