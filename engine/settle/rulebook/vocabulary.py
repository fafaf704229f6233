"""The names that the engine itself gives meaning to, in expressions, inputs and templates."""

from enum import StrEnum

from settle.expressions.values import Base, Kind
from settle.rulebook.model import Rules
from settle.rulebook.model.billing import DocumentRule
from settle.rulebook.model.inputs import ColumnType, InputName
from settle.rulebook.model.values import TAX_POINT

NUMBER, TEXT, DATE = Kind(Base.NUMBER), Kind(Base.TEXT), Kind(Base.DATE)
RATE = Kind(Base.NUMBER, rate=True)

VAT_RATE_DECIMALS = 6
DOCUMENT_KINDS = ("notification", "invoice", "credit_memo", "debit_memo")
DATES = {TAX_POINT: DATE, "period_start": DATE, "period_end": DATE}
PAYMENT = {"amount": NUMBER}
ORDER = {"energy": NUMBER, "price": NUMBER}
# Columns that lines.parquet adds to those of the trades.
LINE_COLUMNS = ("statement", "charge", "rule", "period", "vat_code", "vat_rate", "amount")


class Happening(StrEnum):
    """The events that move money or decide when it moves. A rulebook may declare others."""

    INVOICE_RECEIVED = "invoice_received"
    DEPOSIT = "deposit"
    PAYMENT_RECEIVED = "payment_received"
    DEBIT_FAILED = "debit_failed"
    GUARANTEE_REQUESTED = "guarantee_requested"
    GUARANTEE_COLLECTED = "guarantee_collected"
    RECOVERY = "recovery"


# The columns that the engine reads by name, and their types.
STANDARD_COLUMNS: dict[InputName, dict[str, ColumnType]] = {
    "participants": {"name": "text"},
    "events": {
        "date": "date",
        "time": "time",
        "event": "choice",
        "participant": "participant",
        "period": "text",
        "amount": "number",
        "reference": "text",
    },
    "orders": {
        "order_id": "text",
        "participant": "participant",
        "product": "text",
        "side": "choice",
        "quantity": "number",
        "price": "number",
        "received_at": "moment",
        "accounts": "text",
    },
    "guarantees": {"participant": "participant"},
    "accounts": {
        "account": "text",
        "participant": "participant",
        "buy_margin": "number",
        "sell_margin": "number",
    },
}
BANK_COLUMNS: dict[str, ColumnType] = {
    "iban": "text",
    "bic": "text",
    "mandate_id": "text",
    "mandate_date": "date",
    "last_collection": "date",
}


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
