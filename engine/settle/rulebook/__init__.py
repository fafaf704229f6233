"""Loading a rulebook: read the YAML, merge revisions, validate, type and check."""
