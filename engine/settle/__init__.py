"""A declarative rules engine for market settlement.

The names in `__all__` are the public API; every module below this one is private. They are
imported when first used, so that checking a rulebook does not wait for DuckDB to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from settle.analysis.checking import check as check
    from settle.analysis.converting import convert as convert
    from settle.analysis.differences import Diff as Diff
    from settle.analysis.diffing import diff as diff
    from settle.analysis.examples import run_examples as run_examples
    from settle.analysis.explaining import explain as explain
    from settle.analysis.reconciling import reconcile as reconcile
    from settle.analysis.showing import list_rulebooks as list_rulebooks
    from settle.analysis.showing import show as show
    from settle.analysis.verifying import verify as verify
    from settle.analysis.yearly import calendar as calendar
    from settle.auctions.holding import auction as auction
    from settle.auctions.records import Auction as Auction
    from settle.errors import Problem as Problem
    from settle.errors import SettleError as SettleError
    from settle.inputs.reading import Reading as Reading
    from settle.mandate_trial import try_mandates as try_mandates
    from settle.results import Run as Run
    from settle.running import run as run
    from settle.starting import start_participants as start_participants
    from settle.starting import start_revision as start_revision
else:
    _HOMES = {
        "Auction": "auctions.records",
        "Diff": "analysis.differences",
        "Problem": "errors",
        "Reading": "inputs.reading",
        "Run": "results",
        "SettleError": "errors",
        "auction": "auctions.holding",
        "calendar": "analysis.yearly",
        "check": "analysis.checking",
        "convert": "analysis.converting",
        "diff": "analysis.diffing",
        "explain": "analysis.explaining",
        "list_rulebooks": "analysis.showing",
        "reconcile": "analysis.reconciling",
        "run": "running",
        "run_examples": "analysis.examples",
        "show": "analysis.showing",
        "start_participants": "starting",
        "start_revision": "starting",
        "try_mandates": "mandate_trial",
        "verify": "analysis.verifying",
    }
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'settle' has no attribute {name!r}")
        return getattr(import_module(f"settle.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
