"""Numbering documents in their series, and the record of each time that one is issued."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from settle.billing.documents.document import TracedDocument
from settle.billing.records import Line
from settle.rulebook.model.billing import NumberSeries
from settle.rulebook.rulebook import Rulebook

_USUAL_FORM = "yyyy-######"


@dataclass(frozen=True, slots=True, kw_only=True)
class Issue:
    """One issue of a numbered document: the first, or one that answers the `rejection` of another.

    `stem` is its number with # for its `sequence`. `serial` is its place among all the issues of
    its year. `details` are its participant's, and `lines` its summed lines by template, as shown.
    A later issue has its own `files`.
    """

    document: str
    number: str
    stem: str
    sequence: int
    year: int
    serial: int
    day: date
    rejection: str = ""
    details: Mapping[str, str] = field(default_factory=dict)
    lines: Mapping[str, Sequence[Line]] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)


class NumberRegister:
    """The numbers that have been given. This is the empty ledger; `ledger/` has the real one."""

    def __init__(self) -> None:
        self.new: list[Issue] = []
        self._sequences: dict[str, int] = {}
        self._serials: dict[int, int] = {}

    def next_sequence(self, stem: str) -> int:
        self._sequences[stem] = (self._sequences.get(stem) or self._last_sequence(stem)) + 1
        return self._sequences[stem]

    def next_serial(self, year: int) -> int:
        self._serials[year] = (self._serials.get(year) or self._last_serial(year)) + 1
        return self._serials[year]

    def add(self, issue: Issue) -> None:
        self.new.append(issue)

    def issues_of(self, reference: str) -> list[Issue]:
        """Those of the document that has this number or file name, from the first."""
        return []

    def latest_issues(self, documents: Iterable[str], since: date) -> list[Issue]:
        """The last of each of some documents, and of any other that was issued since a day."""
        return []

    def document(self, identity: str) -> TracedDocument:
        raise LookupError(identity)

    def files(self, document: TracedDocument) -> dict[str, bytes]:
        """As it was last issued."""
        return {}

    def _last_sequence(self, stem: str) -> int:
        return 0

    def _last_serial(self, year: int) -> int:
        return 0


def series_of(rulebook: Rulebook, document: TracedDocument) -> NumberSeries | None:
    """Of those that fit it, the one that says most about it."""
    period, name, _ = document.heading
    rules = rulebook.at(period, name).rules
    rule, codes = rules.documents[name], {line.vat_code for line in document.vat_lines}
    if document.takes_number:
        issuer = "operator"
    elif document.series == "invoice" or not (rule.invoice or rule.gathered):
        # With no invoice of the rulebook's to come, the notification is what a seller invoices.
        issuer = "participant" if document.owed_by == "operator" else ""
    else:
        return None
    fitting = [
        each
        for each in (rules.invoicing.series.values() if rules.invoicing else ())
        if each.issued_by == issuer
        and (not each.documents or name in each.documents)
        and (not each.vat_codes or codes & each.vat_codes)
    ]
    return max(fitting, key=lambda each: (bool(each.vat_codes), bool(each.documents)), default=None)


def numbered(
    rulebook: Rulebook, register: NumberRegister, document: TracedDocument
) -> TracedDocument:
    """With the next number of its series, if it is in one."""
    series, year = series_of(rulebook, document), document.registered_on.year
    if not (series or document.takes_number):
        return document
    form = (series.number if series else _USUAL_FORM).replace("yyyy", str(year))
    # Series are counted by their form, so that renaming one cannot repeat a number.
    stem = re.sub("#+", "#", form)
    sequence = register.next_sequence(stem)
    return replace(
        document,
        number=stem.replace("#", str(sequence).zfill(form.count("#"))),
        stem=stem,
        sequence=sequence,
        serial=register.next_serial(year),
    )
