"""Printing. Results go to standard output, and everything else to standard error."""

import io
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

from settle.core.errors import Problem, printable
from settle.outputs.folder import write_file
from settle.outputs.tabular import columns_of, to_csv, to_json
from settle.reports.page import Grid, Page, shown

# Rich is imported where it is used, as the quick commands print without it.
if TYPE_CHECKING:
    from rich.console import Console

_ROWS_SHOWN = 15
_LONGEST_WORD = 48
_QUIET_SECONDS = 2
_WARNINGS_OF_A_KIND = 5
_WIDTH_IN_A_FILE = 160
# Rich lays out about a thousand rows a second, too slow for a year of sessions.
_PLAIN_FROM_ROWS = 50


def note(text: object) -> None:
    print(text, file=sys.stderr)


def warn(warnings: Iterable[Problem]) -> None:
    counts: Counter[str] = Counter()
    for warning in warnings:
        counts[warning.code] += 1
        if counts[warning.code] <= _WARNINGS_OF_A_KIND:
            note(warning)
    for code, count in counts.items():
        if count > _WARNINGS_OF_A_KIND:
            note(f"warning[{code}] {count - _WARNINGS_OF_A_KIND} more of this kind are not shown.")


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal. A log gets a line now and then, once the work proves long."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status("Starting") as status:
            yield lambda stage: status.update(Text(printable(stage)))
    else:
        last = monotonic()

        def log(stage: str) -> None:
            nonlocal last
            if monotonic() - last > _QUIET_SECONDS:
                note(printable(stage))
                last = monotonic()

        yield log


def emit(content: str | bytes, out: Path | None = None) -> None:
    data = content.encode() if isinstance(content, str) else content
    if out:
        write_file(out, data)
        note(f"Wrote {out}")
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(data)


def emit_records(
    record: type, records: Sequence[object], format_: str, out: Path | None = None
) -> None:
    if format_ == "table":
        names = columns_of(record)
        with console(out) as screen:
            print_grid(
                screen,
                Grid.of(records, **{name: name.replace("_", " ").capitalize() for name in names}),
            )
    else:
        emit(to_csv(record, records) if format_ == "csv" else to_json(records), out)


@contextmanager
def console(out: Path | None = None) -> Iterator["Console"]:
    from rich.console import Console

    if out is None and sys.stdout.isatty():
        yield Console(markup=False, emoji=False, highlight=False)
        return
    text = io.StringIO()
    yield Console(
        file=text,
        width=_WIDTH_IN_A_FILE,
        markup=False,
        emoji=False,
        highlight=False,
        force_terminal=False,
    )
    emit("".join(line.rstrip() + "\n" for line in text.getvalue().splitlines()), out)


def emit_page(page: Page, format_: str, out: Path | None, rest: str = "") -> None:
    if format_ == "html":
        from settle.reports.html import to_html

        emit(to_html(page), out)
    elif format_ == "xlsx":
        from settle.reports.workbook import to_xlsx

        emit(to_xlsx(page), out)
    else:
        print_page(page, out, rest)


def print_page(page: Page, out: Path | None = None, rest: str = "") -> None:
    """`rest` says where to find the rows of a long table that are left out."""
    with console(out) as screen:
        screen.print(safe(page.title), style="bold")
        screen.print(safe(page.subtitle), style="dim")
        screen.print("\n" + safe(page.lead))
        for section in page.sections:
            if section.detail or not section.grid:
                continue
            screen.print("\n" + safe(section.title), style="bold")
            if section.note:
                screen.print(safe(section.note), style="dim")
            rows = section.grid.rows if section.whole else section.grid.rows[:_ROWS_SHOWN]
            print_grid(screen, Grid(section.grid.columns, rows))
            if len(rows) < len(section.grid.rows):
                screen.print(
                    f"  and {len(section.grid.rows) - len(rows):,} more; {rest}", style="dim"
                )


def print_grid(screen: "Console", grid: Grid) -> None:
    from rich import box
    from rich.cells import cell_len
    from rich.table import Table

    rows = [[safe(shown(value)) for value in row] for row in grid.rows]
    numeric = [grid.is_numeric(index) for index in range(len(grid.columns))]
    if len(rows) >= _PLAIN_FROM_ROWS and not any("\n" in text for row in rows for text in row):
        lines = [list(grid.columns), *rows]
        widths = [max(cell_len(line[index]) for line in lines) for index in range(len(numeric))]
        for line in lines:
            cells = (
                t.rjust(w) if n else t.ljust(w)
                for t, w, n in zip(line, widths, numeric, strict=True)
            )
            print("  ".join(cells).rstrip(), file=screen.file)
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, show_header=any(grid.columns))
    for index, heading in enumerate(grid.columns):
        # A figure, a date or a file's name is never broken over two lines.
        words = [word for text in (heading, *(row[index] for row in rows)) for word in text.split()]
        widest = min(max(map(cell_len, words), default=0), _LONGEST_WORD)
        table.add_column(
            safe(heading),
            justify="right" if numeric[index] else "left",
            overflow="fold",
            min_width=widest,
        )
    for row in rows:
        table.add_row(*row)
    screen.print(table, crop=False)


def safe(text: str) -> str:
    return text if text.isprintable() else "\n".join(map(printable, text.split("\n")))


SAMPLE = "No --trades is given, so this is the rulebook's invented sample."
