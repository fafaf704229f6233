"""Everything that a run reads besides its rulebook."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from settle.core.errors import Code, Problem, refusal
from settle.core.messages import say
from settle.core.workspace import Workspace
from settle.inputs.events import Event
from settle.inputs.lookups import refuse_unknown
from settle.inputs.participants import Participants
from settle.inputs.sources import TableSource, TableSources, each_source
from settle.inputs.table import InputTable
from settle.inputs.unpack import InputFile, open_input, open_inputs
from settle.rulebook.load import revised
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.sources import find_file


@dataclass(frozen=True, slots=True)
class Files:
    """The input files by role, opened once so that a diff can read them under two rulebooks."""

    trades: list[InputFile]
    participants: InputFile
    events: list[InputFile]
    is_sample: bool
    lookups: dict[str, list[InputFile]] = field(default_factory=dict)

    @property
    def by_role(self) -> list[tuple[str, InputFile]]:
        roles = {"trades": self.trades, "participants": [self.participants], "events": self.events}
        roles |= dict(sorted(self.lookups.items()))
        return [(role, file) for role, files in roles.items() for file in files]


@dataclass(frozen=True, slots=True)
class Inputs:
    """A run's files, read and checked under one rulebook.

    `events` is None when no events file is given, and everyone is then on time.
    """

    files: Files
    trades: InputTable
    days: list[date]
    participants: Participants
    events: list[Event] | None
    as_of: date | None
    warnings: tuple[Problem, ...]
    lookups: dict[str, InputTable] = field(default_factory=dict)


def open_files(
    rulebook: Rulebook,
    space: Workspace,
    trades: TableSources | None,
    participants: TableSource | InputFile | None,
    events: TableSources | None,
    lookups: Mapping[str, TableSources] | None = None,
    *,
    allow_no_trades: bool = False,
    besides: Sequence[Rulebook] = (),
) -> Files:
    """`trades` of None are the sample. An empty list, as an empty glob gives, never is."""
    is_sample, sample = trades is None, rulebook.rules.sample
    if is_sample:
        if sample is None:
            raise refusal(
                Code.USAGE,
                say("{rulebook} has no sample.", rulebook=rulebook.rules.id),
                say("Give --trades."),
            )
        trades = find_file(sample.trades, "rulebooks")
        if participants is None:
            participants = find_file(sample.participants, "rulebooks")
    trades = each_source(trades)
    if not (trades or allow_no_trades):
        remedy = say("Check the folder or the pattern. For the sample, leave the trades out.")
        raise refusal(Code.USAGE, say("The list of trades files is empty."), remedy)
    if participants is None:
        raise refusal(
            Code.USAGE,
            say("Trades cannot be settled without the participants, who decide the VAT."),
            say("Give --participants. 'settle init --trades FILE' starts such a file."),
        )
    if not isinstance(lookups, Mapping | None):
        message = say("Each further input needs its name.")
        raise refusal(Code.USAGE, message, say("Give inputs={{'NAME': file}}."))
    refuse_unknown(lookups or (), [rulebook, *besides])
    opened = {name: open_inputs(given, space, name) for name, given in (lookups or {}).items()}
    for name in (name for name, files in opened.items() if not files):
        message = say("The list of {name} files is empty.", name=name)
        raise refusal(Code.USAGE, message, say("Check the folder or the pattern."))
    opened_trades = open_inputs(trades, space, "trades")
    if not isinstance(participants, InputFile):
        participants = open_input(participants, space, "participants")
    files = Files(
        opened_trades,
        participants,
        open_inputs(events, space, "events"),
        is_sample,
        opened,
    )
    for each in (rulebook, *besides):
        files = with_sample_lookups(each, space, files)
    return files


def with_sample_lookups(rulebook: Rulebook, space: Workspace, files: Files) -> Files:
    named = rulebook.rules.sample.lookups if rulebook.rules.sample and files.is_sample else {}
    invented = {
        name: [open_input(find_file(file, "rulebooks"), space)]
        for name, file in named.items()
        if name not in files.lookups
    }
    return replace(files, lookups=files.lookups | invented)


def manner_of_reading(rulebook: Rulebook) -> object:
    """Equal for two books that make the same `Inputs` of the same files."""
    rules = rulebook.rules
    declared = [rules.inputs.get(name) for name in ("trades", "participants", "events")]
    invented = rules.sample.lookups if rules.sample else {}
    return declared, rules.lookups, invented, rules.layouts, rules.spellings, rules.timezone


def with_sample_parameters(rulebook: Rulebook) -> Rulebook:
    """The sample's invented values, for the parameters that have none of their own."""
    stated = rulebook.rules.sample.parameters if rulebook.rules.sample else {}
    parameters = rulebook.rules.parameters
    filled = {name for name, rule in parameters.items() if rule.value or rule.dated}
    return revised(rulebook, {name: node for name, node in stated.items() if name not in filled})
