"""Writing all lines, sorted, to one Parquet file, from which totals and XML are then read."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path

from settle.core.errors import Code, SettleError, refusal
from settle.core.money import plain
from settle.core.sql import identifier, literal
from settle.expressions.sql import Operand, rounded_sql
from settle.expressions.values import Value
from settle.inputs.columns import default_sql
from settle.inputs.faults import Faults
from settle.rulebook.vocabulary import VAT_RATE_DECIMALS
from settle.settlement.context import Context
from settle.settlement.lines.decisions import Decided
from settle.settlement.lines.fees import Fee
from settle.settlement.lines.records import Heading
from settle.settlement.lines.selection import Selection

_AMOUNT_DIGITS = 18


class LineStore:
    def __init__(
        self,
        context: Context,
        selection: Selection,
        headings: Sequence[Heading],
        decided: Sequence[Decided],
        fees: Sequence[Fee],
    ) -> None:
        self._context = context
        self._selection = selection
        self._rules = context.book.rules
        self._numbers = {heading: number for number, heading in enumerate(headings)}
        self._fees = fees
        # Enumerations keep the rows narrow while they are sorted.
        self._labels = {
            "statement": "INTEGER",
            "charge": _enum(heading.charge for heading in headings),
            "rule": _enum(self._rules.charges),
            "period": _enum(heading.period.label for heading in headings),
            "vat_code": _enum(self._rules.vat_codes),
            "vat_rate": f"DECIMAL(9,{VAT_RATE_DECIMALS})",
        }
        self._amount = f"DECIMAL({_AMOUNT_DIGITS},{self._rules.rounding.line.decimals})"
        self._columns = self._column_types()
        self._sources = [(each, self._source(each)) for each in decided if each.decisions]

    def write(self, path: Path) -> None:
        trades, types = self._rules.trades, self._context.inputs.trades.types
        carried = ", ".join(
            f"t.{identifier(n)}::{kind} AS {identifier(n)}" for n, kind in self._columns.items()
        )
        selects = [
            f"SELECT {', '.join(f'a.{label}' for label in self._labels)}, {carried}, "
            f"{self._amount_of(each)} AS amount, {index} AS _order FROM {source}"
            for index, (each, source) in enumerate(self._sources)
        ]
        selects.append(f"SELECT * FROM {self._fee_table()}")
        hours = [name for name in trades.of_type("hour") if name in self._columns]
        order = ", ".join(map(identifier, ["statement", trades.date, *hours, trades.key, "_order"]))
        # A column that no file had is the same in every row, so it is not dragged through the sort.
        columns = [
            identifier(name)
            if name in self._columns
            else f"{default_sql(column, types)} AS {identifier(name)}"
            for name, column in trades.columns.items()
        ]
        self._context.space.execute(
            f"COPY (SELECT {', '.join([*self._labels, *columns])}, amount FROM "
            f"(SELECT * FROM ({' UNION ALL '.join(selects)}) ORDER BY {order})) "
            f"TO {literal(str(path))} "
            "(FORMAT parquet, WRITE_BLOOM_FILTER false, DICTIONARY_SIZE_LIMIT 4000)"
        )

    def refusal(self) -> SettleError:
        """Find the trades whose amount is empty or too large."""
        trades = self._context.inputs.trades
        faults = Faults(self._context.space, trades.origins)
        for each, source in self._sources:
            faults.find(
                Code.BAD_VALUE,
                f"(SELECT t.* FROM {source} AND TRY({self._amount_of(each)}) IS NULL)",
                lambda key, formula=each.charge.amount: (
                    f"'{formula}' is empty, or overflows {_AMOUNT_DIGITS} digits, for {key}.",
                    "Correct the trade's figures.",
                ),
                identifier(trades.input.key),
            )
        try:
            faults.raise_if_any()
        except SettleError as error:
            return error
        return too_large()

    def _amount_of(self, decided: Decided) -> str:
        answers = {name: f"a._answer{index}" for index, name in enumerate(decided.answers)}
        rounding = self._rules.rounding.line
        exact = self._selection.sql(decided.charge.amount, answers)
        return f"{rounded_sql(Operand(exact), rounding.decimals, rounding.mode)}::{self._amount}"

    def _label_values(self, heading: Heading, rule: str, code: str, rate: Decimal) -> list[object]:
        if rate != round(rate, VAT_RATE_DECIMALS):
            message = f"The rate of {code} comes to {plain(rate)}, which has too many decimals."
            raise refusal(
                Code.WRONG_TYPE, message, "Round it.", self._rules.vat_codes[code].place()
            )
        return [self._numbers[heading], heading.charge, rule, heading.period.label, code, rate]

    def _source(self, decided: Decided) -> str:
        types, participant = self._context.inputs.trades.types, self._rules.trades.participant
        keys = [participant, *decided.inputs]
        columns = {**self._labels, "_period": "INTEGER"}
        columns |= {f"_key{index}": types[name] for index, name in enumerate(keys)}
        for index in range(len(decided.answers)):
            columns[f"_answer{index}"] = _type_of([d.answers[index] for d in decided.decisions])
        periods = {period: index for index, period in enumerate(self._selection.periods)}
        table = self._context.space.table(
            columns,
            (
                [
                    *self._label_values(d.heading, decided.charge.name, d.vat_code, d.rate),
                    *(periods[d.heading.period], d.heading.participant, *d.inputs),
                    *(_listed(answer) for answer in d.answers),
                ]
                for d in decided.decisions
            ),
        )
        same = [f"t.{identifier(n)} IS NOT DISTINCT FROM a._key{i}" for i, n in enumerate(keys)]
        join = f"JOIN {table} a ON d._period = a._period AND {' AND '.join(same)}"
        return self._selection.charged(decided.charge, join)

    def _column_types(self) -> dict[str, str]:
        """The trade columns that vary, widened to hold what the fee lines show in them."""
        table, trades = self._context.inputs.trades, self._rules.trades
        shown: dict[str, list[Value]] = {}
        for line in (line for fee in self._fees for line in fee.lines):
            for name, value in line.shown.items():
                shown.setdefault(name, []).append(value)
        varying = {*table.stored, *shown, trades.key, trades.participant, trades.date}
        if self._context.trades != table.view:
            varying = set(table.types)
        types = {name: kind for name, kind in table.types.items() if name in varying}
        for name, values in shown.items():
            column = trades.columns[name]
            if column.type == "choice":
                types[name] = _enum([*column.values, *map(str, values)])
            elif column.type == "number":
                digits, scale = map(int, types[name].removeprefix("DECIMAL(")[:-1].split(","))
                types[name] = _type_of([Decimal(10**digits - 1).scaleb(-scale), *values])
        return types

    def _fee_table(self) -> str:
        participant = self._rules.trades.participant
        rows = [
            [
                *self._label_values(fee.heading, fee.rule, line.vat_code, line.rate),
                *(
                    fee.heading.participant if n == participant else line.shown.get(n)
                    for n in self._columns
                ),
                line.amount,
            ]
            for fee in self._fees
            for line in fee.lines
        ]
        columns = {**self._labels, **self._columns, "amount": self._amount, "_order": "INTEGER"}
        return self._context.space.table(columns, ([*row, i] for i, row in enumerate(rows)))


def too_large() -> SettleError:
    message = "A formula of the rulebook comes to more digits than can be held exactly."
    return refusal(Code.LIMIT, message, "Check the size and the decimals of what it multiplies.")


def _enum(values: Iterable[str]) -> str:
    return f"ENUM({', '.join(map(literal, sorted(set(values)) or ['-']))})"


def _listed(value: Value) -> object:
    return literal(value).removesuffix("::VARCHAR[]") if isinstance(value, frozenset) else value


def _type_of(values: Sequence[Value]) -> str:
    """The SQL type that holds all of these values exactly."""
    sample = next((value for value in values if value is not None), Decimal(0))
    if not isinstance(sample, Decimal):
        types = {"bool": "BOOLEAN", "date": "DATE", "time": "TIME", "frozenset": "VARCHAR[]"}
        return types.get(type(sample).__name__, "VARCHAR")
    digits = [plain(abs(v)).partition(".") for v in (sample, *values) if isinstance(v, Decimal)]
    scale = max(len(fraction) for _, _, fraction in digits)
    return f"DECIMAL({max(len(whole) for whole, _, _ in digits) + scale},{scale})"
