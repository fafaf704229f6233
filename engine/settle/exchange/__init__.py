"""Documents that come from, or go to, somebody else."""
