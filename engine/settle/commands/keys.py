"""`rulebook_keys`: the language of rulebooks as data, for a program that makes forms of it."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from datetime import date, time
from decimal import Decimal
from typing import Any, Literal, Union, get_args

from settle.core.messages import Message
from settle.core.money import RoundingMode
from settle.expressions.days import UNITS
from settle.expressions.syntax import FUNCTIONS, KEYWORDS, Formula
from settle.expressions.values import written
from settle.reports.wording import Wording, capitalised
from settle.rulebook.model import Rules
from settle.rulebook.nodes import Node
from settle.rulebook.shapes import Shape, keys_of, shape_of
from settle.rulebook.vocabulary import DATES, LINE

Holding = Literal[
    "rule", "entries", "list", "choice", "formula", "value", "number", "date", "time", "text"
]
_HOLDINGS: dict[object, Holding] = {
    Formula: "formula",
    Node: "value",
    int: "number",
    Decimal: "number",
    Union: "number",
    date: "date",
    time: "time",
    bool: "choice",
    Literal: "choice",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class RulebookKey:
    """One key of a rulebook, and what it `holds`.

    A rule has `keys`, of which a bare value stands for `short`. A list has a `member`, and so do
    entries, which also have `names`. `choices` are the words that it takes, each with its label.
    A whole rulebook's `words` are those that any formula may use, each with its meaning.
    """

    label: str
    holds: Holding
    description: str = ""
    required: bool = False
    default: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    keys: Mapping[str, "RulebookKey"] = field(default_factory=dict, repr=False)
    short: str = ""
    words: Mapping[str, str] = field(default_factory=dict, repr=False)
    names: "RulebookKey | None" = field(default=None, repr=False)
    member: "RulebookKey | None" = field(default=None, repr=False)


def rulebook_keys(*, language: str = "en") -> RulebookKey:
    """A whole rulebook as one key, with labels and descriptions in a language."""
    words = Wording(language, "keys")
    known = [*DATES, *LINE, *sorted(KEYWORDS), *UNITS.values(), *get_args(RoundingMode)]
    meanings = {word: words.term("words", word) for word in known}
    meanings |= {f"{name}(": words.term("words", name) for name in FUNCTIONS}
    return replace(_key(words, shape_of(Rules), "", ""), words=meanings)


def _key(words: Wording, shape: Shape, name: str, label: str) -> RulebookKey:
    if shape.rule:
        keys = _keys(words, shape.rule, name)
        return RulebookKey(label=label, holds="rule", keys=keys, short=shape.rule.SHORTHAND or "")
    if shape.origin is dict:
        names, member = (_key(words, shape_of(each), name, label) for each in shape.arguments)
        return RulebookKey(label=label, holds="entries", names=names, member=member)
    if shape.origin in (tuple, frozenset):
        member = _key(words, shape_of(shape.arguments[0]), name, label)
        return RulebookKey(label=label, holds="list", member=member)
    choices = {each: capitalised(words.term("choices", each)) for each in _choices(shape)}
    holds = "formula" if shape.takes_formula else _HOLDINGS.get(shape.origin, "text")
    return RulebookKey(label=label, holds=holds, choices=choices)


def _keys(words: Wording, rule: Any, holder: str) -> dict[str, RulebookKey]:
    defaults = {each.name: each.default for each in fields(rule)}
    found = {}
    for name, key in keys_of(rule).items():
        label = words.texts["keys"].get(f"{holder}-{name}") or words.term("keys", name)
        found[name] = replace(
            _key(words, key.shape, name, capitalised(label)),
            description=words.message(Message(key.description, {})),
            required=key.required,
            default=_stated(defaults[key.attribute]),
        )
    return found


def _choices(shape: Shape) -> list[str]:
    if shape.origin is Union:
        return [word for option in shape.arguments for word in _choices(shape_of(option))]
    if shape.origin is bool:
        return ["yes", "no"]
    return list(shape.arguments) if shape.origin is Literal else []


def _stated(default: Any) -> str:
    if isinstance(default, tuple | frozenset):
        return ", ".join(sorted(default))
    return "" if default in (None, MISSING) else written(default)
