"""The names that the engine itself gives meaning to, in expressions, inputs and templates."""

from enum import StrEnum

from settle.expressions.values import Base, Kind
from settle.rulebook.model import Rules
from settle.rulebook.model.inputs import ColumnType, InputName
from settle.rulebook.model.totals import DOCUMENT_NAME, DOCUMENT_SECTION
from settle.rulebook.model.values import TAX_POINT

NUMBER, TEXT, DATE = Kind(Base.NUMBER), Kind(Base.TEXT), Kind(Base.DATE)
RATE = Kind(Base.NUMBER, rate=True)

VAT_RATE_DECIMALS = 6
DOCUMENT_KINDS = ("notification", "invoice", "credit_memo", "debit_memo")
DATES = {TAX_POINT: DATE, "period_start": DATE, "period_end": DATE}
PAYMENT = {"amount": NUMBER}
DOCUMENT_SUMS = dict.fromkeys(("document.taxable", "document.vat", "document.total"), NUMBER)
ORDER = {"energy": NUMBER, "price": NUMBER}
# Columns that lines.parquet adds to those of the trades.
LINE_COLUMNS = ("statement", "charge", "rule", "period", "vat_code", "vat_rate", "amount")
# What a total over lines may read besides those of the trades.
LINE = {"amount": NUMBER, "vat_rate": RATE, "vat_code": TEXT}


def names_brought(rules: Rules) -> dict[str, dict[str, Kind]]:
    """For each source of a charge but the trades, what it knows besides its participant."""
    events = rules.inputs.get("events")
    late_sum = {
        "amount": NUMBER,
        "debt.netting": Kind(Base.TEXT, tuple(rules.netting)),
        "debt.due": DATE,
        "debt.days_late": NUMBER,
    }
    return {
        **dict.fromkeys(("overdue_debts", "late_payments", "corrections"), late_sum),
        "participants": {},
        "events": events.kinds if events else {},
        "documents": {
            DOCUMENT_NAME: Kind(Base.TEXT, tuple(rules.documents)),
            DOCUMENT_SECTION: TEXT,
            "document.owed_by": Kind(Base.TEXT, ("participant", "operator")),
            "amount": NUMBER,
        },
    }


class EventKind(StrEnum):
    """The events that move money or decide when it moves. A rulebook may declare others."""

    INVOICE_RECEIVED = "invoice_received"
    DEPOSIT = "deposit"
    PAYMENT_RECEIVED = "payment_received"
    DEBIT_FAILED = "debit_failed"
    GUARANTEE_REQUESTED = "guarantee_requested"
    GUARANTEE_COLLECTED = "guarantee_collected"
    RECOVERY = "recovery"
    PAYMENT_SENT = "payment_sent"
    PAYOUT_RETURNED = "payout_returned"
    REFUND_PAID = "refund_paid"
    NOT_SENT = "not_sent"
    CANCELLED = "cancelled"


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
