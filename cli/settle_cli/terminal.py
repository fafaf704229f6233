"""Printing. Results go to standard output, and everything else to standard error."""

import shutil
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic

import settle

SAMPLE = "No --trades is given, so this is the rulebook's invented sample."

_QUIET_SECONDS = 2
_WARNINGS_OF_A_CAUSE = 5


def note(text: object) -> None:
    print(text, file=sys.stderr)


def warn(warnings: Iterable[settle.Problem]) -> None:
    """Warnings with one remedy are printed as one, with the first few cases."""
    causes: dict[tuple[str, str], list[settle.Problem]] = defaultdict(list)
    for warning in warnings:
        causes[warning.code, warning.remedy].append(warning)
    for first, *others in causes.values():
        note(first)
        for other in others[: _WARNINGS_OF_A_CAUSE - 1]:
            note(_safe(f"  Also: {other.at}: " if other.at else "  Also: ") + _safe(other.message))
        if len(others) >= _WARNINGS_OF_A_CAUSE:
            note(f"  And {len(others) + 1 - _WARNINGS_OF_A_CAUSE:,} more like these.")


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal. A log gets a line now and then, once the work proves long."""
    if sys.stderr.isatty():
        # Rich is imported only here, as the quick commands do without it.
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status("Starting") as status:
            yield lambda stage: status.update(Text(_safe(stage)))
    else:
        last = monotonic()

        def log(stage: str) -> None:
            nonlocal last
            if monotonic() - last > _QUIET_SECONDS:
                note(_safe(stage))
                last = monotonic()

        yield log


def show(
    result: object,
    format_: str,
    out: Path | None = None,
    *,
    language: str = "en",
    participant: str | None = None,
    of: type | None = None,
) -> None:
    """Print a result, or write it to `out`."""
    width = shutil.get_terminal_size().columns if out is None and sys.stdout.isatty() else None
    content = settle.render(
        result, format_, language=language, participant=participant, width=width, of=of
    )
    emit(content, out)


def emit(content: str | bytes, out: Path | None = None) -> None:
    data = content.encode() if isinstance(content, str) else content
    if out:
        settle.save(out, data)
        note(f"Wrote {out}")
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()


def _safe(text: str) -> str:
    """With no character that could steer a terminal."""
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)
