"""Documents as the JSON that format 1 of the ledger stores.

Every key is spelled out, so that renaming a field in the code cannot change the format.
"""

import json
from dataclasses import astuple
from datetime import date
from decimal import Decimal
from typing import Any

from settle.dates.periods import Period
from settle.documents.voucher import VatLine, Voucher
from settle.lines.records import Heading, Subtotal
from settle.reasons import Step


def period_to_json(period: Period) -> list[str]:
    return [str(period.start), str(period.end), period.kind, period.label]


def period_from_json(stored: list[str]) -> Period:
    start, end, kind, label = stored
    return Period(date.fromisoformat(start), date.fromisoformat(end), kind, label)


def voucher_to_json(voucher: Voucher) -> str:
    stored = {
        "id": voucher.id,
        "number": voucher.number,
        "period": period_to_json(voucher.heading.period),
        "charge": voucher.heading.charge,
        "participant": voucher.heading.participant,
        "tag": voucher.tag,
        "series": voucher.series,
        "kind": voucher.kind,
        "owed_by": voucher.owed_by,
        "date": voucher.date,
        "tax_point": voucher.tax_point,
        "subtotals": [
            [s.vat_code, s.rate, s.group, s.quantity, s.taxable] for s in voucher.subtotals
        ],
        "vat": [[v.vat_code, v.rate, v.quantity, v.taxable, v.vat] for v in voucher.vat_lines],
        "netting": voucher.netting,
        "settles_in": period_to_json(voucher.settles_in),
        "gathered_in": voucher.gathered_in and period_to_json(voucher.gathered_in),
        "since": voucher.since,
        "on_account": voucher.on_account,
        "corrects": voucher.corrects,
        "note": voucher.note,
        "part": [voucher.part, voucher.parts],
        "steps": [astuple(step) for step in voucher.steps],
    }
    return json.dumps(stored, default=str, ensure_ascii=False)


def voucher_from_json(text: str) -> Voucher:
    stored: dict[str, Any] = json.loads(text)
    return Voucher(
        id=stored["id"],
        number=stored["number"],
        issued=True,
        heading=Heading(
            period_from_json(stored["period"]), stored["charge"], stored["participant"]
        ),
        tag=stored["tag"],
        series=stored["series"],
        kind=stored["kind"],
        owed_by=stored["owed_by"],
        date=date.fromisoformat(stored["date"]),
        tax_point=date.fromisoformat(stored["tax_point"]),
        subtotals=tuple(
            Subtotal(code, Decimal(rate), tuple(group), Decimal(quantity), Decimal(taxable))
            for code, rate, group, quantity, taxable in stored["subtotals"]
        ),
        vat_lines=tuple(VatLine(code, *map(Decimal, figures)) for code, *figures in stored["vat"]),
        netting=stored["netting"],
        settles_in=period_from_json(stored["settles_in"]),
        gathered_in=stored["gathered_in"] and period_from_json(stored["gathered_in"]),
        since=stored["since"] and date.fromisoformat(stored["since"]),
        on_account=stored["on_account"],
        corrects=stored["corrects"],
        note=stored["note"],
        part=stored["part"][0],
        parts=stored["part"][1],
        steps=tuple(Step(*step) for step in stored["steps"]),
    )
