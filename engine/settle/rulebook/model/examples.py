"""Worked examples, which `settle test` runs."""

from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Literal

from settle.rulebook.model.rule import Rule
from settle.rulebook.nodes import Node

Outcome = Literal[
    "deadlines",
    "documents",
    "positions",
    "payments",
    "guarantees",
    "funds",
    "standing",
    "events",
    "orders",
    "pending",
    "out_of_scope",
    "results",
]


@dataclass(frozen=True, kw_only=True)
class Example(Rule):
    """Inputs, written as CSV, and rows that the results must hold."""

    set: Annotated[dict[str, Node], "Parameters to override"] = field(default_factory=dict)
    participants: Annotated[str, "Participants, as CSV"] = ""
    trades: Annotated[str, "Trades, as CSV"] = ""
    events: Annotated[str, "Events, as CSV"] = ""
    inputs: Annotated[dict[str, str], "Lookups by name, as CSV"] = field(default_factory=dict)
    as_of: Annotated[date | None, "The day up to which events are replayed"] = None
    ledger: Annotated[bool, "Whether it is run on a new ledger, which issues and numbers"] = False
    later_runs: Annotated[dict[date, str], "Trades for more runs on that ledger, by day"] = field(
        default_factory=dict
    )
    orders: Annotated[str, "For an auction: orders, as CSV"] = ""
    guarantees: Annotated[str, "For an auction: guarantees, as CSV"] = ""
    accounts: Annotated[str, "For an auction: accounts, as CSV"] = ""
    delivery: Annotated[date | None, "For an auction: the day of delivery"] = None
    expect: Annotated[dict[Outcome, str], "For each result, as CSV, rows that it must hold"]
