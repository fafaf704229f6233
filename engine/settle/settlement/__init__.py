"""Lines, documents, positions, payments, guarantees and the audit, in that order."""
