"""Charges, and the documents that carry them."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from settle.expressions.syntax import Formula
from settle.expressions.text import Text
from settle.rulebook.model.rule import Between, Rule
from settle.rulebook.model.timing import Move

Party = Literal["participant", "operator"]
Source = Literal[
    "trades", "participants", "events", "documents", "overdue_debts", "late_payments", "corrections"
]

# What follows a charge's name in a formula, for the sum of its lines.
TOTAL = ".total"
LIMITS = ("minimum", "cap", "yearly_minimum", "yearly_cap")
# Under `shows`, a column that is left blank.
BLANK = "empty"


@dataclass(frozen=True, kw_only=True)
class Exclusion(Rule):
    """Trades that no charge claims, and that are counted instead of refused."""

    where: Annotated[Formula, "Which trades"]


@dataclass(frozen=True, kw_only=True)
class Band(Rule):
    """A slice of volume with a price of its own."""

    rate: Annotated[Formula, "The price of each unit in the band"]
    up_to: Annotated[Formula | None, "The volume at which it ends; none for the last"] = None


@dataclass(frozen=True, kw_only=True)
class Charge(Rule):
    """Turns trades, participants, events, documents or late sums into lines."""

    like: Annotated[str, "Another charge, which this one copies but for what it states"] = field(
        default="", compare=False
    )
    from_: Annotated[Source, "What is charged"] = "trades"
    where: Annotated[Formula | None, "Which of them"] = None
    instead_of: Annotated[frozenset[str], "Charges whose trades it takes over"] = frozenset()
    amount: Annotated[Formula | None, "The amount of a line for each one"] = None
    volume: Annotated[Formula | None, "Instead: what to add up over a period's trades"] = None
    rate: Annotated[Formula | None, "The price of each unit of volume, or of a late sum"] = None
    yearly_rate: Annotated[Formula | None, "For a late sum: interest, day by day"] = None
    days_in_year: Annotated[int, Between(360, 366), "The divisor of the yearly rate"] = 365
    bands: Annotated[dict[str, Band], "Instead: marginal prices"] = field(default_factory=dict)
    share: Annotated[Formula | None, "Instead: a sum to share out by the volume"] = None
    remainder: Annotated[Literal["shared", "kept"], "For a share: what rounding down leaves"] = (
        "shared"
    )
    for_each: Annotated[
        tuple[str, ...], "Trade columns: each of their values is charged apart"
    ] = ()
    within: Annotated[tuple[str, ...], "Another name for for_each"] = ()
    minimum: Annotated[Formula | None, "The least that a participant pays in a period"] = None
    cap: Annotated[Formula | None, "The most that a participant pays in a period"] = None
    yearly_minimum: Annotated[Formula | None, "The least for the calendar year so far"] = None
    yearly_cap: Annotated[Formula | None, "The most in a calendar year"] = None
    grace: Annotated[Move | None, "For overdue debts: how long they go free"] = None
    claims_trades: Annotated[bool, "For a volume: its trades need no other charge"] = False
    dated: Annotated[str, "For participants, a date column. For overdue debts, an event"] = ""
    every_months: Annotated[int, Between(0, 120), "For participants: how often it recurs"] = 0
    vat: Annotated[str, "A VAT code, or a table that gives one"]
    document: Annotated[str, "The document it goes on, if not the one of its own name"] = ""
    shows: Annotated[dict[str, str], "What its lines show in columns of the trades"] = field(
        default_factory=dict
    )

    @property
    def apart(self) -> tuple[str, ...]:
        return self.for_each or self.within

    @property
    def formulas(self) -> list[Formula]:
        prices = [each for band in self.bands.values() for each in (band.rate, band.up_to)]
        limits = [getattr(self, key) for key in LIMITS]
        stated = [self.where, self.amount, self.volume, self.rate, self.share, *prices, *limits]
        return [each for each in stated if each]

    @property
    def goes_on(self) -> str:
        return self.document or self.name

    @property
    def is_on_debts(self) -> bool:
        return self.from_ in ("overdue_debts", "late_payments")

    @property
    def is_on_late_sums(self) -> bool:
        """Whether it is invoiced by itself when it arises, and not among a period's lines."""
        return self.is_on_debts or self.from_ == "corrections"

    @property
    def per_trade(self) -> bool:
        return self.from_ == "trades" and self.amount is not None and not self.apart

    @property
    def totals(self) -> list[str]:
        """The charges whose totals it shares out."""
        names = self.share.names if self.share else []
        return [name.removesuffix(TOTAL) for name in names if name.endswith(TOTAL)]

    @property
    def is_limited_yearly(self) -> bool:
        return bool(self.yearly_minimum or self.yearly_cap)

    @property
    def is_limited(self) -> bool:
        return bool(self.minimum or self.cap or self.is_limited_yearly)


@dataclass(frozen=True, kw_only=True)
class Gathering(Rule):
    """One later invoice for all the notifications whose invoice falls in the same period."""

    period: Annotated[str, "The kind of period that the invoice covers"]
    invoice: Annotated[str, "The deadline that dates it"]


@dataclass(frozen=True, kw_only=True)
class DocumentRule(Rule):
    """What is issued for each participant and period."""

    like: Annotated[str, "Another document, which this one copies but for what it states"] = field(
        default="", compare=False
    )
    owed_by: Annotated[Party, "Who owes its total"]
    self_billed: Annotated[bool, "The operator issues and numbers what it owes"] = False
    if_negative: Annotated[Literal["invoice", "credit_memo"], "What a total below zero is"] = (
        "invoice"
    )
    one_for_each: Annotated[str, "A trade column: each of its values gets a document"] = ""
    period: Annotated[str, "The kind of period that it covers"] = ""
    notification: Annotated[str, "The deadline that dates its notification"] = ""
    invoice: Annotated[str, "The deadline that dates its invoice"] = ""
    gathered: Annotated[Gathering | None, "Instead: a deferred invoice"] = None
    tax_point: Annotated[str, "The deadline on which VAT is decided, or period_end"] = ""
    awaits_invoice: Annotated[str, "The deadline, or table, for the participant's invoice"] = ""
    on_account: Annotated[bool, "Invoice a guarantee collected before this is invoiced"] = False
    netting: Annotated[str, "The netting that settles it"] = ""
    template: Annotated[str, "Its XML layout"] = ""
    fields: Annotated[dict[str, Text], "Texts for the template"] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class NumberSeries(Rule):
    """Invoices and memos that are numbered together, without gaps."""

    SHORTHAND = "number"

    number: Annotated[str, "Its form, with yyyy for the year and # for each digit: E/yyyy/####"]
    documents: Annotated[frozenset[str], "Only these documents"] = frozenset()
    vat_codes: Annotated[frozenset[str], "Only those with one of these codes"] = frozenset()
    issued_by: Annotated[Party, "Whose invoices it registers"] = "operator"


@dataclass(frozen=True, kw_only=True)
class PaidElsewhere(Rule):
    """A part of a document that its debtor pays to someone else, such as a tax authority."""

    where: Annotated[Formula | None, "Which documents"] = None
    amount: Annotated[Formula, "How much of it"]


@dataclass(frozen=True, kw_only=True)
class Invoicing(Rule):
    """What all documents have in common."""

    lines_per_document: Annotated[Formula | None, "Split a document past so many trades"] = None
    subtotals_by: Annotated[tuple[str, ...], "Trade columns to subtotal by, besides VAT"] = ()
    series: Annotated[dict[str, NumberSeries], "How they are numbered"] = field(
        default_factory=dict
    )

    paid_elsewhere: Annotated[dict[str, PaidElsewhere], "What is stated and not settled"] = field(
        default_factory=dict
    )
