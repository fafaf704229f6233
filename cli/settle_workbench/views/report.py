"""A page of the reports, drawn in the workbench, where its links can be followed."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

import settle
from settle import say
from settle_workbench.views.dialogs import dialog
from settle_workbench.views.parts import button, grid, tag

_AT_A_TIME = 50
_TONES = {1: "gain", 0: "", -1: "loss"}


class Report:
    """The panel has room for a page's opening. Each of its tables opens in a dialog."""

    def __init__(self, page: settle.Page, follow: Callable[[settle.Link], object]) -> None:
        self._page, self._follow = page, follow

    def sentences(self, without: Collection[str] = ()) -> None:
        with tag("div", "", "summary"):
            for sentence in [*self._page.lead.splitlines(), *self._page.points]:
                if sentence not in without:
                    tag("p", sentence)

    def cards(self) -> None:
        for card in self._page.cards:
            with tag("div", "", "card" if card.rankings else "card brief"):
                tag("span", card.title)
                tag("b", card.figure)
                for ranking in card.rankings:
                    with grid([ranking.heading, ""], "found"):
                        for name, figure in ranking.rows:
                            with tag("tr"):
                                self._cell(name)
                                tag("td", figure, f"figure {_TONES[ranking.sign]}")

    def contents(self) -> None:
        # The panel lists the warnings itself, with the controls that answer them.
        warnings = self._page.words("warnings")
        if sections := [each for each in self._page.sections if each.title != warnings]:
            tag("h3", say("In detail"))
            with tag("div", "", "contents"):
                for section in sections:
                    button(section.title, partial(self._open, section), "link")

    def tables(self) -> None:
        for section in self._page.sections:
            if section.grid and section.grid.rows and not section.detail:
                tag("h3", section.title)
                self._body(section)

    def _open(self, section: settle.Section) -> None:
        with dialog(section.title, "broad") as window:
            Report(self._page, partial(self._leave, window.close))._body(section)

    def _leave(self, close: Callable[[], object], link: settle.Link) -> object:
        close()
        return self._follow(link)

    def _body(self, section: settle.Section) -> None:
        tag("p", section.note, "note")
        for point in section.points:
            tag("p", point)
        if section.grid:
            self._grid(section.grid)

    def _grid(self, table: settle.Grid) -> None:
        numeric, shown = table.numeric, 0

        def extend() -> None:
            nonlocal shown
            with body:
                for row in table.rows[shown : shown + _AT_A_TIME]:
                    self._row(row, numeric)
                shown += _AT_A_TIME
                more.visible = shown < len(table.rows)
                if table.sums and not more.visible:
                    self._row(table.sums, numeric, "sums")

        with grid(table.columns, "found", numeric) as body:
            pass
        more = button(say("Show more"), extend, "link more")
        extend()

    def _row(self, row: Sequence[object], numeric: Sequence[bool], classes: str = "") -> None:
        with tag("tr", "", classes):
            for value, is_numeric in zip(row, numeric, strict=True):
                self._cell(value, "figure" if is_numeric else "")

    def _cell(self, value: object, classes: str = "") -> None:
        if isinstance(value, settle.Link):
            with tag("td"):
                button(str(value), partial(self._follow, value), "link")
            return
        if isinstance(value, settle.Change):
            classes += f" {_TONES[int(value.compare(0))]}"
        tag("td", self._page.words.shown(value), classes)
