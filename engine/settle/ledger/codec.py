"""Documents as the JSON that format 1 of the ledger stores.

Every key is spelled out, so that renaming a field in the code cannot change the format.
"""

import json
from dataclasses import astuple
from datetime import date
from decimal import Decimal
from typing import Any

from settle.core.steps import Step
from settle.rulebook.dates.periods import Period
from settle.settlement.documents.document import TracedDocument, VatLine
from settle.settlement.lines.records import Heading, Subtotal


def period_to_json(period: Period) -> list[str]:
    return [str(period.start), str(period.end), period.kind, period.label]


def period_from_json(stored: list[str]) -> Period:
    start, end, kind, label = stored
    return Period(date.fromisoformat(start), date.fromisoformat(end), kind, label)


def document_to_json(document: TracedDocument) -> str:
    stored = {
        "id": document.id,
        "number": document.number,
        "period": period_to_json(document.heading.period),
        "charge": document.heading.charge,
        "participant": document.heading.participant,
        "tag": document.tag,
        "series": document.series,
        "kind": document.kind,
        "owed_by": document.owed_by,
        "date": document.date,
        "tax_point": document.tax_point,
        "subtotals": [
            [s.vat_code, s.rate, s.group, s.quantity, s.taxable] for s in document.subtotals
        ],
        "vat": [[v.vat_code, v.rate, v.quantity, v.taxable, v.vat] for v in document.vat_lines],
        "netting": document.netting,
        "settles_in": period_to_json(document.settles_in),
        "gathered_in": document.gathered_in and period_to_json(document.gathered_in),
        "since": document.since,
        "on_account": document.on_account,
        "corrects": document.corrects,
        "note": document.note,
        "part": [document.part, document.parts],
        "steps": [astuple(step) for step in document.steps],
    }
    return json.dumps(stored, default=str, ensure_ascii=False)


def document_from_json(text: str) -> TracedDocument:
    stored: dict[str, Any] = json.loads(text)
    return TracedDocument(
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
