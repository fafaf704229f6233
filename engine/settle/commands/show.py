"""`show`: a rulebook in plain sentences."""

from collections.abc import Iterator
from datetime import date

from settle.core.arguments import ParameterValues
from settle.core.files import PathLike
from settle.core.messages import joined, say
from settle.core.money import exact
from settle.core.steps import Assumption
from settle.expressions.prose import in_words
from settle.rulebook.load import load
from settle.rulebook.model.rule import COMMENTARY, Rule
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.tables import Table
from settle.rulebook.words.outline import RulePath, outline, within
from settle.rulebook.words.records import DecisionTable, RulebookInWords, RuleInWords
from settle.rulebook.words.versions import Version, versions

# The cell of a row that was written without this column, and yields to those that have it.
_YIELDING = say("otherwise")


@exact
def show(rulebook: PathLike, *, parameters: ParameterValues | None = None) -> RulebookInWords:
    """The merged rulebook in plain sentences, with where each rule came from."""
    loaded = load(rulebook, parameters)
    rules = versions(loaded)
    tables = [
        _grid(version.era.tables[path[1]], version.days)
        for path, each in rules.items()
        for version in each
        if path[0] == "tables"
    ]
    return RulebookInWords(
        id=loaded.rules.id,
        title=loaded.rules.title,
        files=tuple(s.name for s in loaded.sources if not s.name.startswith("xml_templates/")),
        rules=tuple(_in_words(loaded, path, each) for path, each in rules.items()),
        tables=tuple(tables),
        assumptions=tuple(dict.fromkeys(a for era in loaded.eras for a in _assumptions(era))),
        eras=tuple(_eras(loaded)),
        labels=loaded.rules.labels,
    )


def _eras(rulebook: Rulebook) -> Iterator[str]:
    start = rulebook.eras[0].start
    if start.day != date.min:
        refused = say("Deliveries before {day} are refused.", day=start.day)
        yield joined(" ", filter(None, [refused, rulebook.rules.translated(start.otherwise)]))
    for era in rulebook.eras:
        if era.days_in_words:
            yield say(
                "Deliveries {days} are settled under {rulebook}.",
                days=era.days_in_words,
                rulebook=era.origin,
            )


def _in_words(rulebook: Rulebook, path: RulePath, each: list[Version]) -> RuleInWords:
    lines: list[str] = []
    sources = []
    for version in each:
        rule = version.rule
        lines += [say("For deliveries {days}:", days=version.days)] if version.days else []
        if isinstance(rule, Rule):
            warnings = dict.fromkeys(part.warns for part in within(rule) if part.warns)
            lines += [*filter(None, [rule.says]), *version.lines]
            lines += [say("A run may warn: {warning}", warning=warning) for warning in warnings]
            sources += _sources(rule)
        else:
            lines += version.lines
            sources.append(version.era.rules.place(path[0]).citation)
    latest, labels = each[-1].rule, rulebook.rules.labels
    ref = (
        latest.ref or (say("assumed") if latest.assumed else "") if isinstance(latest, Rule) else ""
    )
    label = labels.get(".".join(path)) or labels.get(path[-1], {})
    return RuleInWords(
        rule=".".join(path),
        text=joined("\n", lines),
        ref=ref,
        source="\n".join(dict.fromkeys(sources)),
        name=label.get("en") or path[-1].replace("_", " "),
    )


def _sources(rule: Rule) -> list[str]:
    own = rule.place()
    elsewhere: dict[str, list[str]] = {}
    for key, node in rule.node.entries.items():
        if node.at.file != own.file and key not in (*COMMENTARY, "type"):
            elsewhere.setdefault(node.at.citation, []).append(key)
    return [own.citation, *(f"{', '.join(keys)}: {at}" for at, keys in elsewhere.items())]


def _grid(table: Table, days: str) -> DecisionTable:
    return DecisionTable(
        rule=table.rule.path,
        columns=(say("Row"), *map(in_words, table.rule.when), say("Result"), say("Where")),
        rows=tuple(
            (
                row.rule.name,
                *(cell.words for cell in row.cells[: row.width]),
                *[_YIELDING] * (len(row.cells) - row.width),
                table.result_of(row),
                row.rule.place().citation,
            )
            for row in table.rows
        ),
        in_force=days,
    )


def _assumptions(era: Rulebook) -> Iterator[Assumption]:
    if era.rules.assumed:
        source = era.rules.place("assumed").citation
        yield Assumption(rule=era.origin, value="", reason=era.rules.assumed, source=source)
    values = {parameter.rule.path: str(parameter) for parameter in era.parameters.values()}
    for rule in within(list(outline(era.rules).values())):
        if rule.assumed:
            value, source = values.get(rule.path, ""), rule.place().citation
            yield Assumption(rule=rule.path, value=value, reason=rule.assumed, source=source)
