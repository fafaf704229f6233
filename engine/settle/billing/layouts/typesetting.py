"""A run's documents in each of their layouts."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from settle.billing.context import Context
from settle.billing.documents.document import DEFERRED, TracedDocument
from settle.billing.documents.numbering import series_of
from settle.billing.layouts.contents import Contents, Row, prefixed, summed_lines
from settle.billing.layouts.filling import Filled, fill
from settle.billing.layouts.parties import details_from, party
from settle.billing.lines.build import Lines
from settle.billing.records import Heading, Line
from settle.core.sql import identifier
from settle.expressions.evaluate import holds
from settle.expressions.values import written
from settle.rulebook.facts import dates_of
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.template_files import layouts_of
from settle.rulebook.templates import Template


class Typesetter:
    """Sets `documents` in their layouts. `earlier` are any others that they correct.

    A participant is shown as it was on the tax point, or else on the day `details_on`.
    """

    def __init__(
        self,
        context: Context,
        lines: Lines,
        documents: Sequence[TracedDocument],
        earlier: Iterable[TracedDocument],
        details_on: date | None = None,
    ) -> None:
        self._details_on = details_on
        self._context = context
        self._lines = lines
        self._documents = documents
        self._by_id = {document.id: document for document in (*earlier, *documents)}
        self._gathered: dict[tuple[Heading, str], list[TracedDocument]] = defaultdict(list)
        for each in self._by_id.values():
            if each.gathered_in:
                heading = each.heading._replace(period=each.gathered_in)
                self._gathered[heading, each.section].append(each)
        self._used = {
            name
            for era in context.rulebook.eras
            for template in era.templates.values()
            for name in template.names
        }
        self._issues = any(document.issued for document in self._by_id.values())
        self._parties: dict[tuple[object, ...], Row] = {}
        self._sums: dict[tuple[object, ...], dict[int, list[Line]]] = {}

    def rulebook(self, document: TracedDocument) -> Rulebook:
        return self._context.rulebook.at(document.heading.period, document.heading.document)

    def layouts(self, document: TracedDocument) -> list[Template]:
        rulebook = self.rulebook(document)
        return layouts_of(
            rulebook.templates, rulebook.rules.documents[document.heading.document].template
        )

    def set(
        self,
        document: TracedDocument,
        layouts: Sequence[Template],
        is_draft: bool,
        kept: Mapping[str, Sequence[Line]] | None = None,
    ) -> Iterator[tuple[Template, Filled]]:
        """The document in those of some layouts that are meant for it, with any lines `kept`."""
        for template, contents in self._meant(document, layouts, is_draft):
            lines = (kept or {}).get(template.source) or self._lines_in(template, document)
            yield template, fill(template, contents.facts, contents.rows(lines))

    def sent(self, document: TracedDocument) -> list[Template]:
        """The layouts in which it goes to someone who may reject it."""
        layouts = [template for template in self.layouts(document) if template.sent_to]
        return [template for template, _ in self._meant(document, layouts, is_draft=False)]

    def summed_lines(self, document: TracedDocument) -> dict[str, Sequence[Line]]:
        """By template. They are few, so a ledger can keep them to issue it again."""
        layouts = [t for t in self.layouts(document) if t.lines and not t.lines.lists_trades]
        meant = self._meant(document, layouts, is_draft=False)
        return {template.source: self._lines_in(template, document) for template, _ in meant}

    def details_sent(self, document: TracedDocument, day: date) -> dict[str, str]:
        """What the layouts that are sent use of its participant's details on a day."""
        role = "issuer" if document.owed_by == "operator" else "recipient"
        names = (name.split(".") for template in self.sent(document) for name in template.names)
        columns = sorted({name[1] for name in names if name[0] == role})
        record = self._context.details(document.heading.participant, day) if columns else {}
        return {column: written(record.get(column)) for column in columns}

    def _lines_in(self, template: Template, document: TracedDocument) -> Sequence[Line]:
        if not template.lines:
            return ()
        if (by := template.lines.by) is None:
            return document.lines
        quantity = self.rulebook(document).rules.trades.quantity
        return summed_lines([*self._traded(document, by), *document.lines], by, quantity)

    def _meant(
        self, document: TracedDocument, layouts: Sequence[Template], is_draft: bool
    ) -> Iterator[tuple[Template, Contents]]:
        # Most documents are turned away by their sort alone, which costs little to tell.
        sort = prefixed("document.", self._sort_of(document))
        layouts = [each for each in layouts if _may_take(each, sort)]
        if not layouts:
            return
        rulebook = self.rulebook(document)
        standing = {"is_draft": is_draft, "is_early": is_draft and self._is_early(document)}
        values = prefixed("document.", standing) | self._values(rulebook, document)
        contents = Contents(
            rulebook,
            values,
            document.vat_lines,
            document.subtotals,
            self._first_tax_points(document),
            document.paid_elsewhere,
        )
        for template in layouts:
            if holds(template.where, contents.facts):
                yield template, contents

    def _first_tax_points(self, document: TracedDocument) -> dict[str, date]:
        """By VAT code, the earliest of what it gathers under the details that it shows."""
        if document.tag != DEFERRED or document.corrects:
            return {}
        participant = document.heading.participant
        shown = self._context.details(participant, document.tax_point)
        taxed: dict[tuple[date, str], Decimal] = defaultdict(Decimal)
        for each in self._gathered[document.heading, document.section]:
            if self._context.details(participant, each.tax_point) == shown:
                for line in each.vat_lines:
                    taxed[each.tax_point, line.vat_code] += line.taxable
        # The latest come first, so that the earliest stay.
        return {code: day for day, code in sorted(taxed, reverse=True) if taxed[day, code]}

    def _is_early(self, document: TracedDocument) -> bool:
        """Whether more of its period may come. With no day and no ledger, all is taken to be in."""
        as_of = self._context.inputs.as_of
        return not document.issued and (as_of < document.date if as_of else self._issues)

    def _sort_of(self, document: TracedDocument) -> Row:
        series = series_of(self._context.rulebook, document)
        return {
            "is_gathered": document.tag == DEFERRED,
            "self_billed": document.self_billed,
            "series": series.name if series else None,
            # A seller's invoice is its own to issue, so what it gets is ready to be converted.
            "kind": document.kind if document.takes_number else "notification",
        }

    def _values(self, rulebook: Rulebook, document: TracedDocument) -> Row:
        period, stated_on, participant = document.heading
        rules, dates = rulebook.rules, dates_of(period, document.tax_point)
        facts = self._context.facts(participant, period, document.tax_point, document=stated_on)
        details = {name: facts(name) for name in rules.participants.columns}
        shown = details
        if self._details_on:
            shown = details | self._context.details(participant, self._details_on)
        original = self._by_id.get(document.corrects)
        own: Row = {
            "section": document.section or None,
            "serial": Decimal(document.serial) if document.serial else None,
            "registered_as": document.number or None,
            "registered_on": document.registered_on,
            **{name: text.fill(facts) for name, text in rules.documents[stated_on].fields.items()},
            **dates,
            **self._sort_of(document),
            "id": document.id,
            "number": (document.number or None) if document.takes_number else None,
            "number.year": Decimal(document.registered_on.year) if document.serial else None,
            "number.sequence": Decimal(document.sequence) if document.serial else None,
            "date": document.date,
            "invoice_date": document.date if document.takes_number else None,
            "period": period.label,
            "corrects": document.corrects or None,
            "corrects.number": (original.number or None) if original else None,
            "corrects.date": original.date if original else None,
            "note": document.note or None,
            "part": Decimal(document.part),
            "parts": Decimal(document.parts),
        }
        roles = (
            ("issuer", "recipient") if document.owed_by == "operator" else ("recipient", "issuer")
        )
        return {
            **details,
            **dates,
            rules.trades.date: period.end,
            **prefixed("document.", own),
            **self._party(rulebook, roles[0], shown),
            **self._party(rulebook, roles[1], None),
        }

    def _party(self, rulebook: Rulebook, role: str, details: Row | None) -> Row:
        """A participant's details under a role, or else the operator's."""
        key = (rulebook, role, *(details or {}).values())
        if key not in self._parties:
            details = details or details_from(rulebook.rules, rulebook.rules.operator)
            self._parties[key] = party(rulebook.rules, role, details, self._used)
        return self._parties[key]

    def _traded(self, document: TracedDocument, by: tuple[str, ...]) -> list[Line]:
        """A document's trade lines, summed. One query serves all those of its sort."""
        if not document.rows:
            return []
        key = by, document.takes_number
        if key not in self._sums:
            alike = [each for each in self._documents if each.takes_number == document.takes_number]
            self._sums[key] = self._summed({each.rows.start for each in alike if each.rows}, by)
        return self._sums[key][document.rows.start]

    def _summed(self, starts: Collection[int], by: tuple[str, ...]) -> dict[int, list[Line]]:
        trades, space = self._context.rulebook.rules.trades, self._context.space
        parts = space.table(
            {"statement": "INTEGER", "_start": "BIGINT", "_stop": "BIGINT"},
            (
                (index, part.rows.start, part.rows.stop)
                for index, statement in enumerate(self._lines.statements)
                for part in statement.parts
                if part.rows and part.rows.start in starts
            ),
        )
        names = [name for name in trades.columns if name in by or f"line.{name}" in self._used]
        shown = "".join(f", {_shown(name, by, trades.quantity)}" for name in names)
        sums = defaultdict(list)
        for start, code, rate, amount, *values in space.rows(
            f"SELECT _start, vat_code, vat_rate, sum(amount){shown} "
            f"FROM {self._lines.source} JOIN {parts} USING (statement) "
            "WHERE file_row_number >= _start AND file_row_number < _stop GROUP BY ALL"
        ):
            typed = [Decimal(value) if type(value) is int else value for value in values]
            sums[start].append(Line(code, rate, amount, dict(zip(names, typed, strict=True))))
        return sums


def _may_take(template: Template, known: Row) -> bool:
    where = template.where
    return not (where and known.keys() >= set(where.names)) or holds(where, known.__getitem__)


def _shown(name: str, by: tuple[str, ...], quantity: str) -> str:
    """SQL for what a summed line shows in a column, as `summed_lines` has it."""
    column = identifier(name)
    if name == quantity and name not in by:
        return f"sum({column})"
    agree = f"count({column}) = count(*) AND min({column}) = max({column})"
    return column if name in by else f"CASE WHEN {agree} THEN min({column}) END"
