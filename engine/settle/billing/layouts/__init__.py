"""Documents in the layouts of their templates, and whether they are fit to be issued."""
