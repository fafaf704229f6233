"""The workbench, from a key to the painted figures."""

import sys

from harness import DAY, Bench, Job, Row


def change_in_the_workbench(bench: Bench) -> Job:
    # This Python has the workbench and Playwright, which the plain wheel has not.
    command = bench.script("workbench_change.py", *bench.files(DAY, days=1), python=sys.executable)
    return Job(command, times_itself=True)


ROWS = [
    Row(
        "workbench",
        "The slowest of four changes in the workbench, on a day",
        change_in_the_workbench,
        slow=True,
    )
]
