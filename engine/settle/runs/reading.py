"""Reading the opened files of a run under its rulebook."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from settle.clearing.observations.reading import read_events
from settle.core.errors import Code, Problem, refusal
from settle.core.messages import Listed, say
from settle.core.sql import identifier
from settle.core.workspace import Workspace
from settle.inputs.bundle import Files, Inputs, with_sample_lookups
from settle.inputs.lookups import read_lookups
from settle.inputs.participants import read_participants
from settle.inputs.reader import Reader
from settle.inputs.reading import Reading
from settle.rulebook.rulebook import Rulebook


def read_inputs(
    rulebook: Rulebook,
    space: Workspace,
    files: Files,
    as_of: date | None,
    reading: Reading,
    besides: Sequence[Rulebook] = (),
) -> Inputs:
    """`besides` are rulebooks that read the same files, whose columns and lookups are expected."""
    files = with_sample_lookups(rulebook, space, files)
    reader = Reader(rulebook, space, reading, beside=besides, opened=files.by_role)
    own = replace(reader, reading=files.participants.reading or reading)
    participants = read_participants(own, files.participants)
    trades = reader.read("trades", files.trades, participants.records)
    column = identifier(trades.input.date)
    days = [day for (day,) in space.rows(f"SELECT DISTINCT {column} FROM {trades.view} ORDER BY 1")]
    if days:
        rulebook.refuse_earlier(days[0])
    elif files.trades:
        message = say(
            "There are no trades in {files}.", files=Listed(file.name for file in files.trades)
        )
        remedy = say("If there should be, check the export, or the filter that made it.")
        reader.warnings.append(Problem(Code.READ_AS, message, remedy, warning=True))
    first = rulebook.on(days[0]).rules if days else rulebook.rules
    if days and first.published and days[0] < first.published:
        message = say(
            "Trades start on {day}, before {rulebook} was published on {published}.",
            day=days[0],
            rulebook=first.id,
            published=first.published,
        )
        remedy = say("Check that this revision is the one that applies to them.")
        reader.warnings.append(Problem(Code.OLD_TRADES, message, remedy, warning=True))
    lookups = read_lookups(reader, files.lookups, participants.records)
    events = read_events(reader, files.events, participants.records) if files.events else None
    if events is not None and as_of is None:
        if not events:
            message = say("There are no events, so nothing says which day it is.")
            raise refusal(Code.USAGE, message, say("Give --as-of."))
        as_of = max(event.date for event in events)
        message = say("Events are replayed up to {day}, the day of the last one.", day=as_of)
        remedy = say("Give --as-of for another.")
        reader.warnings.append(Problem(Code.READ_AS, message, remedy, warning=True))
    return Inputs(files, trades, days, participants, events, as_of, tuple(reader.warnings), lookups)
