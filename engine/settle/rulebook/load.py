"""From a rulebook's name or path to a checked `Book`."""

from collections.abc import Mapping
from dataclasses import replace

from settle.core.errors import Code, Problem, Problems, SettleError, in_file_order
from settle.core.files import PathLike
from settle.rulebook.book import Book
from settle.rulebook.checks import check_book
from settle.rulebook.checks.names import Checker
from settle.rulebook.decode import KeyPath, decode_rules
from settle.rulebook.nodes import Node
from settle.rulebook.parameters import build_parameter
from settle.rulebook.schema import validate
from settle.rulebook.sources import Source, read_tree, setting_nodes, with_settings
from settle.rulebook.template_files import read_template


def load(rulebook: PathLike, settings: Mapping[str, str] | None = None) -> Book:
    """Read, merge and check a rulebook, and raise every error that it has at once."""
    problems = Problems()
    book = None
    with problems.collecting():
        tree, sources = read_tree(rulebook, problems)
        if settings:
            tree = with_settings(tree, setting_nodes(settings), problems)
        book = _build(tree, _faults(tree, problems), sources, settings or {}, problems)
    return _finished(book, problems)


def revised(book: Book, settings: Mapping[str, Node]) -> Book:
    """The same book with some parameters overridden."""
    if not settings:
        return book
    problems = Problems()
    tree = with_settings(book.rules.node, settings, problems)
    return _finished(_build(tree, set(), book.sources, book.settings, problems), problems)


def from_tree(tree: Node) -> Book:
    """A book made of rules that have each been validated in another."""
    problems = Problems()
    return _finished(_build(tree, set(), (), {}, problems), problems)


def _finished(book: Book | None, problems: Problems) -> Book:
    if book is None or problems.errors:
        raise SettleError(*in_file_order(problems))
    return replace(book, warnings=tuple(in_file_order(problems)))


def _faults(tree: Node, problems: Problems) -> set[KeyPath]:
    faults = list(validate(tree))
    found: list[Problem] = [problem for _, problem in faults]
    # With 'extends' misspelt or left out, every section is missing; once is enough to say so.
    absent = [p for path, p in faults if len(path) == 1 and p.code is Code.MISSING_KEY]
    if len(absent) > 3:
        found = [problem for problem in found if problem not in absent]
        sections = ", ".join(path[0] for path, problem in faults if problem in absent)
        remedy = "For a revision, add 'extends:' and the rulebook that it revises."
        found.append(Problem(Code.MISSING_KEY, f"The rulebook needs {sections}.", remedy, tree.at))
    problems.add(*found)
    return {path for path, _ in faults}


def _build(
    tree: Node,
    faulty: set[KeyPath],
    sources: tuple[Source, ...],
    settings: Mapping[str, str],
    problems: Problems,
) -> Book | None:
    rules, broken = decode_rules(tree, faulty, problems)
    if rules is None:
        return None
    book = Book(rules, {}, {}, {}, sources, settings)
    files = {source.name: source for source in sources}
    for name, parameter in rules.parameters.items():
        with problems.collecting():
            book.parameters[name] = build_parameter(parameter, problems)
    for name, template in rules.templates.items():
        with problems.collecting():
            book.templates[name] = read_template(template, files, problems)
    broken |= rules.parameters.keys() - book.parameters.keys()
    broken |= rules.templates.keys() - book.templates.keys()
    check_book(Checker(book, broken, problems))
    return replace(book, sources=tuple(files.values()))
