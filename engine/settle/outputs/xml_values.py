"""The values that a template can show for a document. `vocabulary` gives their types."""

from decimal import Decimal

from settle.core.money import total
from settle.expressions.values import Value, parse_value
from settle.rulebook.facts import Facts, dates_of
from settle.settlement.context import Context
from settle.settlement.documents.document import TracedDocument


class DocumentValues:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._rules = context.book.rules
        self._parties: dict[tuple[str, str | None], dict[str, Value]] = {}

    def of(self, document: TracedDocument) -> dict[str, Value]:
        period, charge, participant = document.heading
        dates = dates_of(period, document.tax_point)
        facts = self._context.facts(participant, period, document.tax_point)
        texts = (self._vat_text(document, line.vat_code, line.rate) for line in document.vat_lines)
        own: dict[str, Value] = {
            **{
                name: text.fill(facts)
                for name, text in self._rules.documents[charge].fields.items()
            },
            **dates,
            "id": document.id,
            # A seller's invoice is its own to issue, so what it gets is ready to be converted.
            "kind": document.kind if document.takes_number else "notification",
            "number": document.number or None,
            "date": document.date,
            "invoice_date": document.date if document.takes_number else None,
            "period": period.label,
            "corrects": document.corrects or None,
            "note": document.note or None,
            "currency": self._rules.currency,
            "vat_text": "; ".join(dict.fromkeys(texts)),
            "quantity": total(line.quantity for line in document.vat_lines),
            "taxable": document.taxable,
            "vat": document.vat,
            "total": document.total,
            "part": Decimal(document.part),
            "parts": Decimal(document.parts),
        }
        issuer, recipient = (
            (participant, None) if document.owed_by == "operator" else (None, participant)
        )
        named = {f"document.{name}": value for name, value in own.items()}
        return dates | named | self._party("issuer", issuer) | self._party("recipient", recipient)

    def repeats(self, each: str, document: TracedDocument) -> list[dict[str, Value]]:
        rows: list[dict[str, Value]] = [{}]
        if each == "vat":
            rows = [
                {
                    "code": line.vat_code,
                    "rate": line.rate,
                    "text": self._vat_text(document, line.vat_code, line.rate),
                    "quantity": line.quantity,
                    "taxable": line.taxable,
                    "amount": line.vat,
                    "total": line.taxable + line.vat,
                }
                for line in document.vat_lines
            ]
        elif each == "subtotal":
            rows = [
                dict.fromkeys(self._rules.subtotals_by, None)
                | dict(zip(self._rules.subtotals_by, s.group, strict=False))
                | {
                    "vat_code": s.vat_code,
                    "vat_rate": s.rate,
                    "quantity": s.quantity,
                    "taxable": s.taxable,
                }
                for s in document.subtotals
            ]
        elif each == "line":
            blank: dict[str, Value] = dict.fromkeys(self._rules.trades.columns)
            blank[self._rules.trades.participant] = document.heading.participant
            rows = [
                blank
                | line.shown
                | {"vat_code": line.vat_code, "vat_rate": line.rate, "amount": line.amount}
                for line in document.lines
            ]
        return [{f"{each}.{name}": value for name, value in row.items()} for row in rows]

    def _vat_text(self, document: TracedDocument, code: str, rate: Value) -> str:
        rule = self._rules.vat_codes.get(code)
        dates = dates_of(document.heading.period, document.tax_point)
        return (
            rule.text.fill(Facts(self._context.book, dates, {"rate": rate}))
            if rule and rule.text
            else ""
        )

    def _party(self, role: str, participant: str | None) -> dict[str, Value]:
        """A participant's details under a role, or the operator's."""
        if (role, participant) not in self._parties:
            import pycountry

            columns = self._rules.participants
            operator = {
                name: parse_value(self._rules.operator[name], column.kind.base)
                if name in self._rules.operator
                else None
                for name, column in columns.columns.items()
            }
            record = dict(
                self._context.inputs.participants.records[participant] if participant else operator
            )
            for name in columns.of_type("country"):
                country = pycountry.countries.get(alpha_2=str(record[name]))
                record[f"{name}.alpha3"] = country.alpha_3 if country else record[name]
            self._parties[role, participant] = {f"{role}.{name}": v for name, v in record.items()}
        return self._parties[role, participant]
