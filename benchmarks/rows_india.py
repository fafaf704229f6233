"""A second market's published weeks. They need the folder `shared` beside the checkout."""

from pathlib import Path

from harness import Bench, Job, Row
from rows_runs import RUN

ROOT = Path(__file__).resolve().parents[1]
INDIA, GME = ROOT.parent / "shared/india", ROOT.parent / "shared/data"
WEEKS = sorted(INDIA.glob("*.zip"))


def _weeks(bench: Bench, archives: list[Path]) -> Job:
    rulebook = f"--rulebook={ROOT / 'docs/examples/india/dsm.yaml'}"
    inputs = [f"--participants={INDIA / 'entities.csv'}", *(f"--trades={a}" for a in archives)]
    return Job(bench.settle("run", rulebook, "--out=scratch/out", *inputs))


def week_of_india(bench: Bench) -> Job:
    return _weeks(bench, WEEKS[:1])


def all_weeks_of_india(bench: Bench) -> Job:
    return _weeks(bench, WEEKS)


def real_day(bench: Bench) -> Job:
    trades, people = GME / "mgp-offers-2024-12-31.csv.gz", GME / "mgp-participants.csv"
    return Job(bench.settle(*RUN, "--no-xml", f"--trades={trades}", f"--participants={people}"))


_ROWS = [
    Row("india-week", "A week of India, over GME's real day", week_of_india, real_day),
    Row(
        "india-all", "Seven weeks of India in one run, over one", all_weeks_of_india, week_of_india
    ),
    Row("india-memory", "Seven weeks of India, peak memory", all_weeks_of_india, of="megabytes"),
]
ROWS = _ROWS if WEEKS and GME.is_dir() else []
