"""Diffs, over the run of the same trades."""

from harness import DAY, MONTH, Bench, Job, Row
from rows_runs import day, month, sample

WEEKLY = "diff", "tr08-rev5", "tr08-d7"


def diff_of_a_day(bench: Bench) -> Job:
    return Job(bench.settle(*WEEKLY, *bench.inputs(DAY, days=1)))


def diff_of_a_month(bench: Bench) -> Job:
    return Job(bench.settle(*WEEKLY, *bench.inputs(MONTH)))


def diff_of_the_sample(bench: Bench) -> Job:
    return Job(bench.settle(*WEEKLY))


def vat_diff(bench: Bench) -> Job:
    return Job(bench.settle("diff", "tr08-vat20", "tr08-rev5", *bench.inputs(DAY, days=1)))


def second_diff(bench: Bench) -> Job:
    return Job(bench.script("second_diff.py", *bench.files(DAY, days=1)), times_itself=True)


ROWS = [
    Row("diff-day", "The weekly diff of a day, over its run", diff_of_a_day, day),
    Row("diff-month", "The weekly diff of a month, over its run", diff_of_a_month, month),
    Row("diff-sample", "The weekly diff of the sample", diff_of_the_sample),
    Row("diff-sample-run", "The same, over the sample run", diff_of_the_sample, sample),
    Row("diff-vat", "The VAT diff of a day, over its run", vat_diff, day),
    Row("diff-second", "A second diff of a day in one session, over its run", second_diff, day),
]
