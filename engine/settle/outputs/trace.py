"""reasons.json: every figure's steps, stored so that `explain` needs nothing but the folder."""

import json
from collections.abc import Iterable

from settle.core.steps import Step
from settle.outputs.folder import FORMAT
from settle.outputs.tabular import cell
from settle.settlement.pipeline import Outcome


def trace(outcome: Outcome) -> str:
    book, lines = outcome.context.book, outcome.lines
    rules, trades = book.rules, book.rules.trades
    numbers: dict[Step, int] = {}

    def stored(steps: Iterable[Step]) -> list[int]:
        return list(dict.fromkeys(numbers.setdefault(step, len(numbers)) for step in steps))

    def template(charge: str) -> str:
        rule = rules.documents.get(charge)
        return book.templates[rule.template].source if rule and rule.template else ""

    content = {
        "format": FORMAT,
        "trade_key": trades.key,
        "trade_participant": trades.participant,
        "formulas": {
            c.name: c.amount.text for c in rules.charges.values() if c.per_trade and c.amount
        },
        "lines": [[*key, stored(steps)] for key, steps in lines.reasons.items()],
        "parts": [[part.rows.stop for part in each.parts] for each in lines.statements],
        "unlisted": {rule: stored([step]) for rule, step in lines.claims.steps.items()},
        "documents": {
            document.id: {
                "kind": document.kind,
                "number": document.number,
                "charge": document.heading.charge,
                "participant": document.heading.participant,
                "period": document.heading.period.label,
                "date": cell(document.date),
                "owed_by": document.owed_by,
                "taxable": cell(document.taxable),
                "vat": cell(document.vat),
                "total": cell(document.total),
                "part": [document.part, document.parts],
                "late_charge_on": document.late_charge_on,
                "template": template(document.heading.charge),
                "steps": stored(document.steps),
            }
            for document in outcome.documents
        },
        "positions": {
            position.reference: {
                "participant": position.participant,
                "period": position.period.label,
                "periods": [period.label for period in position.periods],
                "net": cell(position.net),
                "documents": [document.id for document in position.documents],
                "steps": stored([outcome.netting_step(position)]),
            }
            for position in outcome.positions
        },
        "payments": [
            {
                "position": movement.position.reference,
                **{
                    name: cell(getattr(movement.payment, name))
                    for name in ("date", "amount", "status", "reason")
                },
                "steps": stored(movement.steps),
            }
            for movement in outcome.cashflow.movements
        ],
        "deadlines": [
            {
                "period": each.period.label,
                "name": each.name,
                "date": cell(each.date),
                "steps": stored(each.steps),
            }
            for each in outcome.deadlines
        ],
    }
    steps = [[step.text, step.rule, step.source, step.ref, step.assumed] for step in numbers]
    return json.dumps({**content, "steps": steps}, ensure_ascii=False, separators=(",", ":")) + "\n"
