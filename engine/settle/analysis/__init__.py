"""Questions about rulebooks and finished runs: check, test, show, diff, explain, reconcile."""
