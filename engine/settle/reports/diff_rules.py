"""A changed rule told key by key, so that a new key of the language needs no sentence."""

from collections.abc import Iterator

from settle.diffs.records import RuleChange, SettingChange
from settle.explanations.numbers import with_marks
from settle.reports.marks import localised
from settle.reports.wording import Wording

# These say how a document looks, or where a rule was copied from.
_UNSAID = ("like", "fields", "shows", "template", "labels")
# A longer value is a text or a long list, and is left to the table of rules.
_LONGEST = 160


def has_figures(change: RuleChange) -> bool:
    """Whether it states a number, or names a value."""
    stated = (each.b for each in _settings(change))
    return bool(change.uses) or any(word[0].isdigit() for text in stated for word in text.split())


def key_by_key(words: Wording, change: RuleChange) -> str:
    """Its keys that differ, and then the values that those name."""
    told = [
        f"{_key(words, each.key)}: {_values(words, change, each)}" for each in _settings(change)
    ]
    return "; ".join(
        [*told, *named_values(words, change, "a" if change.change == "removed" else "b")]
    )


def named_values(words: Wording, change: RuleChange, side: str) -> Iterator[str]:
    for each in change.uses:
        if value := getattr(each, side):
            cut = "…" if len(value) > _LONGEST else ""
            yield f"{each.key} = {localised(words, value[:_LONGEST])}{cut}"


def _settings(change: RuleChange) -> list[SettingChange]:
    return [
        each
        for each in change.settings
        if each.key.partition(".")[0] not in _UNSAID and len(each.b or each.a) <= _LONGEST
    ]


def _key(words: Wording, key: str) -> str:
    return " ".join(words.term("keys", part) for part in key.split("."))


def _values(words: Wording, change: RuleChange, setting: SettingChange) -> str:
    a, b = (localised(words, with_marks(each, change.rule)) for each in (setting.a, setting.b))
    if change.change != "changed" or not a:
        return b or a
    return words("instead", a=a, b=b) if b else words("no_longer", a=a)
