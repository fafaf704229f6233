"""`statement`: a participant's payments and documents in a finished run, as a PDF."""

import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from text_unidecode import unidecode

from settle.core.arguments import as_path
from settle.core.errors import Code, Location, Problem, refusal
from settle.core.files import PathLike, digest_of, fingerprint
from settle.core.messages import say
from settle.core.money import exact
from settle.core.workspace import Progress, workspace
from settle.outputs.dossiers import Dossier, Dossiers
from settle.outputs.folder import MANIFEST, staged, write_file
from settle.outputs.tabular import rows_to_csv
from settle.reports.statement.pdf import StatementSetter, respelt_names, to_pdf

_AT_ONCE = 4


@dataclass(frozen=True, slots=True, kw_only=True)
class Statements:
    """The statements that were written. `files` has each participant's PDF."""

    files: dict[str, Path]
    warnings: tuple[Problem, ...]


@exact
def statement(
    folder: PathLike,
    *,
    out: PathLike,
    participant: str | None = None,
    language: str = "en",
    progress: Progress | None = None,
) -> Statements:
    """Write one participant's statement to the file `out`, or everyone's into the folder `out`."""
    target = Path(out)
    if participant is None and target.suffix.lower() == ".pdf":
        message = say("A statement is for one participant, and none is named.")
        raise refusal(Code.USAGE, message, say("Give --participant, or a folder for everyone's."))
    dossiers = Dossiers(as_path(folder, "folder"))
    setter = StatementSetter(dossiers, language)
    with workspace(progress) as space:
        found = dossiers.read(space, None if participant is None else str(participant))
    warnings = tuple(_warnings(dossiers, setter, found, Location(str(folder))))
    if participant is not None:
        write_file(target, to_pdf(setter.content(found[0])))
        return Statements(files={found[0].participant: target}, warnings=warnings)

    names = {each.participant: _file_name(each.participant) for each in found}
    with staged(target) as staging, ThreadPoolExecutor(_AT_ONCE) as threads:
        for start in range(0, len(found), _AT_ONCE * 4):
            space.announce(
                say("Writing the statements: {done} of {count}", done=start, count=len(found))
            )
            some = found[start : start + _AT_ONCE * 4]
            for each, pdf in zip(some, threads.map(to_pdf, map(setter.content, some)), strict=True):
                staging.write(names[each.participant], pdf)
        index = [
            (each.participant, details["name"], details.get("email", ""), names[each.participant])
            for each in found
            for details in [each.details_on()]
        ]
        staging.write(
            "statements.csv", rows_to_csv(("participant", "name", "email", "file"), index)
        )
        run = digest_of(Path(folder, MANIFEST))
        staging.seal({"command": "statement", "run": run, "options": {"language": language}})
        staging.publish()
    return Statements(files={n: target / file for n, file in names.items()}, warnings=warnings)


def _file_name(participant: str) -> str:
    """Safe on any system, and distinct for names that look alike."""
    readable = re.sub(r"[^a-z0-9]+", "-", unidecode(participant).lower())[:40].strip("-")
    return f"statement-{readable}-{fingerprint(participant)[:8]}.pdf"


def _warnings(
    dossiers: Dossiers, setter: StatementSetter, found: list[Dossier], at: Location
) -> list[Problem]:
    warnings = []
    if dossiers.is_older:
        message = say("This older folder has no names, addresses or accounts of participants.")
        remedy = say("To have them on the statement, run again into a new folder.")
        warnings.append(Problem(Code.STATEMENT, message, remedy, at, warning=True))
    if "iban" not in dossiers.facts["operator"] and any(
        setter.payments(each).asks_for_a_transfer for each in found
    ):
        message = say(
            "The operator's account is not known, so the statement cannot say where to pay."
        )
        remedy = say(
            "Give it in your revision of the rulebook, and run again: as the account of its bank "
            "files or, if it writes none, as 'operator: {{iban: ...}}'."
        )
        warnings.append(Problem(Code.STATEMENT, message, remedy, at, warning=True))
    return [*warnings, *respelt_names(found, at)]
