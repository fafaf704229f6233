"""Finding the files of a rulebook, and merging them into one tree."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache
from pathlib import Path

from settle.core import limits
from settle.core.errors import Code, Location, Problem, Problems, SettleError, refusal, suggest
from settle.core.files import PathLike, decode, read_bytes, shipped
from settle.core.filesystem import leads_to_another_share
from settle.core.messages import either, say
from settle.expressions.values import parse_date
from settle.rulebook.blame import Edit, is_shipped
from settle.rulebook.copies import Copies
from settle.rulebook.drafts import SUFFIXES, Draft, confine, content_of
from settle.rulebook.model import FORMAT
from settle.rulebook.model.rule import File
from settle.rulebook.nodes import Node, parse_yaml
from settle.rulebook.timeline import Commencement, Timeline, adopted, amended, split, without

# These describe one file, so a revision does not inherit them.
_OWN_KEYS = ("id", "title", "extends", "include", "in_force_from", "becomes", "refuse_earlier")


@dataclass(frozen=True, slots=True)
class Source:
    """A file that a rulebook was built from."""

    name: str
    content: bytes
    # Whether it came with the rulebook that is extended.
    inherited: bool = False
    # Whether it came only with the rulebook that takes over through `becomes`.
    adopted: bool = False

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def shipped_ids() -> list[str]:
    return sorted(path.stem for path in shipped("rulebooks").glob("*.yaml"))


def find_rulebook(rulebook: PathLike) -> Path:
    if isinstance(rulebook, Draft):
        return rulebook.path
    # A shipped id means the same in every folder; a file of that name is reached by its path.
    name = str(rulebook)
    return _find(name, shipped("rulebooks") if name in shipped_ids() else Path(), None)


@dataclass(frozen=True, slots=True)
class Merged:
    """A rulebook's trees, and its files, its own first. `written` are the user's, unmerged."""

    timeline: Timeline
    sources: tuple[Source, ...]
    written: Mapping[str, Node]


def read_rulebook(
    rulebook: PathLike | Copies, problems: Problems, undo: Edit | None = None
) -> Merged:
    reader = _Reader(problems, rulebook, undo)
    if isinstance(rulebook, Copies):
        timeline = reader.merged([], rulebook.first, _Way(set()))
        timeline = [(start, rulebook.relocated(tree)) for start, tree in timeline]
    else:
        timeline = reader.merged([], find_rulebook(rulebook), _Way(set()))
    return Merged(timeline, tuple(reader.sources.values()), reader.written)


def read_tree(rulebook: PathLike, problems: Problems) -> tuple[Node, tuple[Source, ...]]:
    """The merged tree of the latest rules, and the files."""
    merged = read_rulebook(rulebook, problems)
    return merged.timeline[-1][1], merged.sources


def with_settings(timeline: Timeline, settings: Mapping[str, Node], problems: Problems) -> Timeline:
    """The trees with some parameters overridden, wherever they have them."""
    sections = [tree.entries["parameters"] for _, tree in timeline if "parameters" in tree.entries]
    known = {name for section in sections for name in section.entries}
    for name, node in settings.items():
        if name not in known:
            message = say("There is no parameter called {name}.", name=name)
            problems.error(Code.UNKNOWN_NAME, message, suggest(name, known), node.at)
    overrides = {name: node for name, node in settings.items() if name in known}
    latest = timeline[-1][1]
    revision = latest.holding({"parameters": latest.holding(overrides)})
    return amended(timeline, revision, Commencement(), problems)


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
        remedy = say("Name a file that ends in {endings}.", endings=either(suffixes))
        raise refusal(
            Code.WRONG_TYPE, say("{name} is not allowed here.", name=file.name), remedy, file.at
        )
    for folder in (file.folder, shipped(shipped_folder)):
        if _is_file(folder, file.name, file.at):
            return folder / file.name
    remedy = say("Give its path from the folder of this rulebook.")
    raise refusal(Code.UNREADABLE, say("There is no file {name}.", name=file.name), remedy, file.at)


def _is_file(folder: Path, name: str, named_at: Location | None) -> bool:
    # On Windows, merely looking at \\host\share would reach the network.
    if named_at and leads_to_another_share(folder, name):
        remedy = say("Copy the file beside the rulebook.")
        raise refusal(
            Code.UNREADABLE, say("A rulebook cannot name a network path."), remedy, named_at
        )
    try:
        return (folder / name).is_file()
    except (OSError, ValueError):
        return False


def _find(name: str, folder: Path, at: Location | None, besides: Path | None = None) -> Path:
    for start in (folder, shipped("rulebooks")):
        for suffix in SUFFIXES:
            path = start / (name + suffix)
            # A local file may share the name of the shipped rulebook that it extends.
            is_itself = besides is not None and name in shipped_ids() and path == besides
            if _is_file(start, name + suffix, at) and not is_itself:
                return path
    remedy = suggest(name, shipped_ids(), say("Give a file's path, or an id from 'settle list'."))
    raise refusal(
        Code.UNKNOWN_NAME, say("There is no rulebook called {name}.", name=name), remedy, at
    )


@dataclass(frozen=True, slots=True)
class _Way:
    """How a file was reached. `seen` holds the files that are in its timeline already."""

    seen: set[Path]
    chain: tuple[Path, ...] = ()
    start: Commencement = field(default_factory=Commencement)
    inherited: bool = False
    adopted: bool = False


class _Reader:
    """Reads a rulebook and the files that it names, and merges them in order."""

    def __init__(self, problems: Problems, rulebook: PathLike | Copies, undo: Edit | None) -> None:
        self.sources: dict[Path, Source] = {}
        self.written: dict[str, Node] = {}
        self._problems = problems
        self._draft = rulebook if isinstance(rulebook, Draft) else None
        self._copies = rulebook if isinstance(rulebook, Copies) else None
        self._undo = undo
        self._reads = 0

    def merged(self, base: Timeline, path: Path, way: _Way) -> Timeline:
        real = path.resolve()
        own = self._read(path, real, way)
        way.seen.add(real)
        way = replace(way, chain=(*way.chain, real))
        base = self._with_parts(base, own, "extends", path, replace(way, inherited=True))
        if (start := _commencement(own)) and start.day > way.start.day:
            way = replace(way, start=start)
        for named, part in self._parts(own, "becomes", path, way):
            if not base:
                remedy = say("Name under 'extends' the rulebook that holds until then.")
                raise refusal(Code.MISSING_KEY, say("becomes needs extends."), remedy, named.at)
            way.seen.intersection_update(way.chain)
            other = self.merged([], part, _Way(way.seen, way.chain, inherited=True, adopted=True))
            base = adopted(base, other, way.start)
        if start and start.otherwise and base:
            # The inherited examples are of days that these rules refuse.
            base = without(split(base, start)[1], ("examples", "overturns"))
            base[0] = max(start, base[0][0], key=lambda each: each.day), base[0][1]
        base = self._with_parts(base, own, "include", path, way)
        before, after = split(base, way.start)
        if "id" in own.entries and "extends" not in own.entries and "book" not in own.entries:
            own = own.holding({**own.entries, "book": own.entries["id"]})
        first = way.start if way.start.origin else Commencement(origin=_id_of(own))
        timeline = amended(before + without(after, _OWN_KEYS), own, first, self._problems)
        # Shared parts have no id, so an era takes the first that is merged into it.
        return [(replace(s, origin=s.origin or _id_of(own)), tree) for s, tree in timeline]

    def _with_parts(self, base: Timeline, own: Node, key: str, path: Path, way: _Way) -> Timeline:
        for named, part in self._parts(own, key, path, way):
            # A part that a base has included must not undo what the base then changed.
            if part.resolve() not in way.seen:
                base = self.merged(base, part, way)
            elif key == "include" and "in_force_from" in own.entries:
                message = say(
                    "{text} is part of the rules already, so this changes nothing.", text=named.text
                )
                remedy = say(
                    "To go back to it on that day, write 'becomes: {text}'.", text=named.text
                )
                self._problems.warn(Code.CONFLICTING_KEYS, message, remedy, named.at)
        return base

    def _parts(self, own: Node, key: str, path: Path, way: _Way) -> Iterator[tuple[Node, Path]]:
        for named in own.entries[key].items if key in own.entries else ():
            if not named.text:
                continue
            if self._copies:
                part = self._copies.find(named, path)
            else:
                part = _find(named.text, path.parent, named.at, besides=path)
            if part.resolve() in way.chain:
                names = " -> ".join(file.stem for file in (*way.chain, part))
                message = say(
                    "These rulebooks build on each other in a circle: {names}.", names=names
                )
                raise refusal(Code.CIRCULAR, message, say("Remove one of the links."), named.at)
            yield named, part

    def _read(self, path: Path, real: Path, way: _Way) -> Node:
        self._reads += 1
        # A file that both sides of a `becomes` build on is read for each.
        if len(self.sources) >= limits.RULEBOOK_FILES or self._reads > 4 * limits.RULEBOOK_FILES:
            message = say(
                "The rulebook is spread over more than {limit} files.", limit=limits.RULEBOOK_FILES
            )
            raise refusal(Code.LIMIT, message, say("Merge some of them."), Location(str(path)))
        file = self._named(path, real)
        if real in self.sources:
            content = self.sources[real].content
        elif self._draft and path == self._draft.path:
            content = content_of(self._draft)
        else:
            content = read_bytes(path, limits.RULEBOOK_BYTES)
        self.sources.setdefault(real, Source(file.name, content, way.inherited, way.adopted))
        tree, found = _parsed(content, file, path.parent)
        self._problems.add(*found)
        if not is_shipped(file):
            self.written[file.name] = tree
        if self._undo and self._undo.file == file.name:
            tree = self._undo.undone(tree)
        if self._draft:
            confine(self._draft, path, tree)
        stated = tree.entries.get("format")
        if stated and stated.value != FORMAT:
            message = say(
                "This release reads rulebooks of format {format}, not '{text}'.",
                format=FORMAT,
                text=stated.text,
            )
            raise refusal(Code.UNKNOWN_FORMAT, message, say("Upgrade settle."), stated.at)
        return tree

    def _named(self, path: Path, real: Path) -> Location:
        if self._copies:
            return Location(str(path), name=self._copies.name_of(path))
        if real.is_relative_to(folder := shipped("rulebooks")):
            name = "rulebooks/" + real.relative_to(folder).as_posix()
            return Location(name, name=name)
        if real in self.sources:
            return Location(str(path), name=self.sources[real].name)
        file = Location(str(path), name=path.name)
        if any(source.name == file.name for source in self.sources.values()):
            return replace(file, name=f"{len(self.sources)}/{path.name}")
        return file


@lru_cache(maxsize=64)
def _parsed(content: bytes, file: Location, folder: Path) -> tuple[Node, tuple[Problem, ...]]:
    """Kept by content, as an editor loads the same base again after every change."""
    problems = Problems()
    try:
        return parse_yaml(decode(content), file, folder, problems), tuple(problems)
    except SettleError as error:
        raise SettleError(*problems, *error.problems) from error


def _id_of(own: Node) -> str:
    return own.entries["id"].text if "id" in own.entries else ""


def _commencement(own: Node) -> Commencement | None:
    stated, advice = own.entries.get("in_force_from"), own.entries.get("refuse_earlier")
    if stated is None:
        for key in sorted(own.entries.keys() & {"becomes", "refuse_earlier"}):
            remedy = say("Add the first day of delivery, like 'in_force_from: 2030-01-01'.")
            at = own.entries[key].at
            raise refusal(Code.MISSING_KEY, say("{key} needs in_force_from.", key=key), remedy, at)
        return None
    day = parse_date(stated.text)
    if day is None or not date(1900, 1, 1) <= day <= date(2200, 12, 31):
        message = say("'{text}' is not a date from 1900 to 2200.", text=stated.text)
        remedy = say("Write it as year-month-day, like 2030-01-31.")
        raise refusal(Code.WRONG_TYPE, message, remedy, stated.at)
    origin = _id_of(own) or Path(own.at.file).stem
    return Commencement(day, origin, stated.at, advice.text if advice else "")
