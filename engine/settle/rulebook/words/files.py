"""Input files, lookups and templates in plain sentences."""

from collections.abc import Iterator

from settle.core.messages import Listed, joined, say
from settle.expressions.prose import in_words, name_in_words
from settle.rulebook.model.inputs import FileRule, LookupRule
from settle.rulebook.model.templates import TemplateRule
from settle.rulebook.words.keys import other_keys, spelled_out


def file_in_words(rule: FileRule) -> Iterator[str]:
    if isinstance(rule, LookupRule):
        yield from _lookup(rule)
    elif rule.key_:
        yield say("No two rows have the same {key}.", key=Listed(map(name_in_words, rule.key_)))
    for name, column in rule.columns.items():
        heading = say("{name}, in {unit}", name=name, unit=column.unit) if column.unit else name
        yield joined("", [heading, " (", joined("; ", spelled_out(column)), ")"])


def _lookup(rule: LookupRule) -> Iterator[str]:
    tests = [
        say("whose {column} is the trade's {value}", column=name, value=in_words(formula))
        for name, formula in rule.matched.items()
    ]
    tests += [say("whose part of the day is the trade's")] if rule.is_keyed_by_time else []
    yield say(
        "It is given as --input {name}=FILE, and brings {columns}.",
        name=rule.name,
        columns=Listed(rule.gives),
    )
    yield say("A trade takes the row {tests}.", tests=Listed(tests))
    if rule.latest:
        yield say("If no row has that {name}, the latest before it serves.", name=rule.latest)
    if rule.valid_until:
        yield say("A row serves no day after its {name}.", name=rule.valid_until)
    if rule.covers_shorter:
        yield say("A row also serves the shorter intervals within its own.")
    if rule.average:
        yield say(
            "A trade that spans several rows takes their mean, {manner}.",
            manner=rule.average.manner,
        )


def template_in_words(rule: TemplateRule) -> Iterator[str]:
    if rule.folder:
        yield say(
            "Its layout is {file}, written to {folder}/.", file=rule.file.name, folder=rule.folder
        )
    else:
        yield say("Its layout is {file}.", file=rule.file.name)
    if rule.alongside:
        yield say(
            "It is also written for the documents that have the template {alongside}.",
            alongside=rule.alongside,
        )
    if rule.where:
        yield say("It is written only where {condition}.", condition=in_words(rule.where))
    if rule.beside:
        yield say("Beside the XML go {files}.", files=Listed(file.name for file in rule.beside))
    yield from other_keys(rule, ("file", "folder", "alongside", "where", "beside"))
