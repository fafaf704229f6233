"""One more week on a ledger that has run for five years, against the same week on a new one."""

import shutil
import subprocess
from datetime import date, timedelta
from pathlib import Path

from stdnum import iban

from harness import Bench, Job, Row

PARTICIPANTS, WEEKS, TRADES_A_WEEK = 300, 260, 21
LAST_WEEK = date(2024, 11, 11)
OPERATOR = (
    "--set=operator_iban=IT55Z9999999999000000000001",
    "--set=operator_creditor_id=IT81ZZZ0000099999999990",
)


def _participants(folder: Path) -> Path:
    rows = ["participant,name,country,iban,mandate_id,mandate_date,last_collection"]
    for i in range(PARTICIPANTS):
        account = f"99999999{i:010}"
        number = f"DE{iban.calc_check_digits('DE00' + account)}{account}"
        rows.append(
            f"P{i:03},Company {i},{'DE' if i % 3 else 'IT'},{number},M{i},2019-01-07,2024-01-08"
        )
    path = folder / "ledger-participants.csv"
    path.write_text("\n".join(rows) + "\n", "utf-8")
    return path


def _trades(folder: Path, first: date, weeks: int, each: int) -> Path:
    rows = ["trade_id,participant,market,side,flow_date,quantity,price"]
    for week in range(weeks):
        for i in range(PARTICIPANTS):
            for n in range(each):
                day, side = first + timedelta(7 * week + n % 7), "BID" if i % 4 else "OFF"
                rows.append(
                    f"{day}-{i}-{n},P{i:03},MGP,{side},{day},{1 + (i + n) % 50},{90 + week % 30}"
                )
    path = folder / f"ledger-trades-{first}.csv"
    path.write_text("\n".join(rows) + "\n", "utf-8")
    return path


def _run(
    bench: Bench, first: date, weeks: int, each: int, ledger: object, out: object
) -> list[str]:
    """On the Monday after its last week."""
    return bench.settle(
        *("run", "--rulebook=tr08-d7", *OPERATOR, f"--ledger={ledger}", f"--out={out}"),
        f"--trades={bench.made(_trades, first, weeks, each)}",
        f"--participants={bench.made(_participants)}",
        f"--as-of={first + timedelta(7 * weeks)}",
    )


def _old_ledger(bench: Bench) -> Path:
    """Filled a quarter at a time, and for its last eight weeks as in the week that is timed."""
    ledger, out = bench.folder / "five-years.ledger", bench.folder / "five-years"
    left = 0 if ledger.exists() else max(bench.scaled(WEEKS), 9)
    while left:
        weeks = min(left - 8, 13) if left > 8 else 1
        each = TRADES_A_WEEK if left <= 8 else 1
        command = _run(bench, LAST_WEEK - timedelta(7 * left), weeks, each, ledger, out)
        subprocess.run([*command, "--no-xml"], check=True, capture_output=True)
        shutil.rmtree(out)
        left -= weeks
    return ledger


def first_week(bench: Bench) -> Job:
    return Job(_run(bench, LAST_WEEK, 1, TRADES_A_WEEK, "scratch/ledger", "scratch/out"))


def one_more_week(bench: Bench) -> Job:
    ledger = _old_ledger(bench)
    return Job(first_week(bench).command, lambda scratch: shutil.copy(ledger, scratch / "ledger"))


ROWS = [
    Row(
        "ledger-years",
        "A week on a ledger of five years and 300 participants, over a new one",
        one_more_week,
        first_week,
        slow=True,
    )
]
