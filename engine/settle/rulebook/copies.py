"""A rulebook's files as a folder of results keeps them: by name, and in the order of reading."""

import posixpath
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from settle.core.errors import Code, refusal
from settle.core.messages import say
from settle.rulebook.drafts import SUFFIXES
from settle.rulebook.nodes import Node

_TEMPLATES = "xml_templates"


class Copies:
    """Finds what a kept rulebook names among the other copies, and nowhere else."""

    def __init__(self, folder: Path, names: Sequence[str]) -> None:
        self._folder = folder
        self._names = {folder / name: name for name in names if ".." not in Path(name).parts}
        self._unread = [name for name in self._names.values() if not name.startswith(_TEMPLATES)]
        self._read = self._unread[:1]
        del self._unread[:1]
        self.first = folder / "".join(self._read)

    def name_of(self, path: Path) -> str:
        return self._names.get(path, path.name)

    def find(self, named: Node, beside: Path) -> Path:
        parent = self.name_of(beside)
        shipped = [
            posixpath.normpath(f"{start}/{named.text}{suffix}")
            for start in (posixpath.dirname(parent), "rulebooks")
            for suffix in SUFFIXES
        ]
        own = [_last_part(named.text) + suffix for suffix in SUFFIXES]
        # Folders were not kept, but a file that is named for the first time is the next copy.
        for name in [*self._unread[:1], *reversed(self._read)]:
            if name.startswith("rulebooks/"):
                is_by_path = "rulebooks" in PureWindowsPath(named.text).parts
                fits = name in shipped or (is_by_path and _last_part(name) in own)
            else:
                fits = _last_part(name) in own and not parent.startswith("rulebooks/")
            if fits and name != parent:
                if name in self._unread:
                    self._read.append(self._unread.pop(0))
                return self._folder / name
        message = say("The folder keeps no copy of {text}.", text=named.text)
        raise refusal(Code.UNREADABLE, message, say("Run it again, into a new folder."), named.at)

    def relocated(self, tree: Node) -> Node:
        """The tree with its templates among the copies, and without its sample, which is not."""

        def moved(node: Node) -> Node:
            if isinstance(node.value, list):
                return node.holding([moved(item) for item in node.value])
            return Node(_last_part(node.text), node.at, self._folder / _TEMPLATES)

        def with_copies(rule: Node) -> Node:
            files = {key: moved(n) for key, n in rule.entries.items() if key in ("file", "beside")}
            return rule.holding(rule.entries | files)

        entries = dict(tree.entries)
        entries.pop("sample", None)
        if section := entries.get("templates"):
            rules = {name: with_copies(rule) for name, rule in section.entries.items()}
            entries["templates"] = section.holding(rules)
        return tree.holding(entries)


def _last_part(name: str) -> str:
    return PureWindowsPath(name).name
