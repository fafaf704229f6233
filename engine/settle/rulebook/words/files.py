"""Input files and lookups in plain sentences."""

from collections.abc import Iterator

from settle.core.steps import listed
from settle.rulebook.model.inputs import FileRule, LookupRule
from settle.rulebook.words.keys import spelled_out


def file_in_words(rule: FileRule) -> Iterator[str]:
    if isinstance(rule, LookupRule):
        yield from _lookup(rule)
    elif rule.key_:
        yield f"No two rows have the same {listed(list(rule.key_))}."
    for name, column in rule.columns.items():
        unit = f", in {column.unit}" if column.unit else ""
        yield f"{name}{unit} ({'; '.join(spelled_out(column))})"


def _lookup(rule: LookupRule) -> Iterator[str]:
    tests = [f"{name} is the trade's {formula}" for name, formula in rule.matched.items()]
    tests += ["part of the day is the trade's"] if rule.is_keyed_by_time else []
    yield f"It is given as --input {rule.name}=FILE, and brings {listed(list(rule.gives))}."
    yield f"A trade takes the row whose {listed(tests, 'and whose')}."
    if rule.covers_shorter:
        yield "A row also serves the shorter intervals within its own."
    if rule.average:
        yield f"A trade that spans several rows takes their mean, {rule.average.manner}."
