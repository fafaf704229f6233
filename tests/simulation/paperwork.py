"""The facts, written in the files that a user gives to a run."""

from dataclasses import asdict
from decimal import Decimal

from simulation.markets import IBANS

EVENT_COLUMNS = "date,time,event,participant,period,amount,reference"
# An electronic invoice is held back without these.
ADDRESS = {"street": "Via Roma 1", "city": "Roma", "province": "RM", "postcode": "00100"}
VAT_NUMBERS = {"IT": "99000010589", "DE": "DE999999995", "CH": "CHE999999996"}


def euros(cents):
    return Decimal(cents).scaleb(-2)


def cents(amount):
    return int(amount.scaleb(2))


def write(path, lines):
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def participants_file(path, people):
    rows = [
        asdict(who)
        | {"name": name, "iban": IBANS[name], "mandate_id": name, "mandate_date": "2016-01-01"}
        | ADDRESS
        | {"vat_number": VAT_NUMBERS[who.country]}
        for name, who in people.items()
    ]
    return write(path, [",".join(rows[0]), *(",".join(row.values()) for row in rows)])


def trades_file(path, trades):
    lines = ["trade_id,participant,market,side,flow_date,quantity,price,unit_type"]
    for number, trade in enumerate(trades):
        quantity = Decimal(trade.quantity.numerator) / trade.quantity.denominator
        what = f"{trade.market},{trade.side},{trade.day},{quantity},{euros(trade.price)}"
        lines.append(f"{trade.day}/{number},{trade.participant},{what},PROD")
    return write(path, lines)


def events_file(folder, lines):
    return write(folder / "events.csv", [EVENT_COLUMNS, *lines])


def event_line(row):
    event = row.event
    has_amount = event.kind not in ("invoice_received", "guarantee_requested")
    cells = [
        str(event.day),
        "11:00" if event.after_cut_off else "",
        event.kind,
        event.participant,
        event.period.name if event.period else "",
        str(euros(event.amount)) if has_amount else "",
        row.reference,
    ]
    return ",".join(cells)
