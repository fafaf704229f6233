"""Several small CSV files with the same header, loaded as one.

They are copied into one file. Given a list of them, DuckDB would silently drop the rows that follow
a quote that is never closed.
"""

from collections.abc import Sequence

import duckdb

from settle.core.messages import say
from settle.core.sql import literal
from settle.core.workspace import Workspace, csv_source
from settle.inputs.delimited import Delimited
from settle.inputs.faults import Origin
from settle.inputs.plain import PlainTyper
from settle.inputs.raw import RawTable, load_columns, wanted

# A file and its index among the input's origins.
Numbered = tuple[int, Delimited]

# Fills the row that comes before each file's own.
_MARK = "\x1e"


def joint_table(space: Workspace, files: Sequence[Numbered], plain: PlainTyper) -> RawTable | None:
    """None if their rows cannot be told apart in this way."""
    _, first = files[0]
    header, is_point, doing = (
        first.header,
        first.separator == ",",
        say("Reading {file}", file=first.member.shown),
    )
    read = _loaded(space, [file for _, file in files], doing)
    if not read:
        return None
    is_mark = f"c{wanted(header)[0]} = {literal(_MARK)}"
    marks = [row for (row,) in space.rows(f"SELECT rowid FROM {read} WHERE {is_mark} ORDER BY 1")]
    if len(marks) != len(files):
        space.execute(f"DROP TABLE {read}")
        return None
    starts = f"(SELECT unnest({[index for index, _ in files]}) AS _file, unnest({marks}) AS _mark)"
    rows = (
        "(SELECT _file, _at - _mark - 1 AS _row, r.* EXCLUDE (_at) "
        f"FROM (SELECT rowid AS _at, * FROM {read}) r ASOF JOIN {starts} ON _at >= _mark "
        "WHERE _at > _mark)"
    )
    typed = plain.typed(space, rows, header, is_point, doing, "_file", "_row")
    table = typed or space.name("raw")
    if not typed:
        space.execute(f"CREATE TABLE {table} AS FROM {rows}")
    space.execute(f"DROP TABLE {read}")
    # Whatever needs a line is said when its file is read alone.
    nowhere = Origin(first.member.shown, lambda _: {})
    return RawTable(table, header, nowhere, is_point, is_typed=bool(typed), is_joint=True)


def _loaded(space: Workspace, files: Sequence[Delimited], doing: str) -> str:
    header, separator, line = files[0].header, files[0].separator, files[0].header_line
    end = line[len(line.rstrip("\r\n")) :] or "\n"
    path, mark = space.file(".csv"), separator.join([_MARK] * header.width) + end
    with path.open("w", encoding="utf-8", newline="") as joined:
        # The first stands for the header.
        joined.write(mark)
        for file in files:
            body = file.body()
            joined.writelines([mark, body, "" if body.endswith(end) or not body else end])
    try:
        return load_columns(space, csv_source(path, header.width, separator), header, doing)
    except duckdb.InvalidInputException:
        return ""
    finally:
        path.unlink()
