"""What the operator asks its bank to do, and the files in which it asks."""
