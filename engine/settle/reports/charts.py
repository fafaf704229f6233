"""Small SVG charts, which carry their own style so that HTML and PDF show them alike."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from html import escape

from settle.core.money import ZERO
from settle.reports.wording import Wording
from settle.rulebook.dates.calendars import days_from

_WIDTH, _LEFT, _TOP, _BOTTOM = 1000, 100, 34, 220
_GAIN, _LOSS, _ACCENT, _GREY = "#0f6e56", "#ad3f16", "#1d5c96", "#8b96a5"
# For two series, the first is the one before. More than two each have a colour.
_COLOURS = (_ACCENT, "#c77700", _GAIN, _LOSS, "#7a4fa3", _GREY)
_FONT = "'Segoe UI', 'Liberation Sans', 'Libertinus Serif', sans-serif"

Point = tuple[Decimal, Decimal]


@dataclass(frozen=True, slots=True)
class _Scale:
    """An axis, which turns a value from `low` to `high` into a place from `start` to `end`."""

    low: Decimal
    high: Decimal
    start: int
    end: int

    def __call__(self, value: Decimal | int) -> int:
        return self.start + int(
            (value - self.low) * (self.end - self.start) / (self.high - self.low or 1)
        )

    def ticks(self) -> list[Decimal]:
        span = self.high - self.low or Decimal(1)
        unit = Decimal(1).scaleb(span.adjusted() - 1)
        step = next(unit * factor for factor in (2, 5, 10, 20) if span / (unit * factor) <= 6)
        multiples = range(int(self.low / step), int(self.high / step) + 1)
        return [step * each for each in multiples if self.low <= step * each <= self.high]


def bars(words: Wording, label: str, values: Sequence[tuple[str, Decimal]]) -> str:
    """Horizontal bars from a common zero, gains to the right."""
    if len(values) < 2:
        return ""
    amounts = [ZERO, *(amount for _, amount in values)]
    x = _Scale(min(amounts), max(amounts), 290, _WIDTH - 140)
    parts = []
    for row, (name, amount) in enumerate(values):
        y, (left, right) = 22 * row, sorted((x(0), x(amount)))
        parts += [
            _text(0, y + 15, _cut(name, 38), "start"),
            f'<rect fill="{_LOSS if amount < 0 else _GAIN}" x="{left}" y="{y + 5}" '
            f'width="{max(right - left, 1)}" height="12"/>',
            _text(_WIDTH - 2, y + 15, words.shown(amount), "end"),
        ]
    return _svg(label, 22 * len(values) + 4, parts)


def over_time(
    words: Wording, label: str, series: Mapping[str, Mapping[date, Decimal]], running: bool
) -> str:
    """Daily levels or, if `running`, the sum so far of daily amounts."""
    days = sorted(day for each in series.values() for day in each)
    if not days:
        return ""
    first, last = days[0] - timedelta(1), days[-1] + timedelta(2)
    span, lines = days_from(first, last), {}
    for name, amounts in series.items():
        level, points = ZERO, []
        for day in span:
            level = amounts.get(day, ZERO) + (level if running else ZERO)
            points.append((Decimal(day.toordinal()), level))
        lines[name] = points
    x = _Scale(Decimal(first.toordinal()), Decimal(last.toordinal()), _LEFT, _WIDTH - 40)
    ticks = [
        day
        for day in span
        if len(span) < 12 or (day.weekday() == 0 if len(span) < 90 else day.day == 1)
    ]
    axis = [(x(day.toordinal()), words.day(day)) for day in ticks[:: len(ticks) // 10 + 1]]
    return _plot(words, label, lines, x, axis, stepped=True)


def curves(
    words: Wording,
    label: str,
    series: Mapping[str, Sequence[Point]],
    mark: tuple[Point, str] | None,
) -> str:
    """Step curves through (volume, price) points."""
    volumes = [volume for each in series.values() for volume, _ in each]
    if not volumes:
        return ""
    x = _Scale(ZERO, max(volumes), _LEFT, _WIDTH - 40)
    axis = [(x(tick), words.number(tick, 0)) for tick in x.ticks()]
    return _plot(words, label, series, x, axis, stepped=True, mark=mark)


def lines(
    words: Wording,
    label: str,
    places: Sequence[tuple[Decimal, str]],
    series: Mapping[str, Sequence[Decimal]],
) -> str:
    """A line for each series, through its amount at each of the named places."""
    across = [place for place, _ in places]
    x = _Scale(min(across), max(across), _LEFT + 30, _WIDTH - 70)
    points = {name: sorted(zip(across, each, strict=True)) for name, each in series.items()}
    axis = [(x(place), _cut(name, 14)) for place, name in places]
    return _plot(words, label, points, x, axis, stepped=False) if points else ""


def _plot(
    words: Wording,
    label: str,
    series: Mapping[str, Sequence[Point]],
    x: _Scale,
    axis: Iterable[tuple[int, str]],
    stepped: bool,
    mark: tuple[Point, str] | None = None,
) -> str:
    levels = [ZERO, *(level for points in series.values() for _, level in points)]
    y = _Scale(min(levels), max(levels), _BOTTOM, _TOP)
    parts = [_text(0, 13, label, "start")]
    for across, text in axis:
        parts += [_line(across, _BOTTOM, across, _BOTTOM + 5), _text(across, 240, text, "middle")]
    for tick in y.ticks():
        parts += [
            _line(_LEFT, y(tick), _WIDTH - 40, y(tick)),
            _text(_LEFT - 8, y(tick) + 4, words.number(tick, 0), "end"),
        ]
    colours = (_GREY, _ACCENT) if len(series) == 2 and stepped else _COLOURS
    for index, (colour, (name, points)) in enumerate(zip(colours, series.items(), strict=False)):
        # Points that fall on one pixel are drawn once, however many there are.
        pixels = list(dict.fromkeys((x(across), y(level)) for across, level in points))
        dashes = ' stroke-dasharray="6 3"' if stepped and colour == _GREY else ""
        pen = f'fill="none" stroke="{colour}" stroke-width="2"{dashes}'
        if pixels:
            path = "".join(f"H{h}V{v}" if stepped else f"L{h} {v}" for h, v in pixels[1:])
            parts.append(f'<path {pen} d="M{pixels[0][0]} {pixels[0][1]}{path}"/>')
        if not stepped:
            parts += [f'<circle fill="{colour}" cx="{h}" cy="{v}" r="3"/>' for h, v in pixels]
        if name:
            left, top = _LEFT + 295 * (index % 3), 262 + 20 * (index // 3)
            parts.append(f'<line {pen} x1="{left}" y1="{top}" x2="{left + 22}" y2="{top}"/>')
            parts.append(_text(left + 30, top + 4, _cut(name, 36), "start"))
    if mark:
        (across_, level), text = mark
        parts.append(f'<circle cx="{x(across_)}" cy="{y(level)}" r="5"/>')
        parts.append(_text(x(across_) - 8, y(level) + 20, text, "end"))
    return _svg(label, 250 + (20 * ((len(series) + 2) // 3) + 4) * any(series), parts)


def _cut(name: str, length: int) -> str:
    return name if len(name) <= length else name[: length - 1] + "…"


def _escaped(text: str) -> str:
    # XML has no way to write a control character.
    return escape("".join(each if each.isprintable() else " " for each in text))


def _text(x: int, y: int, text: str, anchor: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{_escaped(text)}</text>'


def _line(x1: int, y1: int, x2: int, y2: int) -> str:
    return f'<line stroke="#dde2e8" x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>'


def _svg(label: str, height: int, parts: Iterable[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{_escaped(label)}" '
        f'viewBox="0 0 {_WIDTH} {height}" font-family="{_FONT}" font-size="13" fill="#5b6675">'
        f"{''.join(parts)}</svg>"
    )
