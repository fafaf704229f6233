"""The lookups that a ledger keeps, as it charges kept trades again in later runs."""

from dataclasses import replace

from settle.core.sql import identifier, literal
from settle.core.workspace import Workspace
from settle.inputs.bundle import Inputs
from settle.inputs.reader import Reader
from settle.inputs.reading import Reading
from settle.inputs.table import InputTable, LookupTable, key_sql
from settle.ledger.store import Ledger
from settle.rulebook.rulebook import Rulebook


def with_kept_lookups(
    rulebook: Rulebook, space: Workspace, inputs: Inputs, ledger: Ledger
) -> Inputs:
    """A row that is given replaces the kept one of its key."""
    lookups = dict(inputs.lookups)
    for name, parquet in ledger.rows("SELECT name, parquet FROM lookups WHERE book = :book"):
        if rule := rulebook.rules.lookups.get(name):
            given = lookups.get(name)
            if given is None:
                reader = Reader(rulebook, space, Reading())
                read = reader.read_as(rule.as_input, [], inputs.participants.records)
                given = LookupTable(
                    read.view, read.input, read.types, read.stored, read.origins, rule
                )
            assert isinstance(given, LookupTable)
            lookups[name] = _merged(space, given, parquet)
    return replace(inputs, lookups=lookups)


def _merged(space: Workspace, given: LookupTable, parquet: bytes) -> InputTable:
    path = space.file(".parquet")
    path.write_bytes(parquet)
    source = f"read_parquet({literal(str(path))}, hive_partitioning = false)"
    if not set(given.input.columns) <= {row[0] for row in space.rows(f"DESCRIBE FROM {source}")}:
        # The rulebook now reads other columns, so only what is given can serve.
        return given
    typed = [(identifier(name), given.types[name]) for name in given.input.columns]
    columns = ", ".join(f"TRY_CAST({name} AS {kind}) AS {name}" for name, kind in typed)
    fits = " AND ".join(
        f"({name} IS NULL) = (TRY_CAST({name} AS {kind}) IS NULL)" for name, kind in typed
    )
    view, key = space.name("lookup"), ", ".join(key_sql(given.rule))
    space.execute(
        f"CREATE TABLE {view} AS SELECT * FROM (SELECT * FROM {given.view} UNION ALL "
        f"SELECT 0, -1, {columns} FROM (FROM {source} WHERE {fits})) "
        f"QUALIFY row_number() OVER (PARTITION BY {key} ORDER BY _row DESC) = 1"
    )
    return replace(given, view=view, stored=frozenset(given.input.columns))


def keep_lookups(space: Workspace, inputs: Inputs, ledger: Ledger) -> None:
    for name in sorted(inputs.files.lookups.keys() & inputs.lookups.keys()):
        path = space.file(".parquet")
        space.execute(
            f"COPY (SELECT * EXCLUDE (_file, _row) FROM {inputs.lookups[name].view}) "
            f"TO {literal(str(path))} (FORMAT parquet, COMPRESSION zstd)"
        )
        ledger.insert("lookups", [(ledger.book, name, path.read_bytes())], "REPLACE")
