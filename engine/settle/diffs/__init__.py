"""What differs between two outcomes, and which change causes it."""
