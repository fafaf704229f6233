"""Checks of the series in which invoices are numbered."""

import re
from itertools import combinations

from settle.core.errors import Code
from settle.core.messages import say
from settle.rulebook.checks.names import Checker
from settle.rulebook.model.billing import NumberSeries

# Plain characters, with one run of digits. A draft's number starts with DRAFT.
_FORM = re.compile(r"(?!DRAFT)[\w/.-]*#{1,12}[\w/.-]*", re.ASCII)


def check_series(checker: Checker, all_series: list[NumberSeries]) -> None:
    rules, error = checker.rules, checker.problems.error
    for series in all_series:
        if not _FORM.fullmatch(series.number):
            message = say("'{form}' is not the form of a number.", form=series.number)
            remedy = say("Write one like E/yyyy/####, with # for each digit.")
            error(Code.WRONG_TYPE, message, remedy, series.place("number"))
        for name in sorted(series.documents):
            checker.exists(name, rules.documents, say("document"), series.place("documents"))
        for name in sorted(series.vat_codes):
            checker.exists(name, rules.vat_codes, say("VAT code"), series.place("vat_codes"))
    for one, other in combinations(all_series, 2):
        if (
            one.issued_by == other.issued_by
            and _overlap(one.documents, other.documents)
            and _overlap(one.vat_codes, other.vat_codes)
        ):
            message = say(
                "The series {one} and {other} would number the same documents.",
                one=one.name,
                other=other.name,
            )
            remedy = say("Give each its own documents or vat_codes.")
            at = checker.likeliest(other.place(), one.place())
            error(Code.CONFLICTING_KEYS, message, remedy, at)


def _overlap(one: frozenset[str], other: frozenset[str]) -> bool:
    """A series that names none takes only what is left."""
    return one == other or bool(one & other)
