"""Measure whole processes side by side, and print each ratio against its target."""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import time
import venv
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

import data

MONTH, DAY, ORDERS = 1_600_000, 52_662, 100_000
# The rivals are slow, so they get fewer trades, though enough to dwarf their start-up.
RIVALS = {"durable-rules": 200_000, "zen-engine": 40_000}
RIVAL = [sys.executable, str(Path(__file__).with_name("rivals.py"))]


@dataclass(frozen=True)
class Measure:
    seconds: float
    megabytes: float


def measure(command: list[str], folder: Path) -> Measure:
    """One process from start to exit. Its results go to `folder`/out, which is then cleared."""
    with TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            log.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{log.read().decode()}")
    shutil.rmtree(folder / "out", ignore_errors=True)
    return Measure(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def installed(folder: Path) -> str:
    """The command as a user has it: from a wheel, and without the rivals' dependencies."""
    venv.create(folder / "venv", with_pip=True)
    project = str(Path(__file__).resolve().parents[1])
    subprocess.run(
        [folder / "venv/bin/pip", "install", "-q", project], check=True, capture_output=True
    )
    return str(folder / "venv/bin/settle")


def commands(settle: str, folder: Path, month: int, with_tenfold: bool) -> dict[str, list[str]]:
    people = str(data.participants(folder))

    def inputs(count: int) -> list[str]:
        return [f"--trades={data.trades(folder, count)}", f"--participants={people}"]

    run, day, whole = (
        [settle, "run", "--rulebook=tr08-rev5", "--out=out"],
        inputs(DAY),
        inputs(month),
    )
    auction = ["auction", "--rulebook=tr08-d7", "--delivery=2016-07-06", "--out=out"]
    return {
        "floor": [*RIVAL, "floor", str(folder / f"trades-{month}.csv"), people],
        "month": [*run, "--no-xml", *whole],
        "month with XML": [*run, *whole],
        **({"ten months' worth": [*run, "--no-xml", *inputs(10 * month)]} if with_tenfold else {}),
        **{name: [*RIVAL, name, str(data.trades(folder, n)), people] for name, n in RIVALS.items()},
        "day": [*run, "--no-xml", *day],
        "diff of the day": [settle, "diff", "tr08-vat20", "tr08-rev5", *day],
        "check": [settle, "check", "--rulebook=tr08-d7"],
        "calendar": [settle, "calendar", "--rulebook=tr08-d7", "--year=2016"],
        "sample": run,
        "auction": [settle, *auction, f"--participants={people}", *data.auction(folder, ORDERS)],
    }


def report(seconds: dict[str, float], megabytes: dict[str, float], month: int) -> None:
    def ratio(name: str, base: str) -> float | None:
        return seconds[name] / seconds[base] if name in seconds else None

    def lead(rival: str) -> float:
        return (month / seconds["month"]) / (RIVALS[rival] / seconds[rival])

    rows = [
        ("A month, `--no-xml`, over the floor", ratio("month", "floor"), "×", "≤", 4),
        ("A month, with XML, over the floor", ratio("month with XML", "floor"), "×", "≤", 15),
        ("Trades a second, over durable-rules", lead("durable-rules"), "×", "≥", 20),
        ("Trades a second, over zen-engine", lead("zen-engine"), "×", "≥", 100),
        ("Ten times the trades, over a month", ratio("ten months' worth", "month"), "×", "≤", 11),
        ("Ten times the trades, peak memory", megabytes.get("ten months' worth"), " MB", "≤", 2000),
        ("The VAT diff of a day, over its run", ratio("diff of the day", "day"), "×", "≤", 2.5),
        ("`settle check`", seconds["check"], " s", "≤", 0.6),
        ("`settle calendar`", seconds["calendar"], " s", "≤", 0.6),
        ("The sample run", seconds["sample"], " s", "≤", 2),
        (f"An auction of {ORDERS:,} orders", seconds["auction"], " s", "≤", 5),
    ]
    print("| Measure | Result | Target | |\n|---|---|---|---|")
    for label, value, unit, sign, target in rows:
        if value is not None:
            met = value <= target if sign == "≤" else value >= target
            figure = f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f}{unit}"
            print(
                f"| {label} | {figure} | {sign} {target:,}{unit} | {'met' if met else 'missed'} |"
            )
    print(
        "\nMedians: " + "; ".join(f"{name} {value:.2f} s" for name, value in seconds.items()) + "."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="how often each command runs")
    parser.add_argument("--trades", type=int, default=MONTH, help="the trades in a month")
    parser.add_argument("--quick", action="store_true", help="leave out the tenfold run")
    options = parser.parse_args()
    with TemporaryDirectory(prefix="settle-benchmark-") as name:
        folder = Path(name)
        work = commands(installed(folder), folder, options.trades, not options.quick)
        # Taking turns lets any drift of the machine fall on all of them alike.
        rounds = [
            {key: measure(each, folder) for key, each in work.items()}
            for _ in range(options.rounds)
        ]
    seconds = {key: statistics.median(each[key].seconds for each in rounds) for key in work}
    report(
        seconds, {key: max(each[key].megabytes for each in rounds) for key in work}, options.trades
    )


if __name__ == "__main__":
    main()
