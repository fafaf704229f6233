"""One pure fold, by value date, that says what each participant owes and is owed."""
