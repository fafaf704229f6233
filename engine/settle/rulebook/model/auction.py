"""An auction of daily products."""

from dataclasses import dataclass, field
from datetime import time
from typing import Annotated, Literal

from settle.expressions.syntax import Formula
from settle.expressions.text import Text
from settle.rulebook.model.rule import WEEKDAYS, Between, Rule, Weekday


@dataclass(frozen=True, kw_only=True)
class Product(Rule):
    """Constant power over some hours of the delivery day."""

    also: Annotated[frozenset[str], "Other names for it in orders"] = frozenset()
    days: Annotated[frozenset[Weekday], "The days on which it is listed"] = frozenset(WEEKDAYS)
    from_: Annotated[time | None, "When delivery starts; else the start of the day"] = None
    until: Annotated[time | None, "When delivery ends; else the end of the day"] = None


@dataclass(frozen=True, kw_only=True)
class SittingTime(Rule):
    """A moment before delivery."""

    days: Annotated[int, Between(-366, 0), "Calendar days from delivery"]
    at: Annotated[time, "The time of day"]


@dataclass(frozen=True, kw_only=True)
class GuaranteeCredit(Rule):
    """Orders whose value adds to a guarantee once they are accepted."""

    where: Annotated[Formula, "Which orders"]
    vat: Annotated[str, "A VAT code, or table, whose rate is added to the value"] = ""


@dataclass(frozen=True, kw_only=True)
class AdequacyCheck(Rule):
    """A check that uses up what it checks, made in price and then time priority."""

    against: Annotated[Literal["guarantee", "margins"], "What it uses up"]
    where: Annotated[Formula | None, "Which orders it applies to"] = None
    guarantee: Annotated[str, "The column of the guarantees file"] = ""
    value: Annotated[Formula | None, "What an order uses of the guarantee"] = None
    vat: Annotated[str, "A VAT code, or table, whose rate is added to the value"] = ""
    on_accounts: Annotated[Formula | None, "Count only energy placed on such accounts"] = None
    credit: Annotated[GuaranteeCredit | None, "Which accepted orders add to the guarantee"] = None


@dataclass(frozen=True, kw_only=True)
class AuctionRule(Rule):
    """Products, sitting, checks and clearing."""

    products: Annotated[dict[str, Product], "What is listed"]
    opens: Annotated[SittingTime, "When orders are first taken"]
    closes: Annotated[SittingTime, "When orders are last taken"]
    buying: Annotated[str, "The value of an order's side that means buying"]
    conventional_price: Annotated[Formula, "The price at which a bid without one is valued"]
    checks: Annotated[dict[str, AdequacyCheck], "The checks"] = field(default_factory=dict)
    check_order: Annotated[tuple[str, ...], "The order in which they are made"] = ()
    trades: Annotated[dict[str, Text], "Each column of the trade that an accepted order becomes"]
