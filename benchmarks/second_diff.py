"""Print the seconds that a session takes after an edit: second_diff.py TRADES PARTICIPANTS."""

import sys
import time
from pathlib import Path

import settle

revision = Path("scratch/revision.yaml")
with settle.diff_session(trades=sys.argv[1], participants=sys.argv[2]) as session:
    deltas = set()
    for rate in ("22%", "23%"):
        revision.write_text(f"id: edited\nextends: tr08-rev5\nparameters: {{vat_standard: {rate}}}")
        start = time.perf_counter()
        deltas.add(session.diff("tr08-rev5", revision).total.delta)
        seconds = time.perf_counter() - start
if len(deltas) != 2:
    sys.exit("The second diff did not follow the edit.")
print(seconds)
