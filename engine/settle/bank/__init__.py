"""ISO 20022 files in and out, mandates and references. It knows files, not netting."""
