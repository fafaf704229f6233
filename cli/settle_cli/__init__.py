"""The `settle` command: parse, call the library, print."""
