"""A participant's dossier, put into words and set."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

from settle.core.errors import Code, Location, Problem
from settle.core.messages import say
from settle.outputs.dossiers import Dossier, Dossiers
from settle.reports.marks import marks
from settle.reports.page import Grid, Page, Section
from settle.reports.statement.documents import DocumentPages
from settle.reports.statement.payments import PaymentsPage
from settle.reports.statement.phrases import breakable, grid, party, period_name
from settle.reports.typeset import respelt, typeset
from settle.reports.wording import Wording, capitalised

_MOST_PERIODS_NAMED = 5


class StatementSetter:
    """Sets the statements of one run, in one language."""

    def __init__(self, dossiers: Dossiers, language: str) -> None:
        particulars, caveats = dossiers.run.particulars, dossiers.run.caveats
        self._facts = dossiers.facts
        self._words = Wording(language, "statement", labels=particulars.labels)
        self._labels = particulars.labels
        self._marks = marks(self._words, caveats, particulars.settings)
        self._is_official = "draft" not in caveats

    def payments(self, dossier: Dossier) -> PaymentsPage:
        return PaymentsPage(self._words, self._facts, dossier, self._is_official)

    def content(self, dossier: Dossier) -> dict[str, Any]:
        """Every text of the statement, as statement.typ takes them."""
        words, operator, as_of = self._words, self._facts["operator"], self._facts["as_of"]
        payments = self.payments(dossier)
        pages = DocumentPages(words, self._labels, self._facts, dossier)
        dated = as_of and words("as_of", day=words.day(date.fromisoformat(as_of), "long"))
        code = words("participant_code", code=dossier.participant)
        documents = [pages.of(document) for document in dossier.documents.values()]
        page = Page(
            words("title"),
            capitalised(" · ".join(filter(None, [self._periods(dossier), dated]))),
            "",
            [*payments.sections(), self._contents(documents)],
            words,
            self._marks,
            points=payments.notes(),
            cards=payments.cards(),
        )
        content = {
            **_set_out(page),
            "operator": party(words, operator),
            "legal_notes": " · ".join(
                operator[n] for n in ("legal_notes", "email") if n in operator
            ),
            "participant": [*party(words, dossier.details_on()), code],
            "documents": [
                {**each, "vat": _tabled(each["vat"]), "lines": _tabled(each["lines"])}
                for each in documents
            ],
        }
        loosened = breakable(content)
        has_breaks = "\u200b" in json.dumps(loosened, ensure_ascii=False)
        return {**loosened, "name": dossier.details_on()["name"], "has_breaks": has_breaks}

    def _contents(self, documents: list[dict[str, Any]]) -> Section:
        words, currency = self._words, self._facts["currency"]
        headings = words.headings("document what gross", currency=currency)
        columns = list(zip(headings, ("text", "text", "number"), strict=True))
        rows = [[each["title"], each["subject"], each["total"]] for each in documents]
        return Section(words("documents"), grid=grid(columns, rows))

    def _periods(self, dossier: Dossier) -> str:
        labels = sorted({each.traced["period"] for each in dossier.documents.values()})
        # A month that is named stands for its weeks too.
        labels = [each for each in labels if each[:7] == each or each[:7] not in labels]
        names = [period_name(self._words, label) for label in labels]
        if len(names) > _MOST_PERIODS_NAMED:
            return self._words("periods", first=names[0], last=names[-1])
        return self._words.listed(names)


def _set_out(page: Page) -> dict[str, Any]:
    return {
        "language": page.words.language,
        "title": page.title,
        "subtitle": page.subtitle,
        "marks": page.marks,
        "cards": [asdict(card) for card in page.cards],
        "notes": page.points,
        "sections": [
            {"title": each.title, "note": each.note, "grid": _tabled(each.grid)}
            for each in page.sections
        ],
    }


def _tabled(table: Grid | None) -> dict[str, Any] | None:
    """A cell's further lines are remarks. Widths are counts of characters."""
    if table is None:
        return None
    rows = [[str(cell).split("\n") for cell in row] for row in (*table.rows, table.sums) if row]
    return {
        "headings": table.columns,
        "kinds": table.kinds,
        "widths": [
            max([_room(heading), *(len(line) for row in rows for line in row[place])])
            for place, heading in enumerate(table.columns)
        ],
        "cells": [cell if cell[1:] else cell[0] for row in rows[: len(table.rows)] for cell in row],
        "foot": table.sums,
    }


def _room(heading: str) -> int:
    """What a heading's widest line takes, in widths of a digit. Capitals take more."""
    return max(len(line) + sum(map(str.isupper, line)) // 3 for line in heading.split("\n"))


def respelt_names(dossiers: Iterable[Dossier], at: Location) -> Iterator[Problem]:
    for dossier in dossiers:
        name = dossier.details_on()["name"]
        if respelt(name) != name:
            message = say(
                "The fonts cannot print the name of {participant}, so it is spelt {name}.",
                participant=dossier.participant,
                name=respelt(name),
            )
            remedy = say("To choose its spelling, give that in the participants file.")
            yield Problem(Code.STATEMENT, message, remedy, at, warning=True)


def to_pdf(content: dict[str, Any]) -> bytes:
    return typeset(Path(__file__).with_name("statement.typ"), content)
