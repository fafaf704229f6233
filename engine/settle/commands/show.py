"""`show`: a rulebook in plain sentences."""

from collections.abc import Mapping

from settle.core.files import PathLike
from settle.core.money import exact
from settle.core.steps import Assumption
from settle.expressions.values import written
from settle.rulebook.book import Book
from settle.rulebook.load import load
from settle.rulebook.model.rule import COMMENTARY, Rule
from settle.rulebook.words.outline import outline, within
from settle.rulebook.words.records import DecisionTable, RulebookInWords, RuleInWords
from settle.rulebook.words.sentences import describe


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
