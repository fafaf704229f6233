"""The further files that a rulebook declares under `lookups`."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from settle.core.errors import Code, refusal, suggest
from settle.core.messages import say
from settle.inputs.reader import Reader
from settle.inputs.table import InputTable, LookupTable
from settle.inputs.unpack import InputFile
from settle.rulebook.rulebook import Rulebook


def refuse_unknown(names: Iterable[str], books: Sequence[Rulebook]) -> None:
    declared = {name for rulebook in books for name in rulebook.rules.lookups}
    for name in sorted(set(names) - declared):
        remedy = (
            suggest(name, declared) if declared else say("It declares none: leave out --input.")
        )
        if name in books[0].rules.inputs:
            remedy = say("Give that file with --{name}.", name=name)
        raise refusal(
            Code.USAGE,
            say("{rulebook} has no lookup called {name}.", rulebook=books[0].rules.id, name=name),
            remedy,
        )


def read_lookups(
    reader: Reader, files: Mapping[str, Sequence[InputFile]], participants: Collection[str]
) -> dict[str, InputTable]:
    tables: dict[str, InputTable] = {}
    for name, rule in reader.rulebook.rules.lookups.items():
        if name in files:
            read = reader.read_as(rule.as_input, files[name], participants)
            tables[name] = LookupTable(
                read.view, read.input, read.types, read.stored, read.origins, rule
            )
    return tables
