"""Input files, lookups and templates in plain sentences."""

from collections.abc import Iterator

from settle.core.messages import say
from settle.core.steps import listed
from settle.rulebook.model.inputs import FileRule, LookupRule
from settle.rulebook.model.templates import TemplateRule
from settle.rulebook.words.keys import other_keys, spelled_out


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
    if rule.latest:
        yield say("If no row has that {name}, the latest before it serves.", name=rule.latest)
    if rule.valid_until:
        yield say("A row serves no day after its {name}.", name=rule.valid_until)
    if rule.covers_shorter:
        yield "A row also serves the shorter intervals within its own."
    if rule.average:
        yield f"A trade that spans several rows takes their mean, {rule.average.manner}."


def template_in_words(rule: TemplateRule) -> Iterator[str]:
    yield f"Its layout is {rule.file}" + (f", written to {rule.folder}/." if rule.folder else ".")
    if rule.alongside:
        yield f"It is also written for the documents that have the template {rule.alongside}."
    if rule.where:
        yield f"It is written only where {rule.where}."
    if rule.beside:
        yield f"Beside the XML go {listed([file.name for file in rule.beside])}."
    yield from other_keys(rule, ("file", "folder", "alongside", "where", "beside"))
