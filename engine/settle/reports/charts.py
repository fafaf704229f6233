"""Small SVG charts. The first series is drawn in one colour, and the second in another."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from html import escape

from settle.core.money import ZERO, grouped, plain
from settle.rulebook.dates.calendars import days_from

_WIDTH = 1000
_STYLES = ("a", "b")

Point = tuple[Decimal, Decimal]


@dataclass(frozen=True, slots=True)
class _Scale:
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


def bars(label: str, values: Sequence[tuple[str, Decimal]]) -> str:
    """Horizontal bars from a common zero."""
    if not values:
        return ""
    amounts = [ZERO, *(amount for _, amount in values)]
    x = _Scale(min(amounts), max(amounts), 250, _WIDTH - 130)
    parts = []
    for row, (name, amount) in enumerate(values):
        y, (left, right) = 22 * row, sorted((x(0), x(amount)))
        parts += [
            _text(240, y + 15, name if len(name) <= 34 else name[:33] + "…", "end"),
            f'<rect class="{_STYLES[amount < 0]}" x="{left}" y="{y + 4}" '
            f'width="{max(right - left, 1)}" height="14"/>',
            _text(_WIDTH - 5, y + 15, grouped(amount), "end"),
        ]
    return _svg(label, 22 * len(values) + 4, parts)


def timeline(series: Mapping[str, Sequence[tuple[str, date, str]]]) -> str:
    """One lane for each name, and a mark for each (name, day, caption)."""
    marks = sorted((mark for each in series.values() for mark in each), key=lambda mark: mark[1])
    if not marks:
        return ""
    lanes = list(dict.fromkeys(name for name, _, _ in marks))
    top = 24 if len(series) > 1 else 4
    bottom = top + 22 * len(lanes)
    x, parts = _day_axis(marks[0][1], marks[-1][1], 170, top, bottom)
    for row, name in enumerate(lanes):
        y = top + 22 * row + 11
        parts += [_line(170, y, _WIDTH - 30, y), _text(160, y + 4, name, "end")]
    for index, each in enumerate(series.values()):
        for name, day, caption in each:
            y = top + 22 * lanes.index(name) + 11 + (8 * index - 4 if len(series) > 1 else 0)
            title = f"<title>{escape(caption)}: {day}</title>"
            parts.append(
                f'<circle class="{_STYLES[index]}" cx="{x(day.toordinal())}" cy="{y}" r="4">'
                f"{title}</circle>"
            )
    return _svg("Timeline of deadlines", bottom + 22, [*parts, *_legend(series)])


def over_time(label: str, series: Mapping[str, Mapping[date, Decimal]], running: bool) -> str:
    """Daily levels or, if `running`, the sum so far of daily amounts."""
    days = sorted(day for each in series.values() for day in each)
    if not days:
        return ""
    first, last = days[0] - timedelta(1), days[-1] + timedelta(2)
    lines = {}
    for name, amounts in series.items():
        level, points = ZERO, []
        for day in days_from(first, last):
            level = amounts.get(day, ZERO) + (level if running else ZERO)
            points.append((Decimal(day.toordinal()), level))
        lines[name] = points
    x, axis = _day_axis(first, last, 110, 24, 220)
    return _stepped(label, lines, x, axis)


def curves(label: str, series: Mapping[str, Sequence[Point]], crossing: Point | None) -> str:
    """Step curves through (volume, price) points."""
    volumes = [volume for each in series.values() for volume, _ in each]
    if not volumes:
        return ""
    x = _Scale(ZERO, max(volumes), 110, _WIDTH - 30)
    axis = [_text(x(tick), 238, f"{grouped(tick, 0)} MW", "middle") for tick in x.ticks()]
    return _stepped(label, series, x, axis, crossing)


def _stepped(
    label: str,
    lines: Mapping[str, Sequence[Point]],
    x: _Scale,
    parts: list[str],
    mark: Point | None = None,
) -> str:
    levels = [level for points in lines.values() for _, level in points]
    y = _Scale(min(levels), max(levels), 220, 30)
    for tick in y.ticks():
        parts += [
            _line(x.start, y(tick), x.end, y(tick)),
            _text(x.start - 8, y(tick) + 4, grouped(tick, 0), "end"),
        ]
    for style, points in zip(_STYLES, lines.values(), strict=False):
        # Points that fall on one pixel are drawn once, however many there are.
        pixels = list(dict.fromkeys((x(across), y(level)) for across, level in points))
        if pixels:
            path = "".join(f"H{across}V{level}" for across, level in pixels[1:])
            parts.append(f'<path class="{style}" d="M{pixels[0][0]} {pixels[0][1]}{path}"/>')
    if mark:
        parts.append(f'<circle cx="{x(mark[0])}" cy="{y(mark[1])}" r="5"/>')
        parts.append(
            _text(
                x(mark[0]) - 8,
                y(mark[1]) + 20,
                f"{plain(mark[0])} MW at {plain(mark[1], 2)}",
                "end",
            )
        )
    return _svg(label, 244, [*parts, *_legend(lines)])


def _day_axis(
    first: date, last: date, left: int, top: int, bottom: int
) -> tuple[_Scale, list[str]]:
    x = _Scale(Decimal(first.toordinal() - 1), Decimal(last.toordinal() + 1), left, _WIDTH - 30)
    days = days_from(first, last)
    ticks = [
        day
        for day in days
        if len(days) < 12 or (day.weekday() == 0 if len(days) < 90 else day.day == 1)
    ]
    parts = []
    for day in ticks[:: len(ticks) // 10 + 1]:
        across = x(day.toordinal())
        parts += [
            _line(across, top, across, bottom),
            _text(across, bottom + 17, str(day), "middle"),
        ]
    return x, parts


def _legend(names: Iterable[str]) -> list[str]:
    names = list(names)
    return [
        f'<rect class="{style}" x="{170 + 260 * index}" y="4" width="10" height="10"/>'
        + _text(186 + 260 * index, 13, name, "start")
        for index, (style, name) in enumerate(zip(_STYLES, names, strict=False))
        if len(names) > 1
    ]


def _text(x: int, y: int, text: str, anchor: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'


def _line(x1: int, y1: int, x2: int, y2: int) -> str:
    return f'<line class="axis" x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>'


def _svg(label: str, height: int, parts: Iterable[str]) -> str:
    attributes = f'role="img" aria-label="{escape(label)}" viewBox="0 0 {_WIDTH} {height}"'
    return f"<svg {attributes}>{''.join(parts)}</svg>"
