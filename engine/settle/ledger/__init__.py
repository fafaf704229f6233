"""The ledger: one SQLite file that remembers what has been issued, and from which trades."""
