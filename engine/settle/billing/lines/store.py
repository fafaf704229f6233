"""All the lines as one query, and as one sorted Parquet file from which XML is then read."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from settle.billing.lines.charged import Batch, Charged, Label, shown_by
from settle.billing.lines.hazards import refuse_empty_amounts
from settle.billing.lines.sql_types import amount_type, enum_of, holding_both, largest_of, type_of
from settle.billing.records import Heading
from settle.core.errors import Code, SettleError, refusal
from settle.core.messages import Quantity, say
from settle.core.sql import identifier, literal
from settle.expressions.values import Value
from settle.inputs.columns import default_sql
from settle.rulebook.vocabulary import VAT_RATE_DECIMALS


class LineStore:
    """`numbers` gives the statement for each heading and section that has one."""

    def __init__(self, charged: Charged, numbers: Mapping[tuple[Heading, str], int]) -> None:
        self._charged = charged
        self._context = context = charged.context
        self._trades = context.rulebook.rules.trades
        self._numbers = numbers
        eras = [era.rules for era in context.rulebook.eras]
        # Enumerations keep the rows narrow while they are sorted.
        self._labels = {
            "statement": "INTEGER",
            "charge": enum_of(heading.document for heading, _ in numbers),
            "rule": enum_of(name for rules in eras for name in rules.charges),
            "period": enum_of(heading.period.label for heading, _ in numbers),
            "vat_code": enum_of(name for rules in eras for name in rules.vat_codes),
            "vat_rate": f"DECIMAL(9,{VAT_RATE_DECIMALS})",
        }
        self._fees = [
            (label, line)
            for fee in charged.fees
            for line in fee.lines
            if (label := charged.label(fee, line))[:2] in numbers
        ]
        self._columns = self._column_types()
        self._extras = self._extra_types()
        selects = [self._select(batch, order) for order, batch in enumerate(charged.batches)]
        self._union = " UNION ALL ".join([*selects, f"SELECT * FROM {self._fee_table()}"])

    @property
    def unsorted(self) -> str:
        return f"(SELECT {self._shown()} FROM ({self._union}))"

    def write(self, path: Path) -> None:
        trades = self._trades
        timing = [name for name in trades.timing if name in self._columns]
        within = sorted({name for batch in self._charged.batches for name in batch.charge.apart})
        order = dict.fromkeys(["statement", trades.date, *timing, trades.key, "_order", *within])
        self._context.space.execute(
            f"COPY (SELECT {self._shown()} FROM "
            f"(SELECT * FROM ({self._union}) ORDER BY {', '.join(map(identifier, order))})) "
            f"TO {literal(str(path))} "
            "(FORMAT parquet, WRITE_BLOOM_FILTER false, DICTIONARY_SIZE_LIMIT 4000)"
        )

    def _shown(self) -> str:
        # A column that no file had is the same in every row, so it is not dragged through the sort.
        columns = [
            identifier(name)
            if name in self._columns
            else f"{default_sql(column, self._context.inputs.trades.types)} AS {identifier(name)}"
            for name, column in self._trades.columns.items()
        ]
        return ", ".join([*self._labels, *columns, "amount", *map(identifier, self._extras)])

    def _select(self, batch: Batch, order: int) -> str:
        labels = self._context.space.table(
            {"_case": "INTEGER", **self._labels},
            ([index, *self._label_values(case.label)] for index, case in enumerate(batch.cases)),
        )
        given = batch.columns | {name: sql for name, (sql, _) in batch.extras.items()}
        columns = ", ".join(
            f"({given.get(name, 'NULL')})::{kind} AS {identifier(name)}"
            for name, kind in (self._columns | self._extras).items()
        )
        return (
            f"SELECT {', '.join(f'l.{label}' for label in self._labels)}, {columns}, "
            f"{batch.amount} AS amount, {order} AS _order FROM {batch.tables} "
            f"JOIN {labels} l ON l._case = {batch.alias}._case WHERE {batch.condition}"
        )

    def _label_values(self, label: Label) -> list[object]:
        heading, section, rule, code, rate = label
        if rate != round(rate, VAT_RATE_DECIMALS):
            message = say(
                "The rate of {code} comes to {rate}, which has too many decimals.",
                code=code,
                rate=Quantity(rate),
            )
            at = self._context.rulebook.at(heading.period).rules.vat_codes[code].place()
            raise refusal(Code.WRONG_TYPE, message, say("Round it."), at)
        number = self._numbers[heading, section]
        return [number, heading.document, rule, heading.period.label, code, rate]

    def _column_types(self) -> dict[str, str]:
        """The trade columns that vary, widened to hold what other lines show in them."""
        table, trades = self._context.inputs.trades, self._trades
        shown: dict[str, list[Value]] = {}
        for _, line in self._fees:
            for name, value in line.shown.items():
                shown.setdefault(name, []).append(value)
        for batch in self._charged.batches:
            for name, value in shown_by(batch.charge).items():
                shown.setdefault(name, []).append(value)
            for name in batch.charge.apart:
                shown.setdefault(name, [])
            shown.setdefault(trades.quantity, []).extend(batch.quantities)
        varying = {*table.stored, *shown, trades.key, trades.participant, trades.date}
        if self._context.trades != table.view:
            varying = set(table.types)
        types = {name: kind for name, kind in table.types.items() if name in varying}
        for name, values in shown.items():
            column = trades.columns[name]
            if column.type == "choice":
                types[name] = enum_of([*column.values, *map(str, filter(None, values))])
            elif column.type == "number":
                types[name] = type_of([largest_of(types[name]), *values])
        return types

    def _extra_types(self) -> dict[str, str]:
        types: dict[str, str] = {}
        for batch in self._charged.batches:
            for name, (_, kind) in batch.extras.items():
                known = types.setdefault(name, kind)
                if known != kind:
                    types[name] = holding_both(known, kind)
        return types

    def _fee_table(self) -> str:
        columns = self._columns | self._extras
        rows = (
            [
                *self._label_values(label),
                *(
                    label.heading.participant
                    if n == self._trades.participant
                    else line.shown.get(n)
                    for n in columns
                ),
                line.amount,
                order,
            ]
            for order, (label, line) in enumerate(self._fees, len(self._charged.batches))
        )
        ends = {"amount": amount_type(self._context.rulebook), "_order": "INTEGER"}
        return self._context.space.table(self._labels | columns | ends, rows)


def refuse_unheld(batches: Sequence[Batch]) -> None:
    """Name the trades whose amount is empty or too large."""
    for batch in batches:
        if batch.query:
            refuse_empty_amounts(
                batch.query,
                f"{batch.condition} AND TRY({batch.amount}) IS NULL",
                str(batch.charge.amount),
            )


def too_large() -> SettleError:
    message = say("A formula of the rulebook comes to more digits than can be held exactly.")
    return refusal(
        Code.LIMIT, message, say("Check the size and the decimals of what it multiplies.")
    )
