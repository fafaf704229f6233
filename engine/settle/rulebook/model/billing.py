"""Charges, and the documents that carry them."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from settle.expressions.syntax import Formula
from settle.expressions.text import Text
from settle.rulebook.model.rule import Between, Rule

Party = Literal["participant", "operator"]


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
    """Turns trades, participants or events into lines."""

    from_: Annotated[Literal["trades", "participants", "events"], "What is charged"] = "trades"
    where: Annotated[Formula | None, "Which of them"] = None
    amount: Annotated[Formula | None, "The amount of a line for each one"] = None
    volume: Annotated[Formula | None, "Instead: what to add up over a period's trades"] = None
    rate: Annotated[Formula | None, "The price of each unit of volume"] = None
    bands: Annotated[dict[str, Band], "Instead: marginal prices"] = field(default_factory=dict)
    claims_trades: Annotated[bool, "For a volume: its trades need no other charge"] = False
    dated: Annotated[str, "For participants: the date column on which it falls due"] = ""
    every_months: Annotated[int, Between(0, 120), "For participants: how often it recurs"] = 0
    vat: Annotated[str, "A VAT code, or a table that gives one"]
    document: Annotated[str, "The document it goes on, if not the one of its own name"] = ""
    shows: Annotated[dict[str, str], "Text for the trade columns of a line with no trade"] = field(
        default_factory=dict
    )

    @property
    def goes_on(self) -> str:
        return self.document or self.name

    @property
    def per_trade(self) -> bool:
        return self.from_ == "trades" and self.amount is not None


@dataclass(frozen=True, kw_only=True)
class Gathering(Rule):
    """One later invoice for all the notifications whose invoice falls in the same period."""

    period: Annotated[str, "The kind of period that the invoice covers"]
    invoice: Annotated[str, "The deadline that dates it"]


@dataclass(frozen=True, kw_only=True)
class DocumentRule(Rule):
    """What is issued for each participant and period."""

    owed_by: Annotated[Party, "Who owes its total"]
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
class Invoicing(Rule):
    """What all documents have in common."""

    lines_per_document: Annotated[Formula | None, "Split a document past so many trades"] = None
    subtotals_by: Annotated[tuple[str, ...], "Trade columns to subtotal by, besides VAT"] = ()
