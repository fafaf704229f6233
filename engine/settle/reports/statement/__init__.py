"""One participant's statement as a PDF: its payments, and then its documents."""
