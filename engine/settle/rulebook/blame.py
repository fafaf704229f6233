"""Moving a fault that shows in an inherited file to the change that causes it.

The cause is found by trial: it is the change without which the fault is gone.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from settle.core.errors import Code, Location, Problem, shorten
from settle.core.messages import say
from settle.rulebook.nodes import Node
from settle.rulebook.shapes import REMOVED, KeyPath

# Each trial loads the rulebook again, and somebody is waiting for the error.
_TRIALS = 20
_HARMLESS = (
    *("id", "title", "format", "extends", "published"),
    *("examples", "overturns", "labels", "translations"),
)


@dataclass(frozen=True, slots=True)
class Edit:
    """A key that a user has written. `file` is its source's name, and empty for a setting."""

    file: str
    path: KeyPath
    node: Node

    @property
    def parts(self) -> list["Edit"]:
        return [Edit(self.file, (*self.path, key), n) for key, n in self.node.entries.items()]

    def undone(self, tree: Node, depth: int = 0) -> Node:
        entries, key = dict(tree.entries), self.path[depth]
        if depth == len(self.path) - 1:
            del entries[key]
        else:
            entries[key] = self.undone(entries[key], depth + 1)
        return tree.holding(entries)


def edits_in(files: Mapping[str, Node]) -> Iterator[Edit]:
    for name, tree in files.items():
        for section in Edit(name, (), tree).parts:
            if section.path[0] not in _HARMLESS:
                yield from section.parts or [section]


def blamed(
    problems: Sequence[Problem],
    strays: Sequence[Problem],
    edits: Sequence[Edit],
    errors_without: Callable[[Edit], set[Problem]],
    fallback: Node | None,
) -> list[Problem]:
    """The problems, with each of the `strays` at its cause, or if shipped else at `fallback`."""
    trials, known = iter(range(_TRIALS)), set(problems)

    def mended_by(edit: Edit, suspects: Sequence[Problem]) -> list[Problem]:
        if not suspects or next(trials, None) is None:
            return []
        left = errors_without(edit)
        # A new fault may merely hide the old one.
        return [each for each in suspects if each not in left] if left <= known else []

    def narrowed(edit: Edit, mended: list[Problem]) -> Edit:
        parts = edit.parts
        found = (p for p in parts if len(parts) == 1 or mended_by(p, mended) == mended)
        part = next(found, None) if any(p.node.at != edit.node.at for p in parts) else None
        return narrowed(part, mended) if part else edit

    causes: dict[Problem, Node] = {}
    told = " ".join(f"{each.message} {each.at.text}" for each in strays if each.at)
    for edit in sorted(edits, key=lambda edit: edit.path[-1] not in told):
        suspects = [p for p in strays if p not in causes and p.at and p.at.name != edit.file]
        if mended := mended_by(edit, suspects):
            causes |= dict.fromkeys(mended, narrowed(edit, mended).node)
    for stray in strays:
        if fallback and stray.at and is_shipped(stray.at):
            causes.setdefault(stray, fallback)
    # Two faults on one inherited line may now read alike.
    return list(dict.fromkeys(_moved(p, causes[p]) if p in causes else p for p in problems))


def is_shipped(at: Location) -> bool:
    return at.file == at.name and at.name.startswith(("rulebooks/", "xml_templates/"))


def _moved(problem: Problem, cause: Node) -> Problem:
    assert problem.at
    line = shorten(" ".join(problem.at.text.split()))
    message = say(
        "This change breaks {place} ({line}). {fault}",
        place=str(problem.at),
        line=line,
        fault=problem.message,
    )
    is_removal = cause.value == REMOVED and problem.code is Code.UNKNOWN_NAME
    remedy = say("Keep it, or change that rule as well.") if is_removal else problem.remedy
    return replace(problem, message=message, remedy=remedy, at=cause.at)
