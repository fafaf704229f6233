"""What an auction finds. Each record is a row of a CSV file, field for field."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from pathlib import Path

from settle.core.errors import Problem


@dataclass(frozen=True, slots=True, kw_only=True)
class OrderResult:
    """What became of an order.

    `status` is accepted, partial or rejected. `accepted` and `quantity` are power.
    """

    order_id: str
    status: str
    accepted: Decimal
    price: Decimal | None
    reason: str
    participant: str
    product: str
    side: str
    quantity: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class ProductResult:
    """The price and the volume at which a product cleared."""

    product: str
    hours: Decimal
    price: Decimal | None
    quantity: Decimal
    energy: Decimal
    reason: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Registration:
    """The part of an accepted order that goes on one account."""

    account: str
    order_id: str
    participant: str
    product: str
    side: str
    quantity: Decimal
    energy: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class MarginLeft:
    """What an account can still buy and sell after the auction."""

    account: str
    buy_margin: Decimal
    sell_margin: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class GuaranteeLeft:
    """A participant's guarantee, before and after the auction."""

    participant: str
    guarantee: str
    before: Decimal
    used: Decimal
    after: Decimal
    credited: Decimal = Decimal(0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Auction:
    """The results of one day's auction.

    `skipped` says which checks were not made, and why.

    `settings` gives each parameter that was set for it its value, and the rulebook's own.
    """

    rulebook: str
    delivery: date
    currency: str
    products: tuple[ProductResult, ...]
    skipped: tuple[str, ...]
    results: tuple[OrderResult, ...] = field(repr=False)
    registrations: tuple[Registration, ...] = field(repr=False)
    margins: tuple[MarginLeft, ...] = field(repr=False)
    guarantees: tuple[GuaranteeLeft, ...] = field(repr=False)
    warnings: tuple[Problem, ...] = field(repr=False, compare=False, metadata={"json": False})
    folder: Path | None = field(default=None, compare=False)
    settings: dict[str, tuple[str, str]] = field(default_factory=dict)


TABLES: dict[str, type] = {
    "results": OrderResult,
    "products": ProductResult,
    "registrations": Registration,
    "margins": MarginLeft,
    "guarantees": GuaranteeLeft,
}
