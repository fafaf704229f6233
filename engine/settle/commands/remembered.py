"""The rulebook and participants of a run: those that are given, or else its ledger's own."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from settle.core.errors import Code, Location, refusal
from settle.core.files import PathLike
from settle.core.messages import say
from settle.core.workspace import Workspace
from settle.inputs.unpack import InputFile
from settle.rulebook.load import load
from settle.rulebook.rulebook import Rulebook


@dataclass(frozen=True, slots=True)
class Remembered:
    """What a run goes on with. A ledger `is_sample` if it holds nothing but the sample."""

    rulebook: Rulebook
    participants: InputFile | None = None
    is_sample: bool = False


def remembered(
    rulebook: PathLike | None, settings: Mapping[str, str], ledger: Path | None, space: Workspace
) -> Remembered:
    loaded = None if rulebook is None else load(rulebook, settings)
    if ledger is not None and ledger.is_file():
        from settle.ledger.sources import kept_participants, kept_rulebook, latest_sources
        from settle.ledger.store import any_ledger

        with any_ledger(ledger, loaded.rules.book if loaded else "") as opened:
            if opened.format >= 3 and (sources := latest_sources(opened)):
                is_sample = not opened.value("SELECT 1 FROM runs WHERE NOT used_sample")
                return Remembered(
                    loaded or kept_rulebook(opened, sources, space, settings),
                    kept_participants(opened, sources, space),
                    is_sample,
                )
    if loaded:
        return Remembered(loaded)
    if ledger is None:
        raise refusal(Code.USAGE, say("A run needs a rulebook."), say("Give --rulebook."))
    message = say("There is no such ledger, so there is no rulebook to go on with.")
    remedy = say("Check its name and folder. To start one, give --rulebook and --participants.")
    if ledger.is_file():
        message = say("This ledger keeps no rulebook yet.")
        remedy = say("Give --rulebook and --participants once. It keeps them from then on.")
    raise refusal(Code.LEDGER, message, remedy, Location(str(ledger)))
