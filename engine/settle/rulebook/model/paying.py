"""Netting, payment methods, guarantees, and what happens when a debtor does not pay."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from settle.expressions.syntax import Formula
from settle.rulebook.model.rule import Between, Rule
from settle.rulebook.model.timing import Move

# In place of a deadline: the sum joins its participant's next position.
NEXT_POSITION = "next_position"


@dataclass(frozen=True, kw_only=True)
class Method(Rule):
    """A way of moving money."""

    SHORTHAND = "kind"

    kind: Annotated[
        Literal["transfer", "deposit", "sepa_direct_debit", "sepa_credit_transfer"], "What it is"
    ]
    scheme: Annotated[Literal["B2B", "CORE"], "For a direct debit: its scheme"] = "B2B"
    urgent: Annotated[bool, "For a credit transfer: whether it arrives the same day"] = False
    format: Annotated[Literal["iso20022", "cbi"], "For a credit transfer: its file"] = "iso20022"
    refund: Annotated[str, "For a deposit: the deadline for returning the surplus"] = ""


@dataclass(frozen=True, kw_only=True)
class PaymentPart(Rule):
    """Some of a net sum, which falls due later than the rest."""

    where: Annotated[Formula | None, "When it applies"] = None
    amount: Annotated[Formula | None, "How much; else all that is left"] = None
    due: Annotated[str, "A deadline, a table that gives one, or next_position"] = ""
    later: Annotated[Move | None, "How long after that day, or after the rest"] = None


@dataclass(frozen=True, kw_only=True)
class Leg(Rule):
    """When and how one side of a netting is paid."""

    due: Annotated[str, "A deadline, or a table that gives one"]
    method: Annotated[str, "A method, or a table that gives one"]
    parts: Annotated[dict[str, PaymentPart], "What falls due later"] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class LateInvoice(Rule):
    """What follows when a participant's invoice misses its deadline."""

    paid_on: Annotated[str, "The deadline for its payment, counted from invoice_received"]
    offset: Annotated[bool, "Whether its sales are still set against its purchases"] = True


@dataclass(frozen=True, kw_only=True)
class Netting(Rule):
    """Sets documents against each other, leaving one position for each participant."""

    collect: Annotated[Leg, "How debtors pay"]
    pay: Annotated[Leg, "How creditors are paid"]
    notified: Annotated[str, "The deadline on which the position is fixed"] = ""
    cycle: Annotated[str, "Net together all periods for which this deadline is the same day"] = ""
    late_invoice: Annotated[LateInvoice | None, "What follows a late invoice"] = None
    default: Annotated[str, "The procedure for debtors who do not pay"] = ""
    through: Annotated[Formula | None, "Who is netted and paid for a participant, if another"] = (
        None
    )
    carry_below: Annotated[Formula | None, "A smaller net, either way, joins the next one"] = None
    net_with: Annotated[str, "Another netting, to join whenever both fall due on one day"] = ""
    corrections: Annotated[
        str, "Another netting, for a period's corrections once this is fixed"
    ] = ""


@dataclass(frozen=True, kw_only=True)
class Round(Rule):
    """A payout to creditors, in proportion to what came in."""

    paid_on: Annotated[str, "The deadline of the payout"]
    received_by: Annotated[str, "The deadline for money to count; else each debtor's own"] = ""


@dataclass(frozen=True, kw_only=True)
class LateCharge(Rule):
    """Something that a late payer owes on top of its debt."""

    rate: Annotated[Formula, "A rate, or a parameter that holds one"]
    where: Annotated[Formula | None, "Which participants owe it"] = None
    minimum: Annotated[Formula | None, "The least that it comes to"] = None
    cap: Annotated[Formula | None, "The most that it comes to"] = None
    vat: Annotated[str, "A VAT code, or a table that gives one"]
    document: Annotated[str, "The document that invoices it"]


@dataclass(frozen=True, kw_only=True)
class Interest(LateCharge):
    """Simple interest for the actual days of delay."""

    days_in_year: Annotated[int, Between(360, 366), "The divisor of the yearly rate"] = 365


@dataclass(frozen=True, kw_only=True)
class Fund(Rule):
    """Money that pays creditors what a defaulter's guarantee did not."""

    yearly_cap: Annotated[Formula | None, "The most that it pays in a calendar year"] = None
    adds: Annotated[frozenset[str], "The late charges that it pays creditors besides"] = frozenset()
    restored: Annotated[
        Literal["always", "in_year_of_request"], "When a recovery goes back to it"
    ] = "always"


@dataclass(frozen=True, kw_only=True)
class DefaultProcedure(Rule):
    """Creditors are paid as debtors pay, and then from guarantees and funds."""

    rounds: Annotated[dict[str, Round], "The fixed payouts"]
    later_payout: Annotated[str, "The deadline for passing on any other collection"]
    interest: Annotated[Interest | None, "Owed on what is paid late"] = None
    penalty: Annotated[LateCharge | None, "Owed when a guarantee is enforced"] = None
    funds: Annotated[dict[str, Fund], "Who pays the rest"] = field(default_factory=dict)
    draw: Annotated[tuple[str, ...], "The order in which the funds pay"] = ()
    refund: Annotated[tuple[str, ...], "The order in which recoveries go back to them"] = ()
    withhold: Annotated[bool, "Set a defaulter's later credits against its debt"] = False


@dataclass(frozen=True, kw_only=True)
class GuaranteeRule(Rule):
    """The guarantee that trades hold, VAT included, until they are paid."""

    charges: Annotated[frozenset[str], "The charges whose trades hold it"]
    from_: Annotated[Formula, "The day from which a trade holds it"]
    until: Annotated[str, "The deadline, or table, of its release; else its debtor's day"] = ""


@dataclass(frozen=True, kw_only=True)
class MandateTestRule(Rule):
    """A token debit that proves a mandate, and its refund."""

    amount: Annotated[Formula, "The amount debited"]
    refund_after: Annotated[int, Between(0, 60), "Working days until it is refunded"]


@dataclass(frozen=True, kw_only=True)
class Sepa(Rule):
    """What bank files need to know."""

    iban: Annotated[Formula, "The operator's account"]
    bic: Annotated[Formula, "The operator's bank"]
    creditor_id: Annotated[Formula, "The operator's creditor identifier"]
    cuc: Annotated[Formula | None, "The operator's code as a sender of CBI files"] = None
    mandate_months: Annotated[int, Between(1, 600), "A mandate lapses after so long unused"] = 36
    mandate_test: Annotated[MandateTestRule | None, "How mandates are tested"] = None
