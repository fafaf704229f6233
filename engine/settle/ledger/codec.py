"""Documents as the JSON that a ledger stores. What format 2 added may be absent.

Every key is spelled out, so that renaming a field in the code cannot change the format.
"""

import json
from datetime import date
from decimal import Decimal
from typing import Any

from settle.billing.documents.document import TracedDocument, VatLine
from settle.billing.records import Heading, Subtotal
from settle.billing.settlements import SettlementKey
from settle.core.messages import restored_message, stored_message
from settle.core.steps import Step
from settle.rulebook.dates.periods import Period


def period_to_json(period: Period) -> list[str]:
    return [str(period.start), str(period.end), period.kind, period.label]


def period_from_json(stored: list[str]) -> Period:
    start, end, kind, label = stored
    return Period(date.fromisoformat(start), date.fromisoformat(end), kind, label)


def key_from_json(stored: list[Any]) -> SettlementKey:
    return SettlementKey(date.fromisoformat(stored[0]), *stored[1:])


def key_text(key: SettlementKey) -> str:
    return dumped(key)


def step_to_json(step: Step) -> list[object]:
    return [
        stored_message(step.text),
        step.rule,
        step.source,
        stored_message(step.ref),
        stored_message(step.assumed),
    ]


def step_from_json(stored: list[Any]) -> Step:
    return Step(*map(restored_message, stored))


def dumped(stored: object) -> str:
    return json.dumps(stored, default=str, ensure_ascii=False, separators=(",", ":"))


def document_to_json(document: TracedDocument) -> str:
    stored = {
        "id": document.id,
        "number": document.number,
        "period": period_to_json(document.heading.period),
        "charge": document.heading.document,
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
        "settlement": document.settlement,
        "section": document.section,
        "self_billed": document.self_billed,
        "on_account": document.on_account,
        "paid_elsewhere": document.paid_elsewhere,
        "corrects": document.corrects,
        "note": document.note,
        "part": [document.part, document.parts],
        "steps": [step_to_json(step) for step in document.steps],
    }
    return dumped(stored)


def document_from_json(text: str, issued: bool = True) -> TracedDocument:
    stored: dict[str, Any] = json.loads(text)
    return TracedDocument(
        id=stored["id"],
        number=stored["number"],
        issued=issued,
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
        settlement=key_from_json(stored["settlement"]) if stored.get("settlement") else None,
        section=stored.get("section", ""),
        self_billed=stored.get("self_billed", False),
        on_account=stored["on_account"],
        paid_elsewhere=Decimal(stored.get("paid_elsewhere", 0)),
        corrects=stored["corrects"],
        note=stored["note"],
        part=stored["part"][0],
        parts=stored["part"][1],
        steps=tuple(map(step_from_json, stored["steps"])),
    )
