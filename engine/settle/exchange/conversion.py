"""A seller's notification as its own invoice, in the same layout or in another."""

import datetime
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Self

from lxml import etree
from lxml.etree import _Element

from settle.billing.documents.document import DEFERRED, VatLine
from settle.billing.layouts.contents import Contents, Row, prefixed, summed_lines
from settle.billing.layouts.filling import PAID_ELSEWHERE, Objection, fill
from settle.billing.layouts.parties import details_from, party
from settle.billing.records import Line, Subtotal
from settle.core.errors import Code, Location, Problem, SettleError, refusal, suggest
from settle.core.files import fingerprint
from settle.core.messages import say
from settle.core.money import ZERO, total
from settle.exchange.slots import StatedValues, as_number, slot_showing
from settle.expressions.values import Kind, Value, parse_value
from settle.rulebook.checks.templates import document_names
from settle.rulebook.facts import on_day
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.templates import Template

_SEQUENCES = 1_000_000


class ConvertedInvoice(bytes):
    """The XML of an invoice. `name` is what its file is to be called."""

    name: str

    @classmethod
    def named(cls, name: str, content: bytes) -> Self:
        invoice = cls(content)
        invoice.name = name
        return invoice


@dataclass(frozen=True, slots=True, kw_only=True)
class SellersEntries:
    """What only the seller can say."""

    number: str
    date: datetime.date
    note: str | None
    sequence: int | None
    corrects: tuple[str, datetime.date] | None
    details: Mapping[str, str]


def refilled(
    template: Template, root: _Element, entries: SellersEntries, file: Path
) -> ConvertedInvoice:
    """The same file, with the places for the seller's entries filled in again."""
    values: Row = {
        "document.kind": "invoice",
        "document.number": entries.number,
        "document.invoice_date": entries.date,
    }
    if entries.note is not None:
        if not slot_showing(template, "document.note"):
            raise refusal(
                Code.USAGE, say("This layout has no place for a note."), say("Leave out --note.")
            )
        values["document.note"] = entries.note
    for slot in template.header:
        element = root.find(slot.path)
        if slot.names and slot.names <= values.keys() and element is not None:
            if slot.attribute:
                element.set(slot.attribute, slot.text.fill(values.__getitem__))
            else:
                element.text = slot.text.fill(values.__getitem__)
    tree = root.getroottree()
    encoding = getattr(tree.docinfo, "encoding", None) or "UTF-8"
    content = etree.tostring(tree, xml_declaration=True, encoding=encoding)
    assert isinstance(content, bytes)
    return ConvertedInvoice.named(f"{file.stem}_invoice.xml", content)


def recast(
    rulebook: Rulebook, stated: StatedValues, layout: Template, entries: SellersEntries, file: Path
) -> ConvertedInvoice:
    """The notification's parties and figures in another layout. Its lines are the subtotals."""
    rules, at = rulebook.rules, Location(str(file))
    _require_invoiceable(rulebook, stated, entries, at)
    vat_lines, subtotals = _figures(rulebook, stated, at)
    seller = _details(rulebook, stated, "issuer", stated.carried)
    seller |= _given(rulebook, entries.details)
    operator = _details(rulebook, stated, "recipient", rules.operator)
    fields = {name for document in rules.documents.values() for name in document.fields}
    kinds = document_names(rules, fields)
    values: Row = {
        **dict.fromkeys(kinds),
        **{name: _typed(v, kinds[name]) for name, v in stated.header.items() if name in kinds},
        **seller,
        **party(rules, "issuer", seller, layout.names),
        **party(rules, "recipient", operator, layout.names),
        **prefixed(
            "document.", _own(stated, entries, total(v.taxable + v.vat for v in vat_lines), at)
        ),
    }
    lines = [Line(s.vat_code, s.rate, s.taxable, _shown(rulebook, s)) for s in subtotals]
    if layout.lines and layout.lines.by is not None:
        lines = summed_lines(lines, layout.lines.by, rules.trades.quantity)
    elsewhere = as_number(stated.carried.get(PAID_ELSEWHERE, "")) or ZERO
    readings = (
        Contents(rulebook, _on(rulebook, day, values), vat_lines, subtotals, None, elsewhere)
        for day in _tax_points(stated, entries)
    )
    contents = _as_worded(readings, stated)
    filled = fill(layout, contents.facts, contents.rows(lines))
    if filled.objections:
        raise SettleError(*(_problem(objection, at) for objection in filled.objections))
    return ConvertedInvoice.named(
        filled.name or f"{file.stem}_invoice.xml", b"".join(filled.stretches)
    )


def _require_invoiceable(
    rulebook: Rulebook, stated: StatedValues, entries: SellersEntries, at: Location
) -> None:
    # An id starts with the period, the document's name and its kind.
    sort = [part.replace("-", "_") for part in str(stated.header.get("document.id")).split("_")]
    for name, rule in rulebook.rules.documents.items():
        if rule.gathered and sort[1:3] == [name.lower(), "notification"]:
            message = say(
                "A later document gathers this notification, and that is the one to invoice."
            )
            remedy = say("Convert the file that has _deferred in its name.")
            raise refusal(Code.BAD_VALUE, message, remedy, at)
    start = stated.header.get("document.period_start")
    if isinstance(start, datetime.date) and entries.date < start:
        message = say(
            "The invoice is dated {day}, before its period starts on {start}.",
            day=entries.date,
            start=start,
        )
        raise refusal(Code.USAGE, message, say("Check --date."), at)


def _tax_points(stated: StatedValues, entries: SellersEntries) -> list[datetime.date]:
    """The days that may be the tax point, which few layouts state, the likeliest first."""
    days = [
        stated.header.get("document.tax_point"),
        entries.corrects[1] if entries.corrects else None,
        stated.header.get("document.date"),
        entries.date,
        stated.header.get("document.period_start"),
    ]
    return [day for day in dict.fromkeys(days) if isinstance(day, datetime.date)]


def _on(rulebook: Rulebook, day: datetime.date, values: Row) -> Row:
    dates = on_day(day)
    unstated = {n: v for n, v in prefixed("document.", dates).items() if values.get(n) is None}
    return {**values, **unstated, **dates, rulebook.rules.trades.date: day}


def _as_worded(readings: Iterable[Contents], stated: StatedValues) -> Contents:
    """The first that words the VAT as the notification does, so that it cites the same law."""
    wording, tried = stated.header.get("document.vat_text"), []
    for each in readings:
        if wording in (None, " ".join(str(each.facts("document.vat_text")).split())):
            return each
        tried.append(each)
    return tried[0]


def _shown(rulebook: Rulebook, subtotal: Subtotal) -> Row:
    groups: Row = dict(zip(rulebook.rules.subtotals_by, subtotal.group, strict=False))
    return groups | {rulebook.rules.trades.quantity: subtotal.quantity or None}


def _figures(
    rulebook: Rulebook, stated: StatedValues, at: Location
) -> tuple[list[VatLine], list[Subtotal]]:
    def quantity(row: Row, name: str) -> Decimal:
        return stated.number(row, name) if name in row else ZERO

    vat_lines = [
        VatLine(
            str(row.get("vat.code")),
            stated.number(row, "vat.rate"),
            quantity(row, "vat.quantity"),
            stated.number(row, "vat.taxable"),
            stated.number(row, "vat.amount"),
        )
        for row in stated.rows("vat")
    ]
    rates = {line.vat_code: line.rate for line in vat_lines}
    subtotals = [
        Subtotal(
            str(row.get("subtotal.vat_code")),
            rates.get(str(row.get("subtotal.vat_code")), ZERO),
            tuple(str(row.get(f"subtotal.{name}", "")) for name in rulebook.rules.subtotals_by),
            quantity(row, "subtotal.quantity"),
            stated.number(row, "subtotal.taxable"),
        )
        for row in stated.rows("subtotal")
    ] or [Subtotal(v.vat_code, v.rate, (), v.quantity, v.taxable) for v in vat_lines]
    if unknown := sorted(rates.keys() - rulebook.rules.vat_codes.keys()):
        message = say(
            "{rulebook} has no VAT code {code}.", rulebook=rulebook.rules.id, code=unknown[0]
        )
        raise refusal(
            Code.BAD_VALUE, message, say("Name the rulebook that wrote it with --rulebook."), at
        )
    taxable, vat = total(v.taxable for v in vat_lines), total(v.vat for v in vat_lines)
    sums = {"document.taxable": taxable, "document.vat": vat, "document.total": taxable + vat}
    if (
        not vat_lines
        or total(each.taxable for each in subtotals) != taxable
        or any(stated.number(stated.header, n) != sums[n] for n in sums if n in stated.header)
    ):
        message = say("The totals of this notification are not the sums of its VAT summaries.")
        raise refusal(Code.BAD_VALUE, message, say("Give the file as the operator sent it."), at)
    return vat_lines, subtotals


def _own(stated: StatedValues, entries: SellersEntries, amount: Decimal, at: Location) -> Row:
    if (
        re.search(r"_correction-\d+$", str(stated.header.get("document.id")))
        and not entries.corrects
    ):
        message = say(
            "This corrects an earlier document, so it becomes a memo, which cites your invoice."
        )
        raise refusal(
            Code.USAGE,
            message,
            say("Give its number and date with --corrects and --corrects-date."),
            at,
        )
    number, day = entries.corrects or (None, None)
    sequence = _sequence_in(entries) if entries.sequence is None else entries.sequence
    if not 0 <= sequence < _SEQUENCES:
        message = say("{number} cannot be an invoice's place in its year.", number=str(sequence))
        remedy = say("Give --sequence a whole number below {limit}.", limit=_SEQUENCES)
        raise refusal(Code.USAGE, message, remedy)
    return {
        "kind": "credit_memo" if amount < 0 else "debit_memo" if number else "invoice",
        "number": entries.number,
        "number.year": Decimal(entries.date.year),
        "number.sequence": Decimal(sequence),
        "serial": Decimal(sequence),
        "date": entries.date,
        "invoice_date": entries.date,
        "note": entries.note,
        "corrects": number,
        "corrects.number": number,
        "corrects.date": day,
        "is_gathered": DEFERRED in str(stated.header.get("document.id")).split("_")[4:],
        "is_draft": False,
        "is_early": False,
    }


def _sequence_in(entries: SellersEntries) -> int:
    """114 for 114, 2026/114 or 114-2026. A number in a series of its own takes one from its text.

    Those lie in the upper half, so that 12/A meets neither 12/B nor 12.
    """
    year, half = entries.date.year, _SEQUENCES // 2
    plain = re.fullmatch(rf"(?:{year}[/-])?0*([0-9]{{1,5}})(?:[/-]{year})?", entries.number)
    return int(plain[1]) if plain else half + int(fingerprint(entries.number), 16) % half


def _details(rulebook: Rulebook, stated: StatedValues, role: str, known: Mapping[str, str]) -> Row:
    """A party as the notification has it, with what is known besides and the columns' defaults."""
    import pycountry

    columns = rulebook.rules.participants.columns
    texts = {name: column.default for name, column in columns.items() if column.default}
    details = details_from(rulebook.rules, texts | dict(known))
    for name, column in columns.items():
        if code := stated.header.get(f"{role}.{name}.alpha3"):
            country = pycountry.countries.get(alpha_3=str(code))
            details[name] = country.alpha_2 if country else code
        if value := stated.header.get(f"{role}.{name}"):
            details[name] = _typed(value, column.kind)
    return details


def _given(rulebook: Rulebook, details: Mapping[str, str]) -> Row:
    columns, given = rulebook.rules.participants.columns, {}
    for name, text in details.items():
        at = Location(f"--detail {name}={text}")
        if name not in columns:
            message = say("There is no detail called {name}.", name=name)
            raise refusal(Code.UNKNOWN_NAME, message, suggest(name, columns), at)
        kind = columns[name].kind
        given[name] = parse_value(text.strip(), kind.base)
        if given[name] is None or not text.isprintable():
            message = say("This is not {kind}.", kind=kind.base.words)
            raise refusal(Code.BAD_VALUE, message, say("Type it again."), at)
        kind.require(given[name], at)
    return given


def _typed(value: Value, kind: Kind) -> Value:
    return parse_value(value, kind.base) if isinstance(value, str) else value


def _problem(objection: Objection, at: Location) -> Problem:
    cause, remedy = objection.cause, objection.remedy
    if objection.role == "issuer":
        cause = say("your {cause}", cause=cause)
        remedy = say("Give it with --detail {detail}=VALUE.", detail=objection.detail)
    elif objection.role == "recipient":
        cause = say("the operator's {cause}", cause=cause)
        remedy = say("Ask the operator to correct it.")
    message = say("The invoice would be rejected: {cause}.", cause=cause)
    return Problem(Code.NOT_ISSUED, message, remedy, at)
