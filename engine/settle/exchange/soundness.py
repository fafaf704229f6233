"""Whether a received file holds together: its layout's own checks, on what the file states."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from lxml.etree import _Element

from settle.billing.layouts.contents import Row
from settle.billing.layouts.filling import fill
from settle.billing.layouts.wording import as_message
from settle.core.messages import say
from settle.core.money import percent, total
from settle.exchange.records import Discrepancy
from settle.exchange.slots import VAT_FIGURES, StatedValues, alone_in, read_slot, slot_showing
from settle.rulebook.templates import Assertion, Block, Definition, Piece, Slot, Template

_PARTIES = ("issuer.", "recipient.")
_SUMMED = ("vat.taxable", "vat.amount")


def faults_in(root: _Element, layout: Template, stated: StatedValues) -> list[Discrepancy]:
    return [*_out_of_form(root, layout), *_contradictions(layout, stated)]


def _out_of_form(root: _Element, layout: Template) -> Iterator[Discrepancy]:
    """Its number and its parties' details. A place may have several forms, each for its case."""
    number = slot_showing(layout, "document.number")
    places: dict[str, list[Slot]] = defaultdict(list)
    for slot in layout.header:
        if slot.demands and slot.demands.pattern:
            places[slot.path].append(slot)
    for slots in places.values():
        text, shown = read_slot(root, slots[0]), alone_in(slots[0])
        is_of_party = text and shown and shown.formula.text.startswith(_PARTIES)
        forms = [slot.demands for slot in slots if slot.demands]
        is_held = is_of_party or number in slots
        if is_held and not any(re.fullmatch(each.pattern, text) for each in forms):
            theirs, ours = text or say("missing"), as_message(forms[0].form) or forms[0].pattern
            yield Discrepancy(where="header", field=slots[0].label, theirs=theirs, ours=ours)


def _contradictions(layout: Template, stated: StatedValues) -> Iterator[Discrepancy]:
    """What the assertions on each line and summary object to."""
    pieces = _only_checks(layout.body.pieces)
    if not any(isinstance(each, Assertion) for each in Block(pieces).walk()):
        return
    checks = replace(layout, body=Block(pieces), max_bytes=0, carries=())
    facts: Row = {"document.kind": stated.kind}
    for objection in fill(checks, facts.get, _rows(stated)).objections:
        yield Discrepancy(where="lines", field="", theirs=objection.cause, ours="")


def _only_checks(pieces: Sequence[Piece], repeats: bool = False) -> tuple[Piece, ...]:
    """Assertions outside the repeats, or under a condition, are on what only the issuer knows."""
    kept: list[Piece] = []
    for piece in pieces:
        if isinstance(piece, Definition) or (repeats and isinstance(piece, Assertion)):
            kept.append(piece)
        elif isinstance(piece, Block) and piece.each:
            kept.append(replace(piece, pieces=_only_checks(piece.pieces, True), by=()))
    return tuple(kept)


def _rows(stated: StatedValues) -> dict[str, list[Row]]:
    """A file states no VAT codes, so a rate and its grounds stand for one."""
    summaries: dict[str, list[Row]] = defaultdict(list)
    for row in stated.rows("vat"):
        summaries[_code(stated, row, "vat.")].append(row)
    vat: list[Row] = [
        rows[0]
        | {name: total(stated.number(row, name) for row in rows) for name in _SUMMED}
        | {"vat.code": code}
        for code, rows in summaries.items()
    ]
    lines: list[Row] = [
        row
        | {"line.amount": stated.number(row, "line.amount"), "line.position": Decimal(position)}
        | {"line.vat_code": _code(stated, row, "line.vat_")}
        for position, row in enumerate(stated.rows("line"), 1)
    ]
    return {"vat": vat, "line": lines, "subtotal": stated.rows("subtotal")}


def _code(stated: StatedValues, row: Row, prefix: str) -> str:
    names = sorted(name for name in row if name.startswith(prefix))
    grounds = [str(row[name]) for name in names if name.removeprefix(prefix) not in VAT_FIGURES]
    return " ".join([percent(stated.number(row, f"{prefix}rate")), *grounds])
