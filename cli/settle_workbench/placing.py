"""Which key of a revision each of its faults is at."""

from dataclasses import dataclass, replace

import settle
from settle_workbench import yaml_edits
from settle_workbench.restating import SHORT
from settle_workbench.yaml_edits import KeyPath


@dataclass(frozen=True)
class PlacedFault:
    """A fault, and the key that it is at. A key that `is_bare` has a value and no further keys."""

    problem: settle.Problem
    path: KeyPath
    is_bare: bool

    def is_at(self, path: KeyPath) -> bool:
        """At that key, under it, or at the bare value that is short for it."""
        is_short = self.is_bare and self.path == path[:-1] and path[-1] in SHORT
        return is_short or self.path[: len(path)] == path


def placed_faults(draft: settle.Draft) -> list[PlacedFault]:
    """The engine gives a line, which may hold many keys. So it checks a copy with one a line."""
    try:
        text, paths = yaml_edits.spread_out(draft.text)
    except settle.SettleError:
        return []
    own = yaml_edits.read(text)
    return [
        PlacedFault(each, path, not isinstance(yaml_edits.value_at(own, path), dict))
        for each in settle.check(replace(draft, text=text))
        if not each.warning and (path := paths.get(line_in(draft.path.as_posix(), each)))
    ]


def line_in(file: str, problem: settle.Problem) -> int:
    """The line of that file that a problem is at, or 0."""
    at = problem.at
    return at.line if at and at.file.replace("\\", "/") == file else 0
