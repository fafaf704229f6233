"""Checks of templates."""

from settle.expressions.values import Base, Kind
from settle.rulebook.checks.names import Checker, Scope
from settle.rulebook.model import Rules
from settle.rulebook.model.billing import DocumentRule
from settle.rulebook.vocabulary import DATE, DATES, DOCUMENT_KINDS, NUMBER, RATE, TEXT


def template_names(rules: Rules, document: DocumentRule, each: str) -> dict[str, Kind]:
    """What a placeholder may use, inside the part that repeats for `each`."""
    if each == "line":
        line = {**rules.trades.kinds, "vat_code": TEXT, "vat_rate": RATE, "amount": NUMBER}
        return _prefixed("line", line)
    sums = {"quantity": NUMBER, "taxable": NUMBER}
    party = rules.participants.kinds
    party |= {f"{name}.alpha3": TEXT for name in rules.participants.of_type("country")}
    names = {
        **_prefixed("issuer", party),
        **_prefixed("recipient", party),
        **_prefixed(
            "document",
            {
                **dict.fromkeys(document.fields, TEXT),
                **dict.fromkeys(("id", "number", "period", "corrects", "note"), TEXT),
                **dict.fromkeys(("currency", "vat_text"), TEXT),
                **dict.fromkeys(("date", "invoice_date", *DATES), DATE),
                **dict.fromkeys((*sums, "vat", "total", "part", "parts"), NUMBER),
                "kind": Kind(Base.TEXT, DOCUMENT_KINDS),
            },
        ),
    }
    if each == "vat":
        vat = {"code": TEXT, "rate": RATE, "text": TEXT, "amount": NUMBER, "total": NUMBER}
        names |= _prefixed("vat", vat | sums)
    if each == "subtotal":
        groups = dict.fromkeys(rules.subtotals_by, TEXT)
        names |= _prefixed("subtotal", groups | sums | {"vat_code": TEXT, "vat_rate": RATE})
    return names


def _prefixed(prefix: str, names: dict[str, Kind]) -> dict[str, Kind]:
    return {f"{prefix}.{name}": kind for name, kind in names.items()}


def check_template(checker: Checker, document: DocumentRule) -> None:
    template = checker.book.templates.get(document.template)
    for block in template.blocks if template else ():
        names = template_names(checker.rules, document, block.each)
        scope = Scope(names if block.each == "line" else names | DATES, tables=False)
        for slot in block.slots:
            checker.text(slot.text, scope)
