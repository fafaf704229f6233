"""The warnings that a rulebook attaches to its own rules, for a run that rests on them."""

from collections.abc import Iterable, Iterator

from settle.core.errors import Code, Location, Problem
from settle.core.files import decode
from settle.core.steps import Step
from settle.rulebook.nodes import Node
from settle.rulebook.rulebook import Rulebook


def notices(rulebook: Rulebook, steps: Iterable[Step]) -> list[Problem]:
    """One warning for each text, however many rules carry it or figures rest on them."""
    if not any("warns" in decode(source.content) for source in rulebook.sources):
        return []
    warning = [each for era in rulebook.eras for each in _warning(era.rules.node, "")]
    used = {(step.rule, step.source) for step in steps}
    found: dict[str, Location] = {}
    for path, rule in warning:
        # Eras share paths, so it is the place that tells one era's rule from another's.
        places = set(_places(rule))
        if any(f"{name}.".startswith(path) and source in places for name, source in used):
            text = rule.entries["warns"]
            warning_text = rulebook.rules.translated(text.text)
            found.setdefault(warning_text, Location(text.at.name, text.at.line))
    return [Problem(Code.NOTICE, text, "", at, warning=True) for text, at in found.items()]


def _warning(rule: Node, path: str) -> Iterator[tuple[str, Node]]:
    """The rules that carry a warning, each with its path and a dot."""
    for key, node in rule.entries.items():
        if key == "warns" and isinstance(node.value, str):
            yield path, rule
        elif isinstance(node.value, dict):
            yield from _warning(node, f"{path}{key}.")


def _places(rule: Node) -> Iterator[str]:
    yield rule.at.citation
    for node in rule.entries.values():
        yield from _places(node)
