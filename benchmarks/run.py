"""Measure whole processes side by side. The rows are the ROWS of every rows_*.py beside this."""

import argparse
import importlib
import statistics
import subprocess
import sys
import venv
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import Bench, Row, measure

HERE = Path(__file__).resolve().parent


def all_rows() -> list[Row]:
    modules = [importlib.import_module(path.stem) for path in sorted(HERE.glob("rows_*.py"))]
    return [row for module in modules for row in module.ROWS]


def installed(folder: Path) -> str:
    """A Python with settle as a user has it: from a wheel, and without the rivals."""
    venv.create(folder / "venv", with_pip=True)
    python = str(folder / "venv/bin/python")
    subprocess.run([python, "-m", "pip", "install", "-q", HERE.parent], check=True)
    return python


def report(rows: list[Row], bench: Bench, rounds: int, by_cpu: bool) -> None:
    jobs = {make: None for row in rows for make in (row.job, row.over) if make}
    jobs = {make: make(bench) for make in jobs}
    # Taking turns lets any drift of the machine fall on all of them alike.
    taken = [
        {make: measure(job, bench.folder) for make, job in jobs.items()} for _ in range(rounds)
    ]
    seconds = {
        make: statistics.median(each[make].cpu if by_cpu else each[make].seconds for each in taken)
        for make in jobs
    }
    figures = {
        "seconds": seconds,
        "megabytes": {make: max(each[make].megabytes for each in taken) for make in jobs},
        "rate": {make: job.work / seconds[make] for make, job in jobs.items()},
    }
    print("| Row | Measure | Result |\n|---|---|---|")
    for row in rows:
        value = figures[row.of][row.job] / (figures[row.of][row.over] if row.over else 1)
        unit = (
            "×" if row.over else {"seconds": " s", "megabytes": " MB", "rate": " a second"}[row.of]
        )
        decimals = 0 if value >= 100 else 1 if value >= 10 else 2
        print(f"| `{row.name}` | {row.label} | {value:,.{decimals}f}{unit} |")
    medians = (f"{make.__name__.replace('_', ' ')} {each:.2f} s" for make, each in seconds.items())
    print(f"\nMedians{' of CPU time' * by_cpu}: {'; '.join(medians)}.")


def main() -> None:
    rows = all_rows()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help="names of rows, or their beginnings; default: all")
    parser.add_argument("--list", action="store_true", help="show the rows, and measure nothing")
    parser.add_argument("--rounds", type=int, default=5, help="how often each command runs")
    parser.add_argument("--scale", type=float, default=1, help="shrink the data, as in 0.05")
    parser.add_argument("--quick", action="store_true", help="leave out the slowest rows")
    parser.add_argument("--here", action="store_true", help="use this Python's settle, not a wheel")
    parser.add_argument("--cpu", action="store_true", help="count CPU time, on a busy machine")
    options = parser.parse_args()
    for name in options.rows:
        if not any(row.name.startswith(name) for row in rows):
            parser.error(f"no row begins with {name}; --list shows them")
    rows = [row for row in rows if row.name.startswith(tuple(options.rows or [""]))]
    rows = [row for row in rows if not (options.quick and row.slow)]
    if options.list:
        print("\n".join(f"{row.name:20} {row.label}" for row in rows))
        return
    with TemporaryDirectory(prefix="settle-benchmark-") as name:
        folder = Path(name)
        bench = Bench(folder, sys.executable if options.here else installed(folder), options.scale)
        report(rows, bench, options.rounds, options.cpu)


if __name__ == "__main__":
    main()
