"""From statements to notifications, invoices and memos."""
