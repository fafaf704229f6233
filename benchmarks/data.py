"""Invented inputs of a national size. They come from hashes, so every run gets the same."""

import zipfile
from pathlib import Path

import duckdb

PARTICIPANTS = 300
# A few participants make most of the trades, as on the real market.
_SKEWED = f"(pow(hash(i, 1) % 100000 / 100000, 2) * {PARTICIPANTS})::INT % {PARTICIPANTS}"


def _copy(query: str, path: Path) -> Path:
    with duckdb.connect() as connection:
        connection.execute("SET enable_progress_bar = false")
        connection.execute(f"COPY ({query}) TO ?", [str(path)])
    return path


def _name(number: str) -> str:
    return f"'OPERATORE ' || lpad(({number})::VARCHAR, 3, '0') || ' SPA'"


def participants(folder: Path) -> Path:
    return _copy(
        f"""SELECT {_name("i")} AS participant, participant AS name,
            ['IT', 'IT', 'IT', 'IT', 'IT', 'IT', 'IT', 'DE', 'FR', 'CH'][1 + i % 10] AS country,
            if(i % 20 = 8, 'no', 'yes') AS taxable,
            ['standard', 'reduced', 'exporter'][1 + i % 3] AS purchase_vat
        FROM range({PARTICIPANTS}) rows(i)""",
        folder / "participants.csv",
    )


def trades(folder: Path, count: int, days: int = 31) -> Path:
    return _copy(
        f"""SELECT (995896000000000 + i * 7919 % 100000007)::VARCHAR AS trade_id,
            {_name(_SKEWED)} AS participant,
            ['MGP', 'MGP', 'MGP', 'MI'][1 + (hash(i, 2) % 4)::INT] AS market,
            ['BID', 'OFF'][1 + (hash(i, 3) % 2)::INT] AS side,
            DATE '2024-12-31' - {days - 1} + (i * {days} // {count})::INT AS flow_date,
            1 + hash(i, 4) % 24 AS flow_hour,
            (1 + hash(i, 5) % 40000)::DECIMAL(9, 0) * 0.001 AS quantity,
            (6000 + hash(i, 6) % 12000)::DECIMAL(9, 0) * 0.01 AS price
        FROM range({count}) rows(i)""",
        folder / f"trades-{count}-{days}.csv",
    )


def in_pieces(table: Path, count: int) -> Path:
    """A zip of so many files, among which the table's rows are dealt out."""
    header, *rows = table.read_text("utf-8").splitlines(keepends=True)
    path = table.with_suffix(".zip")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(count):
            archive.writestr(f"{number}.csv", "".join([header, *rows[number::count]]))
    return path


def auction(folder: Path, count: int) -> list[str]:
    """The input options of `settle auction`, with every check in use."""
    files = {
        "orders": f"""SELECT 'O' || i AS order_id, {_name(_SKEWED)} AS participant,
            ['base', 'peak'][1 + (hash(i, 2) % 2)::INT] AS product,
            ['BID', 'OFF'][1 + (hash(i, 3) % 2)::INT] AS side,
            (1 + hash(i, 5) % 20000)::DECIMAL(9, 0) * 0.001 AS quantity,
            (3000 + hash(i, 6) % 3000)::DECIMAL(9, 0) * 0.01 AS price,
            TIMESTAMP '2016-07-04 10:00' + to_seconds((hash(i, 7) % 86400)::INT) AS received_at
            FROM range({count}) rows(i)""",
        "guarantees": f"""SELECT {_name("i")} AS participant, 3000000 AS financial,
            400000 AS cct, 4000000 AS terna FROM range({PARTICIPANTS}) rows(i)""",
        "accounts": f"""SELECT 'A' || i AS account, {_name("i // 2")} AS participant,
            ['injection', 'withdrawal'][1 + i % 2] AS type, 2000 AS buy_margin,
            2000 AS sell_margin FROM range({2 * PARTICIPANTS}) rows(i)""",
    }
    return [f"--{name}={_copy(query, folder / f'{name}.csv')}" for name, query in files.items()]
