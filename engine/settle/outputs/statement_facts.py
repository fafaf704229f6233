"""statements.json: what a participant's statement says that no table of the run does.

A repeated run must give the same bytes, so nothing here depends on whether a document is new or
comes from the ledger.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from settle.bank.mandates import compact, operator_account
from settle.billing.context import Context
from settle.billing.documents.document import DEFERRED, TracedDocument
from settle.core.errors import SettleError
from settle.expressions.values import Value
from settle.outputs.folder import FORMAT, Staging
from settle.rulebook.facts import Facts, dates_of
from settle.rulebook.rulebook import Rulebook
from settle.runs.pipeline import Outcome

STATEMENTS = "statements.json"
_DETAILS = (
    *("name", "street", "postcode", "city", "province", "country", "vat_number", "tax_code"),
    *("legal_notes", "email", "iban", "bic", "mandate_id"),
)


def write_statement_facts(staging: Staging, outcome: Outcome) -> None:
    context, documents = outcome.context, outcome.documents
    gathered = _gathered(documents)
    content = {
        "format": FORMAT,
        **market_facts(context.rulebook),
        "as_of": context.inputs.as_of,
        "participants": {
            name: [[row.since, _details(row.record)] for row in rows]
            for name, rows in context.inputs.participants.details.items()
        },
        "due": dict(_due_dates(outcome)),
        "documents": {each.id: _document(context, each, gathered[each.id]) for each in documents},
    }
    text = json.dumps(content, default=str, ensure_ascii=False, separators=(",", ":"))
    staging.write(STATEMENTS, text + "\n")


def _gathered(documents: Sequence[TracedDocument]) -> dict[str, list[str]]:
    """The notifications of each deferred invoice. One that came after it belongs to its memo."""
    deferred: dict[object, list[TracedDocument]] = defaultdict(list)
    for each in documents:
        if each.tag == DEFERRED:
            deferred[each.heading, each.section].append(each)
    gathered: dict[str, list[str]] = defaultdict(list)
    for each in documents:
        if each.gathered_in and each.series == "notification":
            own = deferred[each.heading._replace(period=each.gathered_in), each.section]
            days = sorted(later.date for later in own)
            first = next((day for day in days if day >= each.date), days[-1] if days else None)
            for later in own:
                if later.date == first:
                    gathered[later.id].append(each.id)
    return gathered


def market_facts(rulebook: Rulebook) -> dict[str, Any]:
    rules, trades = rulebook.rules, rulebook.rules.trades
    operator = _details(rules.operator)
    for era in rulebook.eras:
        # A wrong account is refused where it is first used, which is not here.
        with suppress(SettleError):
            if era.rules.sepa:
                account = operator_account(era, era.rules.sepa)
                known = ("iban", "bic", "creditor_id")
                operator |= {name: value for name in known if (value := getattr(account, name))}
    # An interval is counted in its own length, so its number says nothing without that.
    timing = [*trades.timing, *trades.of_type("minutes")[:1]]
    return {
        "currency": rules.currency,
        "operator": operator,
        "methods": {n: m.kind for era in rulebook.eras for n, m in era.rules.methods.items()},
        "columns": {
            "key": trades.key,
            "date": trades.date,
            "quantity": trades.quantity,
            "price": trades.price,
        },
        "timing": {name: trades.columns[name].type for name in timing},
        "groups": list(rules.subtotals_by),
        "units": {"quantity": rulebook.unit(trades.quantity), "price": rulebook.unit(trades.price)},
    }


def vat_wording(rulebook: Rulebook, code: str, rate: Decimal, facts: Mapping[str, Value]) -> str:
    """Empty if the rules no longer have the code, or have no wording for those facts."""
    rule = rulebook.rules.vat_codes.get(code)
    with suppress(SettleError):
        return rule.text.fill(Facts(rulebook, facts, {"rate": rate})) if rule and rule.text else ""
    return ""


def _due_dates(outcome: Outcome) -> Iterator[tuple[str, object]]:
    """The day and time on which each position fell due, which its payments lose once made."""
    for position in outcome.positions:
        if position.settled:
            account = outcome.clearing.books.accounts[position.reference]
            terms, is_debt = account.terms, position.settled < 0
            due = terms.collection if is_debt else terms.payout(account.invoice_arrived)
            yield position.reference, (due.date, due.time)


def _details(record: Mapping[str, object]) -> dict[str, str]:
    details = {name: str(record.get(name) or "").strip() for name in _DETAILS}
    details |= {name: compact(details[name]) for name in ("iban", "bic")}
    return {name: value for name, value in details.items() if value}


def _document(context: Context, document: TracedDocument, gathers: list[str]) -> dict[str, object]:
    period, charge, participant = document.heading
    era = context.rulebook.at(period, charge)
    facts = {**dates_of(period, document.tax_point), era.rules.trades.date: period.end}
    facts |= dict.fromkeys(era.rules.participants.columns)
    # One who has left is still shown what was issued to it.
    with suppress(SettleError):
        facts |= context.details(participant, document.tax_point)
    return {
        "tax_point": document.tax_point,
        "vat": [
            [v.vat_code, _exact(v.rate), wording, _exact(v.taxable), _exact(v.vat)]
            for v in document.vat_lines
            for wording in [vat_wording(era, v.vat_code, v.rate, facts)]
        ],
        "subtotals": [
            [s.group, s.vat_code, _exact(s.quantity), _exact(s.taxable)] for s in document.subtotals
        ],
        **({"gathers": gathers} if document.tag == DEFERRED else {}),
        **({"on_account": True} if document.on_account else {}),
    }


def _exact(number: Decimal) -> str:
    return f"{number.normalize():f}" if number else "0"
