"""`show` and `list_rulebooks`: rulebooks as something to read."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from settle.analysis.outline import outline, within
from settle.analysis.sentences import describe
from settle.expressions.values import written
from settle.files import PathLike
from settle.money import exact
from settle.results import Assumption
from settle.rulebook.book import Book
from settle.rulebook.load import load
from settle.rulebook.model.rule import COMMENTARY, Rule
from settle.rulebook.sources import shipped_ids


@dataclass(frozen=True, slots=True, kw_only=True)
class RuleInWords:
    """`source` gives the file and line of the rule, and of any value that another file sets."""

    rule: str
    text: str
    ref: str
    source: str


@dataclass(frozen=True, slots=True, kw_only=True)
class DecisionTable:
    rule: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class RulebookInWords:
    id: str
    title: str
    files: tuple[str, ...]
    rules: tuple[RuleInWords, ...] = field(repr=False)
    tables: tuple[DecisionTable, ...] = field(repr=False)
    assumptions: tuple[Assumption, ...] = field(repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class ShippedRulebook:
    id: str
    title: str
    extends: str


def list_rulebooks() -> tuple[ShippedRulebook, ...]:
    """The rulebooks that come with settle."""
    books = (load(name).rules for name in shipped_ids())
    return tuple(
        ShippedRulebook(id=each.id, title=each.title, extends=each.extends) for each in books
    )


@exact
def show(rulebook: PathLike, *, parameters: Mapping[str, str] | None = None) -> RulebookInWords:
    """The merged rulebook in plain sentences, with where each rule came from."""
    book = load(rulebook, parameters)
    rules = outline(book.rules)
    values = {parameter.rule.path: str(parameter) for parameter in book.parameters.values()}
    return RulebookInWords(
        id=book.rules.id,
        title=book.rules.title,
        files=tuple(s.name for s in book.sources if not s.name.startswith("xml_templates/")),
        rules=tuple(_in_words(book, ".".join(path), rule) for path, rule in rules.items()),
        tables=tuple(
            DecisionTable(
                rule=table.rule.path,
                columns=("Row", *map(str, table.rule.when), "Result", "Where"),
                rows=tuple(
                    (
                        row.rule.name,
                        *(c.text for c in row.cells),
                        written(row.result, table.kind.rate),
                        row.rule.place().citation,
                    )
                    for row in table.rows
                ),
            )
            for table in book.tables.values()
        ),
        assumptions=tuple(
            Assumption(
                rule=rule.path,
                value=values.get(rule.path, ""),
                reason=rule.assumed,
                source=rule.place().citation,
            )
            for rule in within(list(rules.values()))
            if rule.assumed
        ),
    )


def _in_words(book: Book, path: str, rule: object) -> RuleInWords:
    lines = describe(book, rule)
    if not isinstance(rule, Rule):
        return RuleInWords(
            rule=path, text="\n".join(lines), ref="", source=book.rules.place(path).citation
        )
    own = rule.place()
    elsewhere: dict[str, list[str]] = {}
    for key, node in rule.node.entries.items():
        if node.at.file != own.file and key not in (*COMMENTARY, "type"):
            elsewhere.setdefault(node.at.citation, []).append(key)
    sources = [own.citation, *(f"{', '.join(keys)}: {at}" for at, keys in elsewhere.items())]
    text = "\n".join([rule.says, *lines] if rule.says else lines)
    return RuleInWords(
        rule=path,
        text=text,
        ref=rule.ref or ("assumed" if rule.assumed else ""),
        source="\n".join(sources),
    )
