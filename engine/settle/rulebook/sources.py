"""Finding the files of a rulebook, and merging them into one tree."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from settle.core import limits
from settle.core.errors import Code, Location, Problems, refusal, suggest
from settle.core.files import PathLike, decode, read_bytes, shipped
from settle.rulebook.merge import merge
from settle.rulebook.model import FORMAT
from settle.rulebook.model.rule import File
from settle.rulebook.nodes import Node, parse_yaml

_SUFFIXES = ("", ".yaml", ".yml")
# These describe one file, so a revision does not inherit them.
_OWN_KEYS = ("id", "title", "extends", "include")


@dataclass(frozen=True, slots=True)
class Source:
    """A file that a rulebook was built from."""

    name: str
    content: bytes
    # Whether it came with the rulebook that is extended.
    inherited: bool = False

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def shipped_ids() -> list[str]:
    return sorted(path.stem for path in shipped("rulebooks").glob("*.yaml"))


def find_rulebook(rulebook: PathLike) -> Path:
    # A shipped id means the same in every folder; a file of that name is reached by its path.
    name = str(rulebook)
    return _find(name, shipped("rulebooks") if name in shipped_ids() else Path(), None)


def read_tree(rulebook: PathLike, problems: Problems) -> tuple[Node, tuple[Source, ...]]:
    """The merged tree of a rulebook, and its files, the rulebook's own first."""
    reader = _Reader(problems)
    tree = reader.merged(None, find_rulebook(rulebook), (), False)
    return tree, tuple(reader.sources.values())


def with_settings(tree: Node, settings: Mapping[str, Node], problems: Problems) -> Node:
    """The tree with some parameters overridden."""
    known = tree.entries.get("parameters", tree.holding({})).entries
    for name, node in settings.items():
        if name not in known:
            message = f"There is no parameter called {name}."
            problems.error(Code.UNKNOWN_NAME, message, suggest(name, known), node.at)
    overrides = {name: node for name, node in settings.items() if name in known}
    return merge(tree, tree.holding({"parameters": tree.holding(overrides)}), problems)


def setting_nodes(settings: Mapping[str, str]) -> dict[str, Node]:
    nodes = {}
    for name, value in settings.items():
        text, at = value.strip(), Location(f"--set {name}={value}")
        members = [Node(word, at) for word in re.findall(r"[^\s,\[\]]+", text)]
        nodes[name] = Node(members if text.startswith("[") else text, at)
    return nodes


def find_file(file: File, shipped_folder: str, suffixes: tuple[str, ...] = ()) -> Path:
    """A template or sample: beside the rulebook that names it, or else among the shipped."""
    if suffixes and Path(file.name).suffix.lower() not in suffixes:
        remedy = f"Name a file that ends in {' or '.join(suffixes)}."
        raise refusal(Code.WRONG_TYPE, f"{file.name} is not allowed here.", remedy, file.at)
    for folder in (file.folder, shipped(shipped_folder)):
        if _is_file(folder / file.name, file.at):
            return folder / file.name
    remedy = "Give its path from the folder of this rulebook."
    raise refusal(Code.UNREADABLE, f"There is no file {file.name}.", remedy, file.at)


def _is_file(path: Path, named_at: Location | None) -> bool:
    # On Windows, merely looking at \\host\share would reach the network.
    if named_at and re.match(r"[\\/]{2}", str(path)) and not named_at.file.startswith(path.anchor):
        remedy = "Copy the file beside the rulebook."
        raise refusal(Code.UNREADABLE, "A rulebook cannot name a network path.", remedy, named_at)
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def _find(name: str, folder: Path, at: Location | None, besides: Path | None = None) -> Path:
    for start in (folder, shipped("rulebooks")):
        for suffix in _SUFFIXES:
            path = start / (name + suffix)
            # A local file may share the name of the shipped rulebook that it extends.
            is_itself = besides is not None and name in shipped_ids() and path == besides
            if _is_file(path, at) and not is_itself:
                return path
    remedy = suggest(name, shipped_ids(), "Give a file's path, or an id from 'settle list'.")
    raise refusal(Code.UNKNOWN_NAME, f"There is no rulebook called {name}.", remedy, at)


class _Reader:
    def __init__(self, problems: Problems) -> None:
        self.sources: dict[Path, Source] = {}
        self._problems = problems

    def merged(
        self, base: Node | None, path: Path, chain: tuple[Path, ...], inherited: bool
    ) -> Node:
        own = self._read(path, inherited)
        chain = (*chain, path.resolve())
        for key in ("extends", "include"):
            for named in own.entries[key].items if key in own.entries else ():
                if not named.text:
                    continue
                part = _find(named.text, path.parent, named.at, besides=path)
                if part.resolve() in chain:
                    names = " -> ".join(file.stem for file in (*chain, part))
                    message = f"These rulebooks build on each other in a circle: {names}."
                    raise refusal(Code.CIRCULAR, message, "Remove one of the links.", named.at)
                # A part that a base has included must not undo what the base then changed.
                if part.resolve() not in self.sources:
                    base = self.merged(base, part, chain, inherited or key == "extends")
        if base:
            base = base.holding({k: n for k, n in base.entries.items() if k not in _OWN_KEYS})
        if "id" in own.entries and "extends" not in own.entries and "book" not in own.entries:
            own = own.holding({**own.entries, "book": own.entries["id"]})
        return merge(base, own, self._problems)

    def _read(self, path: Path, inherited: bool) -> Node:
        if len(self.sources) >= limits.RULEBOOK_FILES:
            message = f"The rulebook is spread over more than {limits.RULEBOOK_FILES} files."
            raise refusal(Code.LIMIT, message, "Merge some of them.", Location(str(path)))
        file = self._named(path)
        content = read_bytes(path, limits.RULEBOOK_BYTES)
        self.sources[path.resolve()] = Source(file.name, content, inherited)
        tree = parse_yaml(decode(content), file, path.parent, self._problems)
        stated = tree.entries.get("format")
        if stated and stated.value != FORMAT:
            message = f"This release reads rulebooks of format {FORMAT}, not '{stated.text}'."
            raise refusal(Code.UNKNOWN_FORMAT, message, "Upgrade settle.", stated.at)
        return tree

    def _named(self, path: Path) -> Location:
        if path.resolve().is_relative_to(shipped("rulebooks")):
            name = "rulebooks/" + path.resolve().relative_to(shipped("rulebooks")).as_posix()
            return Location(name, name=name)
        file = Location(str(path), name=path.name)
        if any(source.name == file.name for source in self.sources.values()):
            return replace(file, name=f"{len(self.sources)}/{path.name}")
        return file
