"""The rules that differ between two rulebooks, by what they mean and not how they are written."""

from dataclasses import replace

from settle.diffs.records import RuleChange
from settle.rulebook.book import Book
from settle.rulebook.model.billing import Charge, DocumentRule
from settle.rulebook.model.rule import Rule
from settle.rulebook.model.templates import TemplateRule
from settle.rulebook.model.timing import DeadlineRule
from settle.rulebook.model.values import ParameterRule, TableRule
from settle.rulebook.words.outline import RulePath, outline
from settle.rulebook.words.sentences import describe, spelled_out


def changed_rules(a: Book, b: Book) -> dict[RulePath, RuleChange]:
    before, after = outline(a.rules), outline(b.rules)
    changes = {}
    for path in {**after, **before}:
        old, new = before.get(path), after.get(path)
        if _meaning(a, old) == _meaning(b, new):
            continue
        said = describe(a, old) if old else [], describe(b, new) if new else []
        if sorted(said[0]) == sorted(said[1]):
            said = spelled_out(old), spelled_out(new)
        rule = new or old
        changes[path] = RuleChange(
            rule=".".join(path),
            change="changed" if old and new else "added" if new else "removed",
            a="\n".join(line for line in said[0] if line not in said[1]),
            b="\n".join(line for line in said[1] if line not in said[0]),
            source=(rule.place() if isinstance(rule, Rule) else b.rules.place(path[0])).citation,
        )
    return changes


def _meaning(book: Book, rule: object) -> object:
    match rule:
        case ParameterRule():
            return book.parameters[rule.name]
        case TemplateRule():
            return book.templates[rule.name]
        case DeadlineRule():
            return (
                replace(rule, period=""),
                book.schedule.kinds_with(rule.name)[0] if not rule.after else rule.period,
                list(rule.unless.values()),
            )
        case Charge():
            return replace(rule, document=rule.goes_on)
        case DocumentRule():
            return replace(rule, period=book.rules.period_of(rule))
        case TableRule():
            # Rows may be renamed or reordered. A bound that names a parameter is that name.
            return rule.when, {
                (row.result, *(cell.text if cell.parameters else cell for cell in row.cells))
                for row in book.tables[rule.name].rows
            }
    return rule
