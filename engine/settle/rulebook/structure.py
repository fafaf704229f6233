"""Whether a merged rulebook has the keys and the nesting that the language asks for."""

import re
from collections.abc import Collection, Iterator
from typing import Literal

from settle.core.errors import Code, Problem, nearest, suggest
from settle.core.messages import joined, say
from settle.rulebook.model import Rules
from settle.rulebook.model.rule import COMMENTARY
from settle.rulebook.nodes import Node
from settle.rulebook.shapes import KeyPath, Shape, keys_of, shape_of

Fault = tuple[KeyPath, Problem]

_LIKE_A_LIST = say("Write it like [a, b].")
_FROM_A_DAY = say(
    "Only parameters are dated. To change another rule on a day, put the "
    "change in a revision with 'in_force_from:' at its top."
)


def validate(tree: Node) -> Iterator[Fault]:
    """What is wrong with the structure of a merged rulebook, and at which path."""
    return _faults(tree, shape_of(Rules), ())


def _faults(node: Node, shape: Shape, path: KeyPath) -> Iterator[Fault]:
    if shape.rule or shape.origin is dict:
        if isinstance(node.value, dict):
            yield from _of_entries(node, shape, path)
        else:
            yield _misshapen(
                node, path, say("'key: value' entries"), _remedy_for_entries(node, shape)
            )
    elif shape.origin in (tuple, frozenset):
        member = shape_of(shape.arguments[0])
        if isinstance(node.value, list):
            for index, item in enumerate(node.value):
                yield from _faults(item, member, (*path, str(index)))
        elif isinstance(node.value, dict) and not member.rule:
            yield _misshapen(node, path, say("a value or a list"), _quotes(node) or _LIKE_A_LIST)
        else:
            yield from _faults(node, member, path)
    elif shape.origin is Node:
        if isinstance(node.value, dict):
            yield _misshapen(node, path, say("a value or a list"), _quotes(node) or _LIKE_A_LIST)
    elif not isinstance(node.value, str):
        yield _misshapen(node, path, say("a single value"), _remedy_for_value(node, shape))
    elif shape.origin is Literal and node.value not in shape.arguments:
        message = say("{subject} cannot be '{text}'.", subject=_subject(path), text=node.text)
        yield path, Problem(Code.WRONG_TYPE, message, suggest(node.text, shape.arguments), node.at)


def _of_entries(node: Node, shape: Shape, path: KeyPath) -> Iterator[Fault]:
    keys = keys_of(shape.rule) if shape.rule else {}
    known: Collection[str] = keys if shape.rule else shape_of(shape.arguments[0]).arguments
    for key, entry in node.entries.items():
        if known and key not in known:
            message = say("{subject} has no key called {key}.", subject=_subject(path), key=key)
            remedy = _remedy_for_key(key, entry, known)
            yield (*path, key), Problem(Code.UNKNOWN_KEY, message, remedy, entry.at)
        elif inner := shape.child(key):
            yield from _faults(entry, inner, (*path, key))
    misspelt = {nearest(key, known) for key in node.entries if key not in known} if keys else set()
    for name, wanted in keys.items():
        # A misspelt 'like' would have brought whatever is missing.
        if wanted.required and name not in node.entries and misspelt.isdisjoint([name, "like"]):
            remedy = say("Add {name}. {meaning}.", name=name, meaning=wanted.meaning)
            if not path:
                remedy = joined(" ", [remedy, say("A revision inherits it through 'extends'.")])
            message = say("{subject} needs {name}.", subject=_subject(path), name=name)
            yield (*path, name), Problem(Code.MISSING_KEY, message, remedy, node.at)


def _subject(path: KeyPath) -> str:
    return ".".join(path) or say("The rulebook")


def _misshapen(node: Node, path: KeyPath, wanted: str, remedy: str) -> Fault:
    found = {list: say("a list"), dict: say("'key: value' entries")}.get(type(node.value))
    if found:
        wanted = say("{wanted}, not {found}", wanted=wanted, found=found)
    message = say("{subject} needs {name}.", subject=_subject(path), name=wanted)
    return path, Problem(Code.WRONG_TYPE, message, remedy, node.at)


def _remedy_for_key(key: str, entry: Node, known: Collection[str]) -> str:
    if re.fullmatch(r"[0-9]+%?", key):
        return say("A comma ends the value here. Write numbers like 1250.5.")
    if entry.value == "" and " " in key:
        return say("Put quotes round text that holds a comma.")
    if _is_dated([key]):
        return say("Put dated values under 'dated:'.") if "dated" in known else _FROM_A_DAY
    if key == "dated":
        return _FROM_A_DAY
    if nearest(key, known):
        return suggest(key, known)
    return say("Use one of: {keys}.", keys=", ".join(sorted(known)))


def _remedy_for_entries(node: Node, shape: Shape) -> str:
    if isinstance(node.value, list):
        return say("Leave out the dashes or square brackets, and write each as 'name: value'.")
    if shape.rule:
        keys = [name for name in keys_of(shape.rule) if name not in COMMENTARY]
        return say(
            "Say which key it is, like {{key: {text}}}, with one of: {names}.",
            text=node.text,
            names=", ".join(keys),
        )
    return say("Indent the entries under it.")


def _remedy_for_value(node: Node, shape: Shape) -> str:
    if isinstance(node.value, list):
        if shape.origin is Literal:
            return say("Keep one of: {names}.", names=", ".join(shape.arguments))
        return say("Keep one, without dashes or square brackets.")
    if "dated" in node.entries or _is_dated(node.entries):
        return _FROM_A_DAY
    return _quotes(node) or say(
        "Write the value itself after the colon, with nothing indented below."
    )


def _quotes(node: Node) -> str:
    """YAML reads the text {name} as a key with no value."""
    is_text = all(entry.value == "" for entry in node.entries.values())
    return say("Put quotes round text that starts with {{.") if is_text else ""


def _is_dated(keys: Collection[str]) -> bool:
    return any(re.fullmatch(r"\d{4}-\d\d-\d\d", key) for key in keys)
