"""What the tests share. Inputs are written in the user's own formats."""

import csv
import sys
import textwrap
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

import settle

ROOT = Path(__file__).resolve().parents[1]
SAMPLES = ROOT / "rulebooks" / "samples"
SHIPPED = sorted(path.stem for path in (ROOT / "rulebooks").glob("*.yaml"))
TRADES = "trade_id,participant,market,side,flow_date,quantity,price"
EVENTS = "date,time,event,participant,period,amount,reference"
# Swiss participants pay no VAT, which keeps a test's arithmetic in plain sight.
PARTICIPANTS = """participant,name,country,purchase_vat,role
    IT,Italiana,IT,standard,ordinary
    A,A,CH,,ordinary
    B,B,CH,,ordinary
    C,C,CH,,ordinary
    D,D,CH,,ordinary
    AU,Acquirente,CH,,single_buyer"""

D = Decimal
day = date.fromisoformat

needs_durable_rules = pytest.mark.skipif(
    sys.version_info >= (3, 13), reason="durable-rules does not load on Python 3.13 or later"
)


def shared(name):
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"third-party data is not beside the checkout: shared/{name}")
    return path


def read_csv(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def files_in(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes()
        for p in Path(folder).rglob("*")
        if p.is_file()
    }


def results_in(folder):
    """Its files but for those that say what is new, which a repeated run on a ledger does not."""
    news = ("to_send.csv", "report.html", "report.xlsx", "manifest.json")
    return {name: content for name, content in files_in(folder).items() if name not in news}


def where(records, **fields):
    return [r for r in records if all(getattr(r, name) == value for name, value in fields.items())]


def only(records, **fields):
    (record,) = where(records, **fields)
    return record


def payments_of(run, participant, **fields):
    found = where(run.payments, participant=participant, **fields)
    return [(str(each.date), each.amount, each.status) for each in found]


def refused(function, *args, **kwargs):
    with pytest.raises(settle.SettleError) as caught:
        function(*args, **kwargs)
    return caught.value


@dataclass
class Desk:
    """A scratch folder, and short ways to write files in it and settle them."""

    folder: Path

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def table(self, name, text, header=""):
        lines = [line.strip() for line in f"{header}\n{text}".strip().splitlines()]
        return self.write(name, "\n".join(lines) + "\n")

    def revision(self, text, extends="tr08-rev5", name="revision"):
        return self.write(
            f"{name}.yaml", f"id: {name}\nextends: {extends}\n{textwrap.dedent(text)}\n"
        )

    def inputs(self, trades, *, participants=PARTICIPANTS, header=TRADES, events=None, as_of=None):
        return {
            "trades": self.table("trades.csv", trades.strip(), header),
            "participants": self.table("participants.csv", participants),
            "events": () if events is None else self.table("events.csv", events.strip(), EVENTS),
            "as_of": as_of and day(as_of),
        }

    def run(self, trades, rulebook="tr08-rev5", **options):
        given = {
            k: options.pop(k) for k in ("participants", "header", "events", "as_of") if k in options
        }
        return settle.run(rulebook, **self.inputs(trades, **given), **options)
