"""The least that the work could take. Each runs as a process: baselines.py NAME FILE..."""

import sys

# The VAT tables of tr08-rev5, for the countries of the benchmark's participants.
_VAT_CODE = """CASE
    WHEN side = 'OFF' THEN if(country = 'IT', 'A2', 'A6')
    WHEN country = 'CH' THEN 'V5'
    WHEN country <> 'IT' THEN if(taxable = 'yes', 'V4', 'V1')
    ELSE CASE purchase_vat WHEN 'standard' THEN 'V1' WHEN 'reduced' THEN 'V2' ELSE 'V3' END END"""


def floor(trades: str, participants: str) -> None:
    import duckdb

    query = """
        SELECT participant, side, sum(round(quantity * price, 2))
        FROM read_csv(?, types = {quantity: 'DECIMAL(18,3)', price: 'DECIMAL(18,6)'}) t
        JOIN read_csv(?) p USING (participant) GROUP BY ALL"""
    print(len(duckdb.execute(query, [trades, participants]).fetchall()))


def sql(trades: str, participants: str, lines: str) -> None:
    """Check every value, look for repeated ids, sort, write the lines, and total them."""
    import duckdb

    run = duckdb.connect().execute
    run("CREATE TABLE people AS FROM read_csv(?, all_varchar = true)", [participants])
    run("CREATE TYPE name AS ENUM (SELECT participant FROM people ORDER BY 1)")
    # A cast that fails stops the script. One that would round is caught by `is_sound`.
    run(
        r"""CREATE TABLE trades AS SELECT trade_id, participant::name AS participant,
            market::ENUM('MGP', 'MI') AS market, side::ENUM('BID', 'OFF') AS side,
            flow_date::DATE AS flow_date, flow_hour::TINYINT AS flow_hour,
            quantity::DECIMAL(12, 3) AS quantity, price::DECIMAL(15, 6) AS price,
            regexp_full_match(t.quantity, '-?\d+(\.\d{1,3})?')
                AND regexp_full_match(t.price, '-?\d+(\.\d{1,6})?')
                AND t.flow_hour::TINYINT BETWEEN 1 AND 24 AS is_sound
        FROM read_csv(?, all_varchar = true) t""",
        [trades],
    )
    faults = run(
        """SELECT count(*) - count(DISTINCT hash(trade_id)), count(*) FILTER (is_sound IS NOT true
            OR trade_id IS NULL OR participant IS NULL OR market IS NULL OR side IS NULL
            OR flow_date IS NULL) FROM trades"""
    ).fetchone()
    if any(faults):
        sys.exit(f"Repeated ids and bad rows: {faults}")
    run(
        f"""COPY (SELECT t.* EXCLUDE is_sound, {_VAT_CODE} AS vat_code,
            round(quantity * price, 2)::DECIMAL(18, 2) AS amount
        FROM trades t JOIN people p ON t.participant = p.participant::name
        ORDER BY side, t.participant, flow_date, flow_hour, trade_id) TO ? (FORMAT parquet)""",
        [lines],
    )
    totals = "SELECT participant, side, market, vat_code, sum(quantity), sum(amount)"
    print(len(run(f"{totals} FROM read_parquet(?) GROUP BY ALL", [lines]).fetchall()))


def lxml(offers: str) -> None:
    from lxml import etree

    count = 0
    for _, record in etree.iterparse(offers, tag="OfferteOperatori"):
        count += 1
        record.clear()
        while record.getprevious() is not None:
            del record.getparent()[0]
    print(count)


if __name__ == "__main__":
    {"floor": floor, "sql": sql, "lxml": lxml}[sys.argv[1]](*sys.argv[2:])
