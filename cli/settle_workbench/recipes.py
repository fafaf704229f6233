"""Adding a recipe's rules to the revision in hand."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from settle_workbench import yaml_edits
from settle_workbench.yaml_edits import KeyPath, value_at

FIRST_DAY = "in_force_from"
# These describe a file. A recipe's examples hold only where nothing else has changed.
_ITS_OWN = ("format", "id", "title", "extends", "examples", "overturns", FIRST_DAY)


@dataclass(frozen=True)
class Addition:
    """The texts of a recipe and of the revision that it would join."""

    recipe: str
    revision: str

    @property
    def first_days(self) -> tuple[str, str]:
        """The recipe's and the revision's. One that is always in force has none."""
        theirs, ours = (yaml_edits.read(text) for text in (self.recipe, self.revision))
        return theirs.get(FIRST_DAY, ""), ours.get(FIRST_DAY, "")

    @property
    def needs_a_first_day(self) -> bool:
        """A revision has one first day for all its rules, so the user has to choose."""
        theirs, ours = self.first_days
        has_rules = any(key not in _ITS_OWN for key in yaml_edits.read(self.revision))
        return theirs != ours and bool(ours or has_rules)

    @property
    def overwritten(self) -> list[KeyPath]:
        """Where the revision states something else."""
        own = yaml_edits.read(self.revision)
        return [path for path, value in self._changes() if value_at(own, path) not in (None, "")]

    def text(self, first_day: str) -> str:
        text = self.revision
        for path, value in self._changes():
            text = yaml_edits.assign(text, path, value)
        if first_day:
            return yaml_edits.assign(text, (FIRST_DAY,), first_day)
        return yaml_edits.remove(text, (FIRST_DAY,))

    def _changes(self) -> list[tuple[KeyPath, Any]]:
        rules = {k: v for k, v in yaml_edits.read(self.recipe).items() if k not in _ITS_OWN}
        return list(_differences(rules, yaml_edits.read(self.revision), ()))


def _differences(wanted: Any, own: Any, path: KeyPath) -> Iterator[tuple[KeyPath, Any]]:
    if wanted and isinstance(wanted, dict) and (isinstance(own, dict) or not own):
        for key, value in wanted.items():
            yield from _differences(value, value_at(own, (key,)), (*path, key))
    elif wanted != own:
        yield path, wanted
