"""`sweep`: one parameter at several values."""

from collections.abc import Mapping, Sequence

from settle.commands.diff_session import diff_session
from settle.core.arguments import DateLike, ParameterValue
from settle.core.files import PathLike
from settle.core.money import exact
from settle.core.workspace import Progress
from settle.diffs.records import Sweep
from settle.inputs.reading import Reading
from settle.inputs.sources import TableSource, TableSources


@exact
def sweep(
    rulebook: PathLike,
    parameter: str,
    values: Sequence[ParameterValue],
    *,
    trades: TableSources | None = None,
    participants: TableSource | None = None,
    inputs: Mapping[str, TableSources] | None = None,
    events: TableSources = (),
    as_of: DateLike | None = None,
    reading: Reading | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Each participant's net at each of `values`, which are written as in a rulebook."""
    with diff_session(
        trades=trades,
        participants=participants,
        inputs=inputs,
        events=events,
        as_of=as_of,
        reading=reading,
    ) as session:
        return session.sweep(rulebook, parameter, values, progress=progress)
