"""`diff`: say what differs between two rulebooks over the same trades, or two runs, and why."""

from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path

from settle.commands.diff_session import diff_session
from settle.core.arguments import DateLike
from settle.core.errors import Code, refusal
from settle.core.files import PathLike
from settle.core.messages import say
from settle.core.money import exact
from settle.core.workspace import Progress
from settle.diffs.measures import read_rates
from settle.diffs.recall import recalling_workspace
from settle.diffs.records import Diff
from settle.inputs.reading import Reading
from settle.inputs.sources import TableSource, TableSources, each_source
from settle.rulebook.sources import shipped_ids


@exact
def diff(
    a: PathLike,
    b: PathLike,
    *,
    trades: TableSources | None = None,
    participants: TableSource | None = None,
    events: TableSources = (),
    as_of: DateLike | None = None,
    reading: Reading | None = None,
    progress: Progress | None = None,
    inputs: Mapping[str, TableSources] | None = None,
    cost_of_capital: Decimal | str | None = None,
    guarantee_cost: Decimal | str | None = None,
    as_if_in_force: bool = False,
) -> Diff:
    """Compare two rulebooks over `trades`, or over A's sample. Or compare two run folders."""
    folders = [each for each in (a, b) if _is_folder(each)]
    if len(folders) == 1:
        other = b if folders[0] is a else a
        message = say("{folder} is a folder, and {other} is not.", folder=folders[0], other=other)
        if Path(other).is_dir():
            message = say(
                "{other} names both a rulebook and a folder. For the folder, write {other}/.",
                other=other,
            )
        raise refusal(Code.USAGE, message, say("Compare two rulebooks, or two run folders."))
    if folders:
        from settle.diffs.folders import compare_folders

        if trades is not None or each_source(events) or inputs or as_of:
            message = say("Run folders are compared as they are, on their own inputs.")
            raise refusal(
                Code.USAGE, message, say("Leave out --trades, --events, --input and --as-of.")
            )
        if as_if_in_force:
            remedy = say("Leave out --as-if-in-force, or compare the two rulebooks.")
            raise refusal(Code.USAGE, say("Run folders are compared as they were settled."), remedy)
        rates = read_rates(cost_of_capital, guarantee_cost)
        with recalling_workspace(progress) as space:
            return compare_folders(space, Path(a), Path(b), participants, rates)
    with diff_session(
        trades=trades,
        participants=participants,
        inputs=inputs,
        events=events,
        as_of=as_of,
        reading=reading,
    ) as session:
        return session.diff(
            a,
            b,
            cost_of_capital=cost_of_capital,
            guarantee_cost=guarantee_cost,
            progress=progress,
            as_if_in_force=as_if_in_force,
        )


def _is_folder(name: PathLike) -> bool:
    """A rulebook wins over a folder of its name, unless the name ends in a slash."""
    text = str(name)
    try:
        is_file = any(Path(text + suffix).is_file() for suffix in (".yaml", ".yml"))
        return Path(text).is_dir() and not (is_file or text in shipped_ids())
    except (OSError, ValueError):
        return False
