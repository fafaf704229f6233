"""A document as the engine and the ledger hold it."""

import datetime
import re
import unicodedata
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from settle.billing.records import Heading, Line, Subtotal
from settle.billing.settlements import SettlementKey
from settle.core.files import fingerprint
from settle.core.money import ZERO, total
from settle.core.steps import Step
from settle.rulebook.dates.periods import Period
from settle.rulebook.model.billing import Party

Series = Literal["notification", "invoice"]

# The tag of an invoice that gathers notifications. A late charge's tag names its debt.
DEFERRED = "deferred"


@dataclass(frozen=True, slots=True)
class VatLine:
    """What a document states under one VAT code and rate."""

    vat_code: str
    rate: Decimal
    quantity: Decimal
    taxable: Decimal
    vat: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class TracedDocument:
    """One document. Only those with a `netting` count towards a position."""

    id: str
    heading: Heading
    tag: str
    series: Series
    kind: str
    owed_by: Party
    date: datetime.date
    tax_point: datetime.date
    subtotals: tuple[Subtotal, ...]
    vat_lines: tuple[VatLine, ...]
    netting: str
    settles_in: Period
    # The period of the deferred invoice that takes this notification.
    gathered_in: Period | None = None
    # The day of the event from which its dates are counted.
    since: datetime.date | None = None
    # The settlement that takes it, once that has been decided for good.
    settlement: "SettlementKey | None" = None
    # The value of the column for each of whose values there is a document.
    section: str = ""
    self_billed: bool = False
    on_account: bool = False
    # The part of its total that goes to someone else, and so is in no position.
    paid_elsewhere: Decimal = ZERO
    corrects: str = ""
    note: str = ""
    part: int = 1
    parts: int = 1
    number: str = ""
    # As in `Issue`. A document that is read from a ledger has only its number.
    stem: str = ""
    sequence: int = 0
    serial: int = 0
    issued: bool = False
    steps: tuple[Step, ...] = field(default=(), repr=False)
    # What its XML lists. A ledger keeps the XML instead.
    rows: range = range(0)
    lines: tuple[Line, ...] = ()

    @property
    def taxable(self) -> Decimal:
        return total(line.taxable for line in self.vat_lines)

    @property
    def vat(self) -> Decimal:
        return total(line.vat for line in self.vat_lines)

    @property
    def total(self) -> Decimal:
        return self.taxable + self.vat

    @property
    def payable(self) -> Decimal:
        return self.total - self.paid_elsewhere

    @property
    def file(self) -> str:
        return f"xml/{self.id}.xml"

    @property
    def is_carried(self) -> bool:
        """Whether it came too late for its own period's position, and joins a later one."""
        return self.settles_in != self.heading.period

    @property
    def late_charge_on(self) -> str:
        """For interest or a penalty: the reference of the debt that was late."""
        return "" if self.tag == DEFERRED or self.netting else self.tag.partition(" ")[0]

    @property
    def takes_number(self) -> bool:
        """A participant numbers its own invoices unless it is self-billed."""
        return self.series == "invoice" and (self.owed_by == "participant" or self.self_billed)

    @property
    def registered_on(self) -> datetime.date:
        """The date that goes with its number. A participant's invoice is not before its supply."""
        return self.date if self.series == "invoice" else max(self.date, self.tax_point)

    @property
    def send_from(self) -> datetime.date | None:
        """The first day on which all its files can go. A draft's never can."""
        if not self.issued:
            return None
        return self.registered_on if self.number else self.date

    @property
    def order(self) -> tuple[object, ...]:
        return self.date, self.heading, self.series, self.tag, self.section, self.part, self.id


def document_id(heading: Heading, kind: str, *suffixes: str) -> str:
    """An id that is safe as a file name anywhere, and distinct for names that look alike."""
    owner = f"{_slug(heading.participant)}-{fingerprint(heading.document, heading.participant)[:8]}"
    parts = [heading.period.label, _slug(heading.document), kind, owner, *map(_slug, suffixes)]
    return "_".join(filter(None, parts))


def _slug(name: str) -> str:
    ascii_name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "-", ascii_name.lower())[:40].strip("-")
