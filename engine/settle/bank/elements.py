"""Finding values in a bank's XML. Versions differ in namespace, but hardly in their paths."""

import re
from datetime import date, datetime, time
from decimal import Decimal
from zoneinfo import ZoneInfo

from lxml.etree import _Element

from settle.core.errors import Code, Location, SettleError, refusal
from settle.core.files import line_of
from settle.core.messages import say
from settle.rulebook.model import Rules

# What banks write where a reference is required and they have none.
_PLACEHOLDER = re.compile(r"NOTPROVIDED|NOTAVAILABLE|NON?REF|NONE|NULL|UNKNOWN|NA|0*")


def find(element: _Element, *paths: str) -> list[_Element]:
    return [found for path in paths for found in element.findall("{*}" + path.replace("/", "/{*}"))]


def texts(element: _Element, *paths: str) -> list[str]:
    return [text for found in find(element, *paths) if (text := (found.text or "").strip())]


def text(element: _Element, *paths: str) -> str:
    """The text at the first of `paths` that has any."""
    return next(iter(texts(element, *paths)), "")


def code(element: _Element, *paths: str) -> str:
    return text(element, *paths).upper()


def references(element: _Element, *paths: str) -> list[str]:
    return [
        each
        for each in texts(element, *paths)
        if not _PLACEHOLDER.fullmatch(re.sub(r"[\W_]", "", each.upper()))
    ]


def reference(element: _Element, *paths: str) -> str:
    return next(iter(references(element, *paths)), "")


class BankValues:
    """Reads the amounts and dates of one file, in the rulebook's currency and time zone."""

    def __init__(self, shown: str, rules: Rules) -> None:
        self._shown = shown
        self._zone = ZoneInfo(rules.timezone)
        self.currency = rules.currency
        self.decimals = rules.rounding.decimals

    def place(self, element: _Element) -> Location:
        return Location(self._shown, line_of(element))

    def fault(self, element: _Element, message: str) -> SettleError:
        remedy = say("Export the file again from the bank.")
        return refusal(Code.BAD_VALUE, message, remedy, self.place(element))

    def number(self, element: _Element) -> Decimal:
        written = (element.text or "").strip()
        if not re.fullmatch(r"\+?([0-9]{1,18}(\.[0-9]{0,5})?|\.[0-9]{1,5})", written):
            raise self.fault(element, say("'{written}' is not an amount.", written=written[:40]))
        return Decimal(written)

    def amount(self, element: _Element, *paths: str) -> Decimal | None:
        """The first amount at `paths` that is in our currency."""
        found = [e for e in find(element, *paths) if e.get("Ccy", self.currency) == self.currency]
        return self.number(found[0]) if found else None

    def sign(self, element: _Element) -> int:
        side = code(element, "CdtDbtInd")
        if side not in ("CRDT", "DBIT"):
            raise self.fault(element, say("This is marked as neither a credit nor a debit."))
        return 1 if side == "CRDT" else -1

    def moment(self, element: _Element, *names: str) -> tuple[date, time | None] | None:
        """The first date given under `names`, and its time. Midnight stands for no time."""
        paths = [path for name in names for path in (f"{name}/DtTm", f"{name}/Dt", name)]
        if not (written := text(element, *paths)):
            return None
        try:
            if "T" not in written:
                return date.fromisoformat(written[:10]), None
            moment = datetime.fromisoformat(written)
            if moment.tzinfo and moment.time() != time.min:
                moment = moment.astimezone(self._zone)
        except (ValueError, OverflowError) as error:
            raise self.fault(
                element, say("'{written}' is not a date.", written=written[:40])
            ) from error
        return moment.date(), None if moment.time() == time.min else moment.time()

    def created(self, element: _Element) -> tuple[date, time | None]:
        """When the bank made the message that holds `element`."""
        for holder in (element, *element.iterancestors()):
            if moment := self.moment(holder, "CreDtTm", "GrpHdr/CreDtTm"):
                return moment
        raise self.fault(element, say("This has no date."))
