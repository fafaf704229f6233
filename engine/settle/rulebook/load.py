"""From a rulebook's name or path to a checked `Rulebook`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

from settle.core.arguments import ParameterValues, as_parameters
from settle.core.errors import Code, Problem, Problems, SettleError, in_file_order
from settle.core.files import PathLike
from settle.core.messages import say
from settle.expressions.prose import in_turn
from settle.rulebook.blame import Edit, blamed, edits_in, is_shipped
from settle.rulebook.checks import check_across_eras, check_book
from settle.rulebook.checks.eras import check_eras, in_era
from settle.rulebook.checks.names import Checker
from settle.rulebook.copies import Copies
from settle.rulebook.decode import decode_rules
from settle.rulebook.nodes import Node
from settle.rulebook.parameters import build_parameter, stated_value
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.shapes import KeyPath
from settle.rulebook.sources import Merged, Source, read_rulebook, setting_nodes, with_settings
from settle.rulebook.structure import validate
from settle.rulebook.template_files import read_template
from settle.rulebook.timeline import Commencement, Timeline


def load(rulebook: PathLike, settings: ParameterValues | None = None) -> Rulebook:
    """Read, merge and check a rulebook, and raise every error that it has at once."""
    return _loaded(rulebook, as_parameters(settings))


def from_copies(folder: Path, names: Sequence[str], settings: Mapping[str, str]) -> Rulebook:
    """The rulebook whose files a folder of results keeps under `names`, in the manifest's order."""
    return _loaded(Copies(folder, names), settings)


def revised(rulebook: Rulebook, settings: Mapping[str, Node]) -> Rulebook:
    """The same book with some parameters overridden, in every era that has them."""
    if not settings:
        return rulebook
    problems = Problems()
    timeline = with_settings([(e.start, e.rules.node) for e in rulebook.eras], settings, problems)
    books = _build(timeline, rulebook.sources, problems, rulebook.eras)
    return _finished(books, problems, rulebook.settings, rulebook.overridden)


def from_tree(tree: Node, like: Sequence[Rulebook] = ()) -> Rulebook:
    """A book made of rules that have each been validated in another. It has no sources.

    Naming those others in `like` saves building again what is the same.
    """
    return from_trees([(date.min, tree)], like)


def from_trees(trees: Sequence[tuple[date, Node]], like: Sequence[Rulebook] = ()) -> Rulebook:
    """The same, with a tree for each era and the day on which that starts."""
    problems, timeline = Problems(), [(Commencement(day), tree) for day, tree in trees]
    books = _build(timeline, (), problems, [era for rulebook in like for era in rulebook.eras])
    return _finished(books, problems, {}, {})


def _loaded(rulebook: PathLike | Copies, settings: Mapping[str, str]) -> Rulebook:
    merged, books, problems = _tried(rulebook, settings)
    if merged and problems.errors and not isinstance(rulebook, Copies):
        raise SettleError(*in_file_order(_at_their_causes(problems, rulebook, merged, settings)))
    overridden = {name: _stated(merged.timeline, name) for name in settings if merged}
    return _finished(books, problems, settings, overridden)


def _tried(
    rulebook: PathLike | Copies, settings: Mapping[str, str], undo: Edit | None = None
) -> tuple[Merged | None, list[Rulebook], Problems]:
    merged, books, problems = None, [], Problems()
    with problems.collecting():
        merged = read_rulebook(rulebook, problems, undo)
        timeline = merged.timeline
        if settings:
            timeline = with_settings(timeline, setting_nodes(settings), problems)
        books = _build(timeline, merged.sources, problems)
    return merged, books, problems


def _at_their_causes(
    problems: Problems, rulebook: PathLike, merged: Merged, settings: Mapping[str, str]
) -> list[Problem]:
    def errors_without(edit: Edit) -> set[Problem]:
        kept = {
            name: value for name, value in settings.items() if edit.file or (name,) != edit.path
        }
        return set(_tried(rulebook, kept, edit)[2].errors)

    inherited = {source.name for source in merged.sources if source.inherited}
    strays = [p for p in problems.errors if p.at and (is_shipped(p.at) or p.at.name in inherited)]
    edits = [Edit("", (name,), node) for name, node in setting_nodes(settings).items()]
    edits += edits_in(merged.written)
    own = merged.written.get(merged.sources[0].name)
    link = own.entries.get("extends") if own else None
    return blamed(list(problems), strays, edits, errors_without, link)


def _stated(timeline: Timeline, name: str) -> str:
    sections = [tree.entries["parameters"] for _, tree in timeline if "parameters" in tree.entries]
    values = [stated_value(each.entries[name]) for each in sections if name in each.entries]
    return in_turn(list(filter(None, dict.fromkeys(values))))


def _finished(
    books: list[Rulebook],
    problems: Problems,
    settings: Mapping[str, str],
    overridden: Mapping[str, str],
) -> Rulebook:
    found = tuple(in_file_order(problems))
    if not books or problems.errors:
        raise SettleError(*found)
    succession: list[Rulebook] = []
    eras = [
        replace(b, settings=settings, overridden=overridden, warnings=found, succession=succession)
        for b in books
    ]
    succession += eras if len(eras) > 1 else []
    return eras[-1]


def _build(
    timeline: Timeline,
    sources: tuple[Source, ...],
    problems: Problems,
    like: Sequence[Rulebook] = (),
) -> list[Rulebook]:
    """A book for each era, or none if one of them is too faulty to be built."""
    files = {source.name: source for source in sources}
    checkers, last_day, known = [], date.max, [rulebook.rules for rulebook in like]
    # The latest comes first, so that a fault which all eras share is told without any dates.
    for start, tree in reversed(timeline):
        own = Problems()
        rules, broken = decode_rules(tree, _faults(tree, own) if sources else set(), own, known)
        if rules:
            rulebook = Rulebook(rules, {}, {}, {}, sources, {}, start=start, last_day=last_day)
            checkers.append(_checked(Checker(rulebook, broken, own, like), files))
        told = list(problems)
        is_latest = last_day == date.max
        problems.add(*(p if is_latest else in_era(p, last_day) for p in own if p not in told))
        last_day = start.day - timedelta(start.day != date.min)
    if len(checkers) < len(timeline):
        return []
    sources = tuple(files.values()) if sources else ()
    books = [replace(each.rulebook, sources=sources) for each in reversed(checkers)]
    if sources:
        check_across_eras(checkers, problems)
    if not problems.errors:
        check_eras(books, problems)
    return books


def _faults(tree: Node, problems: Problems) -> set[KeyPath]:
    faults = list(validate(tree))
    found: list[Problem] = [problem for _, problem in faults]
    # With 'extends' misspelt or left out, every section is missing; once is enough to say so.
    absent = [p for path, p in faults if len(path) == 1 and p.code is Code.MISSING_KEY]
    if len(absent) > 3:
        found = [problem for problem in found if problem not in absent]
        sections = ", ".join(path[0] for path, problem in faults if problem in absent)
        remedy = say("For a revision, add 'extends:' and the rulebook that it revises.")
        found.append(
            Problem(
                Code.MISSING_KEY,
                say("The rulebook needs {sections}.", sections=sections),
                remedy,
                tree.at,
            )
        )
    problems.add(*found)
    return {path for path, _ in faults}


def _checked(checker: Checker, files: dict[str, Source]) -> Checker:
    rulebook, rules, problems = checker.rulebook, checker.rules, checker.problems
    parameters = {id(p.rule): p for other in checker.like for p in other.parameters.values()}
    templates = {
        id(rule): other.templates[name]
        for other in checker.like
        for name, rule in other.rules.templates.items()
    }
    for name, rule in rules.parameters.items():
        with problems.collecting():
            rulebook.parameters[name] = parameters.get(id(rule)) or build_parameter(rule, problems)
    for name, layout in rules.templates.items():
        with problems.collecting():
            built = templates.get(id(layout)) or read_template(layout, files, problems)
            rulebook.templates[name] = built
    checker.broken |= rules.parameters.keys() - rulebook.parameters.keys()
    checker.broken |= rules.templates.keys() - rulebook.templates.keys()
    check_book(checker)
    return checker
