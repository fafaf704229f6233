"""`init`: starting a revision, or a participants file."""

import json
import re
from pathlib import Path

from settle.core.arguments import ParameterValues, as_parameters
from settle.core.errors import Code, refusal
from settle.core.files import PathLike, path_from
from settle.core.messages import say
from settle.core.workspace import workspace
from settle.inputs.participants import participants_named
from settle.inputs.reading import Reading
from settle.inputs.sources import TableSources, each_source
from settle.outputs.folder import write_file
from settle.outputs.tabular import rows_to_csv
from settle.rulebook.load import load
from settle.rulebook.schema import editor_schema
from settle.rulebook.sources import find_rulebook, shipped_ids

SCHEMA = "rulebook.schema.json"


def start_revision(
    file: PathLike, *, extends: PathLike, parameters: ParameterValues | None = None
) -> Path:
    """Write a revision that sets `parameters`, and beside it the schema that editors use."""
    path, parameters = Path(file), as_parameters(parameters)
    path = path if path.suffix in (".yaml", ".yml") else path.with_name(f"{path.name}.yaml")
    rulebook = load(extends, parameters)
    base = str(extends)
    if base not in shipped_ids():
        base = path_from(path.parent, find_rulebook(extends))
    identity = re.sub(r"[^\w.%+-]+", "-", path.stem).strip("-.%+")[:80] or "revision"
    lines = [
        f"# yaml-language-server: $schema={SCHEMA}",
        "format: 1",
        f"id: {_scalar(identity)}",
        f"title: {_scalar(f'A revision of {rulebook.rules.id}')}",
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
            for name, parameter in rulebook.parameters.items()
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
    trades: TableSources,
    rulebook: PathLike | None = None,
    reading: Reading | None = None,
) -> Path:
    """Write a row for each participant in `trades`. What must not be guessed is left empty.

    `rulebook` is needed only for trades that no shipped rulebook can read.
    """
    if not (sources := each_source(trades)):
        message = say("The list of trades files is empty.")
        raise refusal(Code.USAGE, message, say("Check the folder or the pattern."))
    if rulebook is not None:
        loaded = load(rulebook)
    else:
        loaded = max(map(load, shipped_ids()), key=lambda each: len(each.rules.layouts))
    rules = loaded.rules
    with workspace() as space:
        found = participants_named(loaded, space, sources, reading or Reading())
    columns = rules.participants.columns.values()
    rows = [
        [participant if c.name in (rules.participants.key, "name") else c.default for c in columns]
        for participant in found
    ]
    write_file(Path(file), rows_to_csv([column.name for column in columns], rows).encode())
    return Path(file)


def _scalar(text: str) -> str:
    return (
        text
        if re.fullmatch(r"\w([\w .%/+-]*[\w%])?", text)
        else json.dumps(text, ensure_ascii=False)
    )
