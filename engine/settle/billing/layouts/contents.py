"""What a template can show of a document. `rulebook.checks.templates` gives the types."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal

from settle.billing.documents.document import VatLine
from settle.billing.records import Line, Subtotal
from settle.core.money import total
from settle.expressions.values import Value
from settle.rulebook.facts import Facts
from settle.rulebook.rulebook import Rulebook

Row = dict[str, Value]


class Contents:
    """`values` are the document's dates, its parties and its own names, all but the sums."""

    def __init__(
        self,
        rulebook: Rulebook,
        values: Mapping[str, Value],
        vat_lines: Sequence[VatLine],
        subtotals: Sequence[Subtotal],
        first_tax_points: Mapping[str, date] | None = None,
        paid_elsewhere: Decimal = Decimal(0),
    ) -> None:
        self._first_tax_points = first_tax_points or {}
        self._rulebook = rulebook
        self._values = values
        self._vat_lines = vat_lines
        self._subtotals = subtotals
        self._codes: dict[tuple[str, Decimal], Row] = {}
        taxable, vat = total(v.taxable for v in vat_lines), total(v.vat for v in vat_lines)
        texts = (str(self._code(v.vat_code, v.rate)["text"] or "") for v in vat_lines)
        sums: Row = {
            "currency": rulebook.rules.currency,
            "vat_text": "; ".join(dict.fromkeys(texts)),
            "quantity": total(line.quantity for line in vat_lines),
            "taxable": taxable,
            "vat": vat,
            "total": taxable + vat,
            "payable": taxable + vat - paid_elsewhere,
        }
        self.facts = Facts(rulebook, values, prefixed("document.", sums))

    def rows(self, lines: Iterable[Line]) -> dict[str, list[Row]]:
        """For each thing that a template can repeat for, the values of every repeat."""
        rows = {
            "vat": map(self._vat_row, self._vat_lines),
            "subtotal": map(self._subtotal_row, self._subtotals),
            "line": (self._line_row(line, place) for place, line in enumerate(lines, 1)),
        }
        return {each: [prefixed(f"{each}.", row) for row in rows[each]] for each in rows}

    def _vat_row(self, line: VatLine) -> Row:
        return self._code(line.vat_code, line.rate) | {
            "quantity": line.quantity,
            "taxable": line.taxable,
            "amount": line.vat,
            "total": line.taxable + line.vat,
        }

    def _subtotal_row(self, subtotal: Subtotal) -> Row:
        columns = self._rulebook.rules.subtotals_by
        return {
            **prefixed("vat_", self._code(subtotal.vat_code, subtotal.rate)),
            **dict.fromkeys(columns),
            **dict(zip(columns, subtotal.group, strict=False)),
            "quantity": subtotal.quantity,
            "taxable": subtotal.taxable,
        }

    def _line_row(self, line: Line, position: int) -> Row:
        rules = self._rulebook.rules
        return {
            **prefixed("vat_", self._code(line.vat_code, line.rate)),
            "position": Decimal(position),
            **dict.fromkeys(rules.trades.columns),
            rules.trades.participant: self._values[rules.participants.key],
            **line.shown,
            "amount": line.amount,
        }

    def _code(self, code: str, rate: Decimal) -> Row:
        """What the rulebook says of a VAT code. A text that it does not give is empty."""
        if (code, rate) not in self._codes:
            codes = self._rulebook.rules.vat_codes
            row: Row = {name: None for each in codes.values() for name in each.fields}
            row["text"] = ""
            if rule := codes.get(code):
                facts = Facts(self._rulebook, self._values, {"rate": rate})
                texts = {**rule.fields, "text": rule.text}
                row |= {name: text.fill(facts) for name, text in texts.items() if text}
            row["first_tax_point"] = self._first_tax_points.get(code) or self._values["tax_point"]
            self._codes[code, rate] = row | {"code": code, "rate": rate}
        return self._codes[code, rate]


def prefixed(prefix: str, values: Mapping[str, Value]) -> Row:
    return {prefix + name: value for name, value in values.items()}


def summed_lines(lines: Iterable[Line], by: Collection[str], quantity: str) -> list[Line]:
    """One line for each VAT code and value of `by`. It shows what all of its lines agree on."""
    sums: dict[tuple[object, ...], Line] = {}
    for line in lines:
        shown: Row = {name: value for name, value in line.shown.items() if value not in (None, "")}
        place = [(name in shown, shown.get(name, "")) for name in by]
        key, amount = (*place, line.vat_code, line.rate), line.amount
        if before := sums.get(key):
            stated = [
                v for each in (before.shown, shown) if isinstance(v := each.get(quantity), Decimal)
            ]
            shown = {
                name: value for name, value in shown.items() if before.shown.get(name) == value
            }
            shown |= {quantity: total(stated)} if stated else {}
            amount += before.amount
        sums[key] = Line(line.vat_code, line.rate, amount, shown)
    return [sums[key] for key in sorted(sums)]
