"""From a rulebook's name or path to a checked `Book`."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from settle.core import limits
from settle.core.errors import Code, Location, Problem, Problems, SettleError, in_file_order
from settle.core.files import PathLike, read_bytes, shipped
from settle.rulebook.book import Book
from settle.rulebook.checks import check_book
from settle.rulebook.checks.names import Checker
from settle.rulebook.decode import KeyPath, decode_rules
from settle.rulebook.model.billing import TemplateRule
from settle.rulebook.nodes import Node
from settle.rulebook.parameters import build_parameter
from settle.rulebook.schema import validate
from settle.rulebook.sources import Source, find_file, read_tree, setting_nodes, with_settings
from settle.rulebook.templates import Template, parse_template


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
            book.templates[name] = _template(template, files, problems)
    broken |= rules.parameters.keys() - book.parameters.keys()
    broken |= rules.templates.keys() - book.templates.keys()
    check_book(Checker(book, broken, problems))
    return replace(book, sources=tuple(files.values()))


def _template(rule: TemplateRule, files: dict[str, Source], problems: Problems) -> Template:
    def read(path: Path) -> Source:
        source = Source(f"xml_templates/{path.name}", read_bytes(path, limits.RULEBOOK_BYTES))
        if files.setdefault(source.name, source) != source:
            message = f"Two different files are called {path.name}."
            problems.error(Code.NAME_CLASH, message, "Rename one of them.", rule.place())
        return source

    path = find_file(rule.file, "xml_templates", (".xml",))
    source = read(path)
    shown = source.name if path.parent == shipped("xml_templates") else str(path)
    template = parse_template(source.content, Location(shown, name=source.name), problems)
    beside = [find_file(f, "xml_templates", (".xsd", ".xsl", ".xslt", ".css")) for f in rule.beside]
    return replace(template, beside={path.name: read(path).content for path in beside})
