"""Rules in plain sentences."""
