"""The chain from inputs to a figure, read from a finished run."""
