"""The warnings that a rulebook attaches to its own rules, for a run that rests on them."""

from collections.abc import Iterable, Iterator

from settle.core.errors import Code, Location, Problem
from settle.core.steps import Step
from settle.rulebook.book import Book
from settle.rulebook.nodes import Node


def notices(book: Book, steps: Iterable[Step]) -> list[Problem]:
    """One warning for each text, however many rules carry it or figures rest on them."""
    warned = dict(_warnings(book.rules.node, ""))
    used = {step.rule for step in steps} if warned else set()
    found: dict[str, Location] = {}
    for path, node in warned.items():
        if any(rule == path or rule.startswith(f"{path}.") for rule in used):
            found.setdefault(str(node.value), Location(node.at.name, node.at.line))
    return [Problem(Code.NOTICE, text, "", at, warning=True) for text, at in found.items()]


def _warnings(rule: Node, path: str) -> Iterator[tuple[str, Node]]:
    for key, node in rule.entries.items():
        if key == "warns" and isinstance(node.value, str):
            yield path, node
        else:
            yield from _warnings(node, f"{path}.{key}".lstrip("."))
