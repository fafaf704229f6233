"""A page as one HTML file that needs no other. Every text passes through `escape`."""

import json
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from html import escape
from pathlib import Path

from settle.core.messages import Message
from settle.core.steps import Step
from settle.explanations.numbers import with_marks
from settle.reports.page import Card, Cell, Grid, Page, Section
from settle.reports.wording import Change, capitalised

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
_TONES = {1: "gain", 0: "", -1: "loss"}
# A cell up to this long, such as a date or a code, is kept on one line.
_SHORT = 16
# A longer title is a sentence, which is no use as a link.
_LINK = 32


def to_html(page: Page) -> str:
    return _Html(page).whole()


def _tag(name: str, text: str, style: str = "") -> str:
    attribute = f' class="{style}"' if style else ""
    return f"<{name}{attribute}>{escape(text)}</{name}>" if text else ""


def _list(points: Iterable[str]) -> str:
    items = "".join(_tag("li", point) for point in points)
    return items and f"<ul>{items}</ul>"


def _cards(cards: Sequence[Card]) -> str:
    full = "".join(_card(card) for card in cards if card.rankings)
    brief = "".join(_card(card) for card in cards if not card.rankings)
    brief = brief and f'<div class="brief">{brief}</div>'
    return f'<div class="cards">{full}{brief}</div>' if cards else ""


def _card(card: Card) -> str:
    rankings = "".join(
        f'<div class="ranking {_TONES[each.sign]}">{_tag("h3", each.heading)}<dl>'
        + "".join(_tag("dt", name) + _tag("dd", figure) for name, figure in each.rows)
        + "</dl></div>"
        for each in card.rankings
    )
    return (
        f'<div class="card r{len(card.rankings)}">{_tag("h2", card.title)}'
        f"{_tag('p', card.figure, 'figure')}{_tag('p', card.note, 'note')}"
        f"{rankings and f'<div class=rankings>{rankings}</div>'}</div>\n"
    )


class _Html:
    """Writes one page as HTML, in which each distinct step is stored once."""

    def __init__(self, page: Page) -> None:
        self._page, self._words = page, page.words
        # Thousands of documents share most of their reasons, so each is written only once.
        self._steps: dict[tuple[str, ...], int] = {}
        self._cached_head = cache(self._head)
        self._cached_cell = lru_cache(maxsize=None, typed=True)(self._cell)

    def whole(self) -> str:
        page, words = self._page, self._words
        style, script = (
            Path(__file__).with_name(name).read_text("utf-8") for name in ("page.css", "page.js")
        )
        stamp = json.dumps(page.stamp, ensure_ascii=False).replace("<", "")
        marks = "".join(
            f"<p>{_tag('strong', mark)} {escape(text)}</p>" for mark, text in page.marks
        )
        links = "".join(
            f'<a href="#s{number}">{escape(section.title)}</a>'
            for number, section in enumerate(page.sections, 1)
            if 0 < len(section.title) <= _LINK and not section.detail
        )
        sections = "".join(map(self._section, range(1, len(page.sections) + 1), page.sections))
        texts = {name: words.texts[name] for name in ("search", "rows_found", "show_all")}
        return "\n".join(
            [
                f'<!doctype html>\n<html lang="{words.language}"><head><meta charset="utf-8">',
                '<meta name="viewport" content="width=device-width, initial-scale=1">',
                f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
                _tag("title", " · ".join(filter(None, [page.stamp, page.title]))),
                f"<style>{style}@page {{ @top-right {{ content: {stamp}; }} }}</style></head>",
                f'<body data-texts="{escape(json.dumps(texts))}"><header>',
                marks and f'<div class="marks">{marks}</div>',
                _tag("h1", page.title) + _tag("p", page.subtitle, "subtitle"),
                _tag("p", page.lead, "lead"),
                f'<div class="why">{_tag("h2", page.why)}{_list(page.points)}</div>'
                * bool(page.points),
                _cards(page.cards),
                f'<nav aria-label="{words("contents")}">{links}</nav>' * (links.count("<a") > 3),
                f"</header><main>{sections}</main>",
                f"<footer>{''.join(_tag('p', note) for note in page.footnotes)}</footer>",
                f'<template id="steps">{"".join(self._step(*each) for each in self._steps)}',
                f"</template><script>{script}</script></body></html>\n",
            ]
        )

    def _section(self, number: int, section: Section) -> str:
        title, body = _tag("h2", section.title), self._body(section)
        if section.detail:
            title, body = f"<details><summary>{title}</summary>", f"{body}</details>"
        style = ' class="detail"' if section.detail else ""
        return f'<section id="s{number}"{style}>{title}{body}</section>\n'

    def _body(self, section: Section) -> str:
        grid = section.grid
        return (
            _tag("p", section.note, "note")
            + _list(section.points)
            + section.chart
            + (self._table(grid, section.whole) if grid and grid.rows else "")
            + (self._reasons(section.steps) if section.steps else "")
        )

    def _table(self, grid: Grid, whole: bool) -> str:
        numeric = grid.numeric
        is_narrow = len(numeric) - sum(numeric) == 1 and len(numeric) < 4
        rows = [f"<tr>{self._cells(row, numeric)}</tr>" for row in grid.rows]
        for index, sections in enumerate(grid.inside):
            first, *rest = grid.rows[index]
            inside = "".join(
                f"<article>{_tag('h3', each.title)}{self._body(each)}</article>"
                for each in sections
            )
            rows[index] = (
                f"<tr><td><details>{_tag('summary', str(first))}</details></td>"
                f'{self._cells(rest, numeric[1:])}</tr><tr class="inside">'
                f'<td colspan="{len(numeric)}"><div>{inside}</div></td></tr>\n'
            )
        return (
            f'<div class="grid{" whole" * whole}{" narrow" * is_narrow}"><table>'
            + self._cached_head(tuple(grid.columns), tuple(numeric))
            + f"<tbody>{''.join(rows)}</tbody>"
            + (f"<tfoot><tr>{self._cells(grid.sums, numeric)}</tr></tfoot>" if grid.sums else "")
            + "</table></div>"
        )

    def _head(self, columns: tuple[str, ...], numeric: tuple[bool, ...]) -> str:
        cells = "".join(
            f'<th scope="col"{" class=n" * is_numeric}>{escape(column)}</th>'
            for column, is_numeric in zip(columns, numeric, strict=True)
        )
        return f"<thead><tr>{cells}</tr></thead>" * any(columns)

    def _cells(self, row: Sequence[Cell], numeric: Sequence[bool]) -> str:
        return "".join(map(self._cached_cell, row, numeric))

    def _cell(self, value: Cell, is_numeric: bool) -> str:
        text = escape(self._words.shown(value))
        if isinstance(value, Change) and value:
            return f'<td class="n {"gain" if value > 0 else "loss"}">{text}</td>'
        if is_numeric:
            return f"<td class=n>{text}</td>"
        if isinstance(value, str):
            return f"<td{' class=d' * (len(value) <= _SHORT)}>{text}</td>"
        return f'<td class=d data-key="{value or ""}">{text}</td>'

    def _reasons(self, steps: Sequence[Step]) -> str:
        known = self._steps
        numbers = dict.fromkeys(
            [
                known.setdefault((s.text, s.rule, s.ref, s.source, s.assumed), len(known))
                for s in steps
            ]
        )
        return (
            f'<details data-steps="{" ".join(map(str, numbers))}">'
            f"<summary>{self._words.texts['reasons']}</summary></details>"
        )

    def _step(self, text: str, rule: str, ref: str, source: str, assumed: str) -> str:
        words = self._words
        assumption = assumed and f"{words.texts['assumed']}: {words.shown(assumed)}"
        aside = " · ".join(filter(None, [words.shown(ref), source, assumption]))
        said = (
            capitalised(words.message(text))
            if isinstance(text, Message)
            else with_marks(text, rule)
        )
        return f"<li>{escape(said)}{_tag('small', aside)}</li>"
