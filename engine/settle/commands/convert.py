"""`convert`: a seller's notification as its own invoice."""

from collections.abc import Iterator, Mapping

from lxml import etree

from settle.core.arguments import DateLike, as_date, as_path, as_text
from settle.core.errors import Code, Location, refusal, suggest
from settle.core.files import PathLike
from settle.core.messages import say
from settle.core.money import exact
from settle.exchange.conversion import ConvertedInvoice, SellersEntries, recast, refilled
from settle.exchange.slots import StatedValues, open_document
from settle.rulebook.load import load
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.sources import shipped_ids
from settle.rulebook.templates import Template


@exact
def convert(
    notification: PathLike,
    *,
    number: str,
    date: DateLike,
    note: str | None = None,
    rulebook: PathLike | None = None,
    layout: str | None = None,
    sequence: int | None = None,
    corrects: tuple[str, DateLike] | None = None,
    details: Mapping[str, str] | None = None,
) -> ConvertedInvoice:
    """The invoice's XML, as bytes with a `name`. `rulebook` is for a layout that is not shipped.

    `layout` names a template to write in place of the notification's own. It may need the seller's
    further `details`, the invoice's `sequence` in its year, and the number and date of the invoice
    that a memo `corrects`.
    """
    file, at = as_path(notification, "notification"), Location(str(notification))
    root = open_document(file)
    number = as_text(number, "number")
    if not number.strip() or not (number + (note or "")).isprintable():
        message = say("The number is empty, or it or the note is not plain text.")
        raise refusal(Code.USAGE, message, say("Type it again."))
    if not layout and (details or corrects or sequence is not None):
        message = say("--detail, --corrects and --sequence are for writing another layout.")
        raise refusal(Code.USAGE, message, say("Name it with --layout."))
    loaded, own = _written_by(root, rulebook, layout, at)
    stated = StatedValues(own, root, file)
    if not stated.may_be("notification"):
        remedy = say("Give the file that the operator sent.")
        raise refusal(Code.BAD_VALUE, say("This is not a notification."), remedy, at)
    if stated.says("document.is_early"):
        message = say("This is a draft, written before its day, and its amounts may still change.")
        raise refusal(Code.BAD_VALUE, message, say("Ask the operator for the issued file."), at)
    if any(
        stated.header.get(f"issuer.{name}") == " ".join(loaded.rules.operator.get(name, "").split())
        for name in ("name", loaded.rules.participants.key)
    ):
        message = say("This is a pro-forma of the operator's own invoice, which only it can issue.")
        raise refusal(Code.BAD_VALUE, message, say("Convert the notification of your sales."), at)
    cited = None
    if corrects:
        cited = as_text(corrects[0], "corrects").strip(), as_date(corrects[1], "corrects")
    entries = SellersEntries(
        number=number.strip(),
        date=as_date(date, "date"),
        note=note,
        sequence=sequence,
        corrects=cited,
        details=details or {},
    )
    if layout:
        return recast(loaded, stated, loaded.templates[layout], entries, file)
    return refilled(own, root, entries, file)


def _written_by(
    root: etree._Element, rulebook: PathLike | None, layout: str | None, at: Location
) -> tuple[Rulebook, Template]:
    """The first rulebook that has both the file's layout and the one asked for."""
    offered: set[str] = set()
    for loaded in _books(rulebook):
        for template in loaded.templates.values():
            slots = [slot for slot in template.header if "document.number" in slot.names]
            if template.root == root.tag and slots and root.find(slots[0].path) is not None:
                if template.alongside:
                    remedy = say("Give the notification that the operator sent.")
                    raise refusal(Code.BAD_VALUE, say("This is not a notification."), remedy, at)
                if not layout or layout in loaded.templates:
                    return loaded, template
                offered |= loaded.templates.keys()
    if layout and offered:
        raise refusal(
            Code.UNKNOWN_NAME,
            say("There is no layout called {layout}.", layout=layout),
            suggest(layout, offered),
        )
    message = say("This is not in a known layout that has a place for an invoice number.")
    raise refusal(
        Code.UNREADABLE, message, say("Name the rulebook that wrote it with --rulebook."), at
    )


def _books(rulebook: PathLike | None) -> Iterator[Rulebook]:
    for name in shipped_ids() if rulebook is None else [rulebook]:
        yield from reversed(load(name).eras)
