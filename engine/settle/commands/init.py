"""`init`: starting a revision, or a participants file."""

import json
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from settle.core.files import PathLike, Paths, each_path
from settle.core.sql import identifier
from settle.core.workspace import workspace
from settle.inputs.reader import Reader
from settle.inputs.reading import Reading
from settle.inputs.unpack import open_input
from settle.outputs.folder import write_file
from settle.outputs.tabular import rows_to_csv
from settle.rulebook.load import load
from settle.rulebook.schema import editor_schema
from settle.rulebook.sources import find_rulebook, shipped_ids

SCHEMA = "rulebook.schema.json"


def start_revision(
    file: PathLike, *, extends: PathLike, parameters: Mapping[str, str] | None = None
) -> Path:
    """Write a revision that sets `parameters`, and beside it the schema that editors use."""
    path, parameters = Path(file), parameters or {}
    path = path if path.suffix in (".yaml", ".yml") else path.with_name(f"{path.name}.yaml")
    book = load(extends, parameters)
    base = str(extends)
    if base not in shipped_ids():
        base = Path(os.path.relpath(find_rulebook(extends), path.parent)).as_posix()
    identity = re.sub(r"[^\w.%+-]+", "-", path.stem).strip("-.%+")[:80] or "revision"
    lines = [
        f"# yaml-language-server: $schema={SCHEMA}",
        "format: 1",
        f"id: {_scalar(identity)}",
        f"title: {_scalar(f'A revision of {book.rules.id}')}",
        f"extends: {_scalar(base)}",
        "",
        "# State only what changes. 'settle show' lists every rule that can.",
        "parameters:",
        *(
            f"  {name}: {value if value.startswith('[') else _scalar(value)}"
            for name, value in parameters.items()
        ),
        *(
            f"  # {name}: {parameter}"
            for name, parameter in book.parameters.items()
            if name not in parameters and parameter.plain is not None
        ),
    ]
    write_file(path, "\n".join([*lines, ""]).encode())
    if not (path.parent / SCHEMA).exists():
        write_file(path.parent / SCHEMA, schema_text().encode())
    return path


def schema_text() -> str:
    return json.dumps(editor_schema(), indent=1) + "\n"


def start_participants(
    file: PathLike,
    *,
    trades: Paths,
    rulebook: PathLike | None = None,
    reading: Reading | None = None,
) -> Path:
    """Write a row for each participant in `trades`. What must not be guessed is left empty.

    `rulebook` is needed only for trades that no shipped rulebook can read.
    """
    if rulebook is not None:
        book = load(rulebook)
    else:
        book = max(map(load, shipped_ids()), key=lambda each: len(each.rules.layouts))
    rules, name = book.rules, book.rules.trades.participant
    # Only the one column is read, so that a fault elsewhere in the trades does not get in the way.
    names_only = replace(
        rules.trades,
        key="",
        date="",
        columns={name: replace(rules.trades.columns[name], type="text")},
    )
    layouts = {
        key: replace(layout, columns={name: layout.columns[name]}, intervals=None)
        for key, layout in rules.layouts.items()
        if name in layout.columns
    }
    narrowed = replace(book, rules=replace(rules, inputs={"trades": names_only}, layouts=layouts))
    with workspace() as space:
        files = [open_input(each, space) for each in each_path(trades)]
        table = Reader(narrowed, space, reading or Reading()).read("trades", files)
        found = space.rows(f"SELECT DISTINCT {identifier(name)} FROM {table.view} ORDER BY 1")
    columns = rules.participants.columns.values()
    rows = [
        [participant if c.name in (rules.participants.key, "name") else c.default for c in columns]
        for (participant,) in found
    ]
    write_file(Path(file), rows_to_csv([column.name for column in columns], rows).encode())
    return Path(file)


def _scalar(text: str) -> str:
    return (
        text
        if re.fullmatch(r"\w([\w .%/+-]*[\w%])?", text)
        else json.dumps(text, ensure_ascii=False)
    )
