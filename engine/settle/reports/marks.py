"""Why a run's figures are not the official ones."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from settle.particulars import UNKNOWN
from settle.reports.wording import Wording

if TYPE_CHECKING:
    from settle.results import Run

Settings = Mapping[str, tuple[str, str]]


def caveats(run: "Run") -> list[str]:
    """Those that apply of sample, what_if, set, dry_run and draft."""
    issued = not run.dry_run and any(each.status == "issued" for each in run.documents)
    is_changed = bool(overrides(run.particulars.settings))
    applies = {
        "sample": run.used_sample,
        "what_if": is_changed and not issued,
        "set": is_changed and issued,
        "dry_run": run.dry_run,
        "draft": bool(run.documents) and not (issued or run.dry_run),
    }
    return [name for name, holds in applies.items() if holds]


def marks(words: Wording, names: list[str], settings: Settings) -> list[tuple[str, str]]:
    changes = "; ".join(
        words(
            "override" if was != UNKNOWN else "setting",
            rule=words.label(f"parameters.{name}"),
            name=name,
            value=localised(words, value),
            was=localised(words, was),
        )
        for name, (value, was) in overrides(settings).items()
    )
    return [(words.term("marks", name), words(f"mark_{name}", changes=changes)) for name in names]


def localised(words: Wording, value: str) -> str:
    """A rulebook's value, with the language's marks if it is a number or a rate."""
    number = re.fullmatch(r"(-?[\d,]+\.\d+|-?\d{1,3}(?:,\d{3})+)(%| \S+)?", value)
    return words.marked(number[1]) + (number[2] or "") if number else value


def overrides(settings: Settings) -> Settings:
    """A value for a parameter that has none, such as an account, changes no rule."""
    return {name: (value, was) for name, (value, was) in settings.items() if was not in ("", value)}
