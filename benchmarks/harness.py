"""What a row of the benchmark is made of, and how a process is measured."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryFile
from typing import Literal

import data

MONTH, DAY = 1_600_000, 52_662


@dataclass
class Bench:
    """`folder` holds the inputs, and is where jobs run. `python` has settle installed."""

    folder: Path
    python: str
    scale: float
    _made: dict[tuple[object, ...], Path] = field(default_factory=dict)

    def scaled(self, count: int) -> int:
        return max(round(count * self.scale), 2)

    def made(self, make: Callable[..., Path], *arguments: object) -> Path:
        """What `make(folder, *arguments)` writes. It is written once, however many ask."""
        if (make, *arguments) not in self._made:
            self._made[make, *arguments] = make(self.folder, *arguments)
        return self._made[make, *arguments]

    def files(self, trades: int, days: int = 31) -> list[Path]:
        """So many trades, scaled, over the last days of December 2024, and their participants."""
        return [self.made(data.trades, self.scaled(trades), days), self.made(data.participants)]

    def inputs(self, trades: int, days: int = 31) -> list[str]:
        """The same, as options."""
        file, people = self.files(trades, days)
        return [f"--trades={file}", f"--participants={people}"]

    def settle(self, *arguments: object) -> list[str]:
        return [self.python, "-m", "settle_cli", *map(str, arguments)]

    def script(self, name: str, *arguments: object, python: str = "") -> list[str]:
        """A script of this folder."""
        return [python or self.python, str(Path(__file__).with_name(name)), *map(str, arguments)]


@dataclass(frozen=True)
class Job:
    """One process. All that it writes must lie in `scratch/`, which is empty when it starts.

    `before` runs first each time, untimed. With `times_itself`, the process prints the seconds
    that count as its last line. `work` is how many things it does, for rows that compare rates.
    """

    command: list[str]
    before: Callable[[Path], object] | None = None
    times_itself: bool = False
    work: int = 1


@dataclass(frozen=True)
class Row:
    """One figure: of a job or, with `over`, as a ratio to another. `name` selects it."""

    name: str
    label: str
    job: Callable[[Bench], Job]
    over: Callable[[Bench], Job] | None = None
    of: Literal["seconds", "megabytes", "rate"] = "seconds"
    # It is left out by --quick.
    slow: bool = False


@dataclass(frozen=True)
class Measure:
    seconds: float
    cpu: float
    megabytes: float


def measure(job: Job, folder: Path) -> Measure:
    scratch = folder / "scratch"
    scratch.mkdir()
    if job.before:
        job.before(scratch)
    with TemporaryFile() as out, TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(job.command, cwd=folder, stdout=out, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
        out.seek(0)
        errors.seek(0)
        if status:
            sys.exit(f"{' '.join(job.command)} failed:\n{(out.read() + errors.read()).decode()}")
        if job.times_itself:
            seconds = cpu = float(out.readlines()[-1])
    shutil.rmtree(scratch)
    return Measure(seconds, cpu, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
