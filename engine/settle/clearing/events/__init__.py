"""What happened after the invoices, and what became of each event."""
