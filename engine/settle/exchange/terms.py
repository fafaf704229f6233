"""What bears on payment or tax besides an invoice's sums: its parties, its date and its terms."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

from lxml.etree import _Element

from settle.billing.layouts.filling import fitted
from settle.core.files import local_name
from settle.core.messages import say
from settle.core.money import plain, total
from settle.exchange.received import SIGNATURE
from settle.exchange.records import Discrepancy
from settle.exchange.run_documents import RunDocuments
from settle.exchange.slots import as_number
from settle.expressions.values import Value
from settle.rulebook.templates import Expectation, Template

# The days from a document to an invoice for it, short of those to a neighbouring month's.
DAYS_AFTER = range(-7, 28)
_NAMING = re.compile(r"(issuer|recipient)\.(name|country(\.alpha3)?)")


@dataclass(slots=True)
class Judgement:
    """What differs, and what could not be judged."""

    discrepancies: list[Discrepancy] = field(default_factory=list)
    unjudged: list[str] = field(default_factory=list)

    def differ(self, name: str, theirs: str, ours: str) -> None:
        self.discrepancies.append(Discrepancy(where="header", field=name, theirs=theirs, ours=ours))


def is_same_code(theirs: str, ours: str) -> bool:
    """One layout may show a number with its prefix and marks, and another without."""
    shorter, longer = sorted((re.sub(r"\W", "", each).upper() for each in (theirs, ours)), key=len)
    is_prefixed = longer[:2].isalpha() and shorter == longer[2:]
    return bool(shorter) and (shorter == longer or is_prefixed)


def judge_parties(
    run: RunDocuments, identity: str, codes: Mapping[str, str], found: Judgement
) -> None:
    """`codes` are what identifies each party in the file, by detail. One left out is empty."""
    known = run.details(identity)
    for detail, theirs in codes.items():
        ours = known.get(detail, "")
        others = [name for name in codes if name != detail and _role(name) == _role(detail)]
        if theirs and ours:
            if not is_same_code(theirs, ours):
                found.differ(detail, theirs, ours)
            elif _has_strange_prefix(theirs, ours, known.get(f"{detail}.country", "")):
                found.unjudged.append(f"{detail} {theirs}")
        elif theirs:
            if not any(is_same_code(theirs, known.get(name, "")) for name in others):
                found.unjudged.append(f"{detail} {theirs}")
        elif ours and not any(codes[n] and not run.is_shared(identity, n) for n in others):
            found.differ(detail, say("missing"), ours)


def _has_strange_prefix(theirs: str, ours: str, country: str) -> bool:
    return len(_letters(theirs)) > len(_letters(ours)) and _letters(theirs)[:2] != country


def judge_names(
    run: RunDocuments, identity: str, stated: Mapping[str, Value], found: Judgement
) -> None:
    """A company's name has many spellings, so only a person can tell whether another is its own."""
    known = run.details(identity)
    for detail, theirs in stated.items():
        ours = known.get(detail)
        if ours and _NAMING.fullmatch(detail) and _letters(str(theirs)) != _letters(ours):
            values = {"detail": detail, "theirs": theirs, "ours": ours}
            found.unjudged.append(say("{detail} {theirs}, where the run has {ours}", **values))


def _letters(text: str) -> str:
    return re.sub(r"\W", "", fitted(text, "ascii")).upper()


def _role(detail: str) -> str:
    return detail.partition(".")[0]


def judge_date(
    run: RunDocuments, identity: str, day: Value, is_memo: bool, found: Judgement
) -> None:
    """An invoice's date puts its VAT in a period. A memo may come at any time after."""
    first, due = run.days_to_invoice(identity)
    last = date.max if is_memo else due + timedelta(DAYS_AFTER[-1])
    if not (isinstance(day, date) and first <= day <= last):
        span = say("from {first} to {last}", first=first, last=last)
        found.differ(
            "date",
            str(day) if day else say("missing"),
            say("from {day}", day=first) if is_memo else span,
        )


def judge_terms(
    root: _Element, layout: Template, facts: Mapping[str, Value], found: Judgement
) -> None:
    """Each element is in the layout, or is held to what that expects, or is not judged."""
    expected: set[_Element] = set()
    for expectation in layout.expectations:
        elements = _elements(root, expectation)
        expected.update(elements)
        if elements:
            texts = [(each.text or "").strip() for each in elements]
            _judge(expectation, _label(expectation, layout), texts, facts, found)
    opened = {ancestor for each in expected for ancestor in each.iterancestors()}

    def unknown(parent: _Element, above: str) -> Iterator[str]:
        for child in parent.iterchildren("*"):
            path = above + local_name(child)
            if path in layout.paths or child in opened:
                yield from unknown(child, f"{path}/") if len(child) else ()
            elif child not in expected and local_name(child) != SIGNATURE:
                yield local_name(child)

    found.unjudged += dict.fromkeys(unknown(root, ""))


def judge_payable(
    root: _Element, layout: Template, facts: Mapping[str, Value], found: Judgement
) -> None:
    """Where a part is paid elsewhere, a file that says nothing of it asks for all of its total."""
    whole, payable = facts["document.total"], facts["document.payable"]
    as_if_whole = {**facts, "document.payable": whole}
    is_told = any(
        each.allowed.fill(facts.get) != each.allowed.fill(as_if_whole.get) and _elements(root, each)
        for each in layout.expectations
    )
    if (
        isinstance(whole, Decimal)
        and isinstance(payable, Decimal)
        and whole != payable
        and not is_told
    ):
        found.differ("payable", plain(whole, 2), plain(payable, 2))


def _elements(root: _Element, expectation: Expectation) -> list[_Element]:
    return root.findall(".//{*}" + expectation.path.replace("/", "/{*}"))


def _label(expectation: Expectation, layout: Template) -> str:
    """The element's name, with where it stands if another that is expected has the same."""
    steps = expectation.path.split("/")
    is_shared = sum(each.path.split("/")[-1] == steps[-1] for each in layout.expectations) > 1
    return f"{steps[0]}/{steps[-1]}" if is_shared else steps[-1]


def _judge(
    expectation: Expectation,
    name: str,
    texts: list[str],
    facts: Mapping[str, Value],
    found: Judgement,
) -> None:
    allowed = expectation.allowed.fill(facts.get).split()
    numbers = [number for text in texts if (number := as_number(text)) is not None]
    if len(allowed) == 1 and as_number(allowed[0]) is not None and len(numbers) == len(texts):
        # Amounts count together, as instalments do.
        texts = [] if total(numbers) == as_number(allowed[0]) else [plain(total(numbers), 2)]
    for text in dict.fromkeys(texts):
        if text.upper() in map(str.upper, allowed):
            continue
        if expectation.only_doubts or not allowed:
            found.unjudged.append(f"{name} {text}")
        else:
            found.differ(name, text, ", ".join(allowed))
