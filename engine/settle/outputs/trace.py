"""reasons.json: every figure's steps, stored so that `explain` needs nothing but the folder."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import fields
from operator import attrgetter

from settle.billing.records import Heading
from settle.clearing.journal import PRESUMED
from settle.core.messages import Message, stored_message
from settle.core.steps import Step
from settle.outputs.folder import FORMAT
from settle.outputs.tabular import cell
from settle.results import TABLES, Run
from settle.runs.pipeline import Outcome


def trace(outcome: Outcome, run: Run | None = None) -> str:
    """With a `run`, the messages in its tables are kept as well as those of the steps."""
    rulebook, lines = outcome.context.rulebook, outcome.lines
    trades = rulebook.rules.trades
    numbers: dict[Step, int] = {}

    def stored(steps: Iterable[Step]) -> list[int]:
        return list(dict.fromkeys(numbers.setdefault(step, len(numbers)) for step in steps))

    def template(heading: Heading) -> str:
        era = rulebook.at(heading.period, heading.document)
        rule = era.rules.documents.get(heading.document)
        return era.templates[rule.template].source if rule and rule.template else ""

    def own_formula(statement: int, rule: str) -> list[str]:
        """A line's formula, where its era has another than the latest."""
        charge = rulebook.at(lines.statements[statement].heading.period).rules.charges[rule]
        is_own = charge.per_trade and str(charge.amount) != formulas[rule]
        return [str(charge.amount)] if is_own else []

    def by_era() -> list[tuple[str, str, list[int]]]:
        """Why a trade has no line: the rule, the last day of an era, and the steps in that era."""
        return [
            (rule, str(last), stored([step, *rulebook.on(last).steps]))
            for (rule, last), step in lines.claims.steps.items()
        ]

    charges = (charge for era in rulebook.eras for charge in era.rules.charges.values())
    formulas = {charge.name: str(charge.amount) for charge in charges if charge.per_trade}
    sections = [statement.section for statement in lines.statements]
    content = {
        "format": FORMAT,
        "trade_key": trades.key,
        "trade_participant": trades.participant,
        "formulas": formulas,
        "lines": [
            [*key, stored(steps), *own_formula(*key[:2])] for key, steps in lines.reasons.items()
        ],
        **({"sections": sections} if any(sections) else {}),
        "parts": [[part.rows.stop for part in each.parts] for each in lines.statements],
        "unlisted": {rule: stored([step]) for (rule, _), step in lines.claims.steps.items()},
        **({"unlisted_by_era": by_era(), "trade_date": trades.date} if rulebook.succession else {}),
        "documents": {
            document.id: {
                "kind": document.kind,
                "number": document.number,
                "charge": document.heading.document,
                "participant": document.heading.participant,
                "period": document.heading.period.label,
                "date": cell(document.date),
                "owed_by": document.owed_by,
                "taxable": cell(document.taxable),
                "vat": cell(document.vat),
                "total": cell(document.total),
                **({"payable": cell(document.payable)} if document.paid_elsewhere else {}),
                "part": [document.part, document.parts],
                "late_charge_on": document.late_charge_on,
                "template": template(document.heading),
                **({"section": document.section} if document.section else {}),
                **({"self_billed": True} if document.self_billed else {}),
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
                "steps": stored([outcome.netting_step(position), *position.steps]),
            }
            for position in outcome.positions
        },
        "payments": [
            {
                "position": movement.position.reference,
                **{
                    name: cell(getattr(movement.payment, name))
                    for name in ("date", "amount", "reason")
                },
                "remark": movement.remark,
                "status": PRESUMED if movement.payment.presumed else movement.payment.status.value,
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
    texts = [
        *(text for step in numbers for text in (step.text, step.ref, step.assumed)),
        *(movement.payment.reason for movement in outcome.cashflow.movements),
        *(_cells(run) if run else ()),
    ]
    # Each by its English, which is all that the steps and the CSV files hold.
    distinct = dict.fromkeys(text for text in texts if isinstance(text, Message))
    content |= {"steps": steps, "messages": {text: stored_message(text) for text in distinct}}
    return json.dumps(content, ensure_ascii=False, separators=(",", ":")) + "\n"


def _cells(run: Run) -> Iterator[object]:
    for table, record in TABLES.items():
        for column in (each.name for each in fields(record) if each.type is str):
            yield from map(attrgetter(column), getattr(run, table))
