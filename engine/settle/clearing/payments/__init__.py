"""From positions to payments: as planned or, given events, as they happened."""
