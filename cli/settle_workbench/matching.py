"""The matches of columns that are kept, in a file that the command line can use too."""

from collections.abc import Mapping
from pathlib import Path

import settle
from settle_workbench.folder import Folder

MATCHES = "settle-columns.csv"


def matches_file(folder: Folder) -> Path | None:
    return Path(MATCHES) if folder.holds(Path(MATCHES)) and Path(MATCHES).is_file() else None


def keep_matches(folder: Folder, role: str, matches: Mapping[str, str]) -> None:
    file = matches_file(folder)
    digest = folder.read(MATCHES)[1] if file else ""
    kept = dict(settle.Reading(columns=file).matches)
    # Of two spellings of one header the later holds, so the new matches go last.
    kept[role] = {h: c for h, c in kept.get(role, {}).items() if h not in matches} | dict(matches)
    rows = [
        settle.ColumnMatch(input=name, header=header, column=column)
        for name, own in kept.items()
        for header, column in own.items()
    ]
    text = settle.render(rows, "csv", of=settle.ColumnMatch).decode("utf-8-sig")
    folder.save(MATCHES, text.replace("\r\n", "\n"), digest)
