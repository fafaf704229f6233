"""One file for each command. Only these open inputs and write results."""
