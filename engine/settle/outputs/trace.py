"""reasons.json: every figure's steps, stored so that `explain` needs nothing but the folder."""

import json
from collections.abc import Iterable

from settle.outputs.folder import FORMAT
from settle.outputs.tabular import cell
from settle.pipeline import Outcome
from settle.reasons import Step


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
            voucher.id: {
                "kind": voucher.kind,
                "number": voucher.number,
                "charge": voucher.heading.charge,
                "participant": voucher.heading.participant,
                "period": voucher.heading.period.label,
                "date": cell(voucher.date),
                "owed_by": voucher.owed_by,
                "taxable": cell(voucher.taxable),
                "vat": cell(voucher.vat),
                "total": cell(voucher.total),
                "part": [voucher.part, voucher.parts],
                "late_charge_on": voucher.late_charge_on,
                "template": template(voucher.heading.charge),
                "steps": stored(voucher.steps),
            }
            for voucher in outcome.vouchers
        },
        "positions": {
            balance.reference: {
                "participant": balance.participant,
                "period": balance.period.label,
                "periods": [period.label for period in balance.periods],
                "net": cell(balance.net),
                "documents": [voucher.id for voucher in balance.vouchers],
                "steps": stored([outcome.netting_step(balance)]),
            }
            for balance in outcome.balances
        },
        "payments": [
            {
                "position": movement.balance.reference,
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
