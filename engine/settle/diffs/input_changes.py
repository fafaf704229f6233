"""The rows that differ between two versions of an input, found in DuckDB."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from settle.billing.lines.build import lines_source
from settle.core.sql import identifier
from settle.core.workspace import Workspace
from settle.diffs.records import InputChange, InputCount, SettingChange
from settle.expressions.values import written

# So many rows of each input are listed. All are counted.
LISTED = 200


@dataclass(frozen=True, slots=True)
class Differences:
    """How two versions of an input differ, with the first rows and everyone concerned."""

    count: InputCount
    listed: list[InputChange]
    participants: set[str]

    def __bool__(self) -> bool:
        return bool(self.listed)


def differences(
    space: Workspace, name: str, files: tuple[Path, Path], key: Sequence[str], owner: str = ""
) -> Differences:
    """Rows are paired by `key`, and compared in the columns that both files have."""
    sources = [lines_source(file) for file in files]
    a, b = ({row[0]: row[1] for row in space.rows(f"DESCRIBE SELECT * FROM {s}")} for s in sources)
    shared = [column for column in b if column in a]
    # Numbers are equal whatever their decimals. Anything else that changed its type is text.
    casts = {
        c: "" if a[c].partition("(")[0] == b[c].partition("(")[0] else "::VARCHAR" for c in shared
    }
    columns = ", ".join(f"{identifier(c)}{casts[c]} AS {identifier(c)}" for c in shared)
    old, new = (f"SELECT {columns} FROM {source}" for source in sources)
    keys = [column for column in key if column in shared] or shared
    same = " AND ".join(f"a.{c} IS NOT DISTINCT FROM b.{c}" for c in map(identifier, keys))
    table = space.name("differences")
    # Equal rows are set aside first, as an id may come again in another period.
    space.execute(
        f"CREATE TABLE {table} AS SELECT "
        + "".join(f"{s}.{identifier(c)} AS {s}{i}, " for s in "ab" for i, c in enumerate(shared))
        + "CASE WHEN a._in IS NULL THEN 'added' WHEN b._in IS NULL THEN 'removed' "
        f"ELSE 'changed' END AS change FROM (SELECT *, 1 AS _in FROM ({old} EXCEPT {new})) a "
        f"FULL JOIN (SELECT *, 1 AS _in FROM ({new} EXCEPT {old})) b ON {same}"
    )
    counts = dict(space.rows(f"SELECT change, count(*) FROM {table} GROUP BY 1"))
    order = ", ".join(f"coalesce(b{i}, a{i})" for i in map(shared.index, [*keys, *shared]))
    listed = []
    for *values, change in space.rows(f"SELECT * FROM {table} ORDER BY {order} LIMIT {LISTED}"):
        texts = ["" if value is None else written(value) for value in values]
        x, y = (dict(zip(shared, texts[i:], strict=False)) for i in (0, len(shared)))
        row = x if change == "removed" else y
        listed.append(
            InputChange(
                input=name,
                key=" ".join(filter(None, (row[column] for column in keys))),
                participant=row.get(owner, ""),
                change=change,
                settings=tuple(
                    SettingChange(key=column, a=x[column], b=y[column])
                    for column in shared
                    if x[column] != y[column] and column not in keys
                ),
            )
        )
    owners = []
    if owner in shared:
        index = shared.index(owner)
        owners = space.rows(f"SELECT a{index} FROM {table} UNION SELECT b{index} FROM {table}")
    count = InputCount(
        input=name, **{each: counts.get(each, 0) for each in ("added", "removed", "changed")}
    )
    return Differences(count, listed, {each for (each,) in owners if each})
