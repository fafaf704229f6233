"""One more week on a ledger that has run for five years, against the same week on a new one."""

import csv
import shutil
import subprocess
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby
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


def _entry(day: str, payments: list[dict[str, str]]) -> tuple[Decimal, str]:
    """A batch of debits or of payouts, with each payment listed."""
    amount = -sum(Decimal(each["amount"]) for each in payments)
    items = "".join(
        f"<TxDtls><Refs><EndToEndId>{each['reference']}</EndToEndId></Refs><AmtDtls><InstdAmt>"
        f'<Amt Ccy="EUR">{each["amount"].lstrip("-")}</Amt></InstdAmt></AmtDtls></TxDtls>'
        for each in payments
    )
    booked = f"<Sts>BOOK</Sts><BookgDt><Dt>{day}</Dt></BookgDt><AcctSvcrRef>{day}</AcctSvcrRef>"
    return amount, f"<Ntry>{_signed(amount)}{booked}<NtryDtls>{items}</NtryDtls></Ntry>"


def _signed(amount: Decimal) -> str:
    side = "DBIT" if amount < 0 else "CRDT"
    return f'<Amt Ccy="EUR">{abs(amount)}</Amt><CdtDbtInd>{side}</CdtDbtInd>'


class _Bank:
    """Executes the payments that a ledger plans, and reports each week from Friday to Thursday."""

    def __init__(self, bench: Bench, name: str) -> None:
        self._bench, self._name = bench, name
        self._balance, self._planned = Decimal(0), {}

    def friday(self, first: date, weeks: int, each: int, ledger: object, out: object) -> list[str]:
        """The run of the Friday after some weeks, with their trades and statements."""
        friday, trial = first + timedelta(7 * weeks + 4), self._bench.folder / "trial"
        command = [*_run(self._bench, first, weeks, each, ledger, out)[:-1], f"--as-of={friday}"]
        known = self._bench.folder / self._name
        dry = [*command, "--dry-run", "--no-xml", f"--out={trial}", f"--ledger={known}"]
        subprocess.run(dry, check=True, capture_output=True)
        with (trial / "payments.csv").open(encoding="utf-8") as file:
            for row in csv.DictReader(file):
                if row["date"] >= str(first + timedelta(4)):
                    self._planned[row["reference"]] = row
        shutil.rmtree(trial)
        starts = (first + timedelta(7 * week + 4) for week in range(weeks))
        return [*command, *(f"--events={self._statement(start)}" for start in starts)]

    def _statement(self, first: date) -> Path:
        last, opening, entries = first + timedelta(6), self._balance, []
        due = [each for each in self._planned.values() if str(first) <= each["date"] <= str(last)]
        for day, own in groupby(sorted(due, key=lambda e: e["date"]), lambda e: e["date"]):
            amount, entry = _entry(day, list(own))
            self._balance += amount
            entries.append(entry)
        balances = "".join(
            f"<Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp>{_signed(amount)}"
            f"<Dt><Dt>{day}</Dt></Dt></Bal>"
            for code, amount, day in (("OPBD", opening, first), ("CLBD", self._balance, last))
        )
        path = self._bench.folder / f"{self._name}-{first}.xml"
        path.write_text(
            '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"><BkToCstmrStmt>'
            f"<Stmt><Acct><Id><IBAN>{OPERATOR[0].rpartition('=')[2]}</IBAN></Id></Acct>{balances}"
            f"{''.join(entries)}</Stmt></BkToCstmrStmt></Document>",
            "utf-8",
        )
        return path


def first_week_with_statement(bench: Bench) -> Job:
    bank = _Bank(bench, "new.ledger")
    return Job(bank.friday(LAST_WEEK, 1, TRADES_A_WEEK, "scratch/ledger", "scratch/out"))


def one_more_week_with_statement(bench: Bench) -> Job:
    ledger, out = bench.folder / "statements.ledger", bench.folder / "statements"
    bank, left = _Bank(bench, ledger.name), max(bench.scaled(WEEKS), 5)
    while left:
        weeks = min(left - 4, 13) if left > 4 else 1
        each = TRADES_A_WEEK if left <= 4 else 1
        command = bank.friday(LAST_WEEK - timedelta(7 * left), weeks, each, ledger, out)
        subprocess.run([*command, "--no-xml"], check=True, capture_output=True)
        shutil.rmtree(out)
        left -= weeks
    command = bank.friday(LAST_WEEK, 1, TRADES_A_WEEK, "scratch/ledger", "scratch/out")
    return Job(command, lambda scratch: shutil.copy(ledger, scratch / "ledger"))


ROWS = [
    Row(
        "ledger-statements",
        "The same after five years of weekly statements, each with every payment",
        one_more_week_with_statement,
        first_week_with_statement,
        slow=True,
    ),
    Row(
        "ledger-years",
        "A week on a ledger of five years and 300 participants, over a new one",
        one_more_week,
        first_week,
        slow=True,
    ),
]
