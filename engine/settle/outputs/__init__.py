"""Writing results: the run folder and each kind of file in it."""
