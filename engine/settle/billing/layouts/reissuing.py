"""Setting an issued document again, with its own figures and lines and its parties as they are."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from settle.billing.documents.document import TracedDocument
from settle.billing.layouts.filling import Filled, Objection, encoded, path_of
from settle.billing.layouts.typesetting import Typesetter
from settle.billing.records import Line
from settle.core.files import parse_xml
from settle.rulebook.templates import Template


@dataclass(frozen=True, slots=True)
class Reset:
    """A document's new files by their paths, or what its templates object to."""

    files: dict[str, bytes] = field(default_factory=dict)
    objections: list[tuple[Template, Objection]] = field(default_factory=list)


def set_again(
    typesetter: Typesetter,
    document: TracedDocument,
    lines: Mapping[str, Sequence[Line]],
    before: Mapping[str, bytes],
) -> Reset:
    """`lines` are the summed ones that it had, by template, and `before` its files."""
    reset = Reset()
    for template, filled in typesetter.set(document, typesetter.layouts(document), False, lines):
        reset.objections.extend((template, each) for each in filled.objections)
        path = path_of(document.id, template, filled)
        reset.files[path] = _with_trades(template, filled, before.get(path))
    return reset


def _with_trades(template: Template, filled: Filled, before: bytes | None) -> bytes:
    """Lines that are not summed show nothing of the parties, so they are copied."""
    from lxml import etree

    head, *rest = filled.stretches
    if not (rest and template.lines and before):
        return b"".join(filled.stretches)
    old = parse_xml(before, template.source).findall(template.lines.path)
    listed = "".join(etree.tostring(each, encoding=str) for each in old)
    return b"".join([head, encoded(template, listed), *rest])
