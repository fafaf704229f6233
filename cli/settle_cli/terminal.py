"""Printing. Results go to standard output, and everything else to standard error."""

import shutil
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

import settle
from settle import say

if TYPE_CHECKING:
    from rich.status import Status

SAMPLE = say("No --trades is given, so this is the rulebook's invented sample.")

_YES = ("y", "yes", "s", "si", "sì")
_QUIET_SECONDS = 2
_WARNINGS_OF_A_CAUSE = 5

_language = ContextVar("language", default="en")


def speak(language: str) -> None:
    """Say everything in this language from now on."""
    _language.set(language)


def worded(text: str) -> str:
    """A message is its own English, with days and names as options and rulebooks take them."""
    language = _language.get()
    if language == "en":
        return str(text)
    return settle.Wording(language, catalogues=Path(__file__).parent).shown(text)


def note(what: str | settle.Problem | settle.SettleError) -> None:
    _print(worded(what) if isinstance(what, str) else what.worded(worded))


def conclude(text: str) -> None:
    """A last note, set apart from the result above it."""
    _print("\n" + worded(text))


def warn(warnings: Iterable[settle.Problem]) -> None:
    """Warnings with one remedy are printed as one, with the first few cases."""
    causes: dict[tuple[str, str], list[settle.Problem]] = defaultdict(list)
    for warning in warnings:
        causes[warning.code, warning.remedy].append(warning)
    for first, *others in causes.values():
        note(first)
        for other in others[: _WARNINGS_OF_A_CAUSE - 1]:
            place = f"{other.at}: " if other.at else ""
            also = say("Also: {place}{message}", place=place, message=other.message)
            _print("  " + _safe(worded(also)))
        if len(others) >= _WARNINGS_OF_A_CAUSE:
            rest = len(others) + 1 - _WARNINGS_OF_A_CAUSE
            _print("  " + worded(say("And {count} more like these.", count=rest)))


class Progress:
    """A spinner on a terminal. A log gets a line now and then, once the work proves long.

    `asked` are the surprises that have been put to the user.
    """

    def __init__(self, spinner: "Status | None") -> None:
        self.asked: list[settle.Problem] = []
        self._spinner = spinner
        self._last_line = monotonic()

    def __call__(self, stage: str) -> None:
        if self._spinner:
            from rich.text import Text

            self._spinner.update(Text(_safe(worded(stage))))
        elif monotonic() - self._last_line > _QUIET_SECONDS:
            _print(_safe(worded(stage)))
            self._last_line = monotonic()

    def ask(self, surprises: Sequence[settle.Problem]) -> bool:
        if self._spinner:
            self._spinner.stop()
        self.asked += surprises
        for each in surprises:
            note(each)
        question = worded(say("A run cannot be taken back. Go on? [y/N]"))
        print(question, end=" ", file=sys.stderr, flush=True)
        return sys.stdin.readline().strip().lower() in _YES


@contextmanager
def progress() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield Progress(None)
        return
    # Rich is imported only here, as the quick commands do without it.
    from rich.console import Console

    with Console(stderr=True).status(worded(say("Starting"))) as spinner:
        yield Progress(spinner)


def is_attended() -> bool:
    """Whether someone is there to read a question and answer it."""
    return sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty()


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
        note(wrote(out))
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()


def wrote(path: Path) -> str:
    return say("Wrote {path}", path=path)


def _print(text: str) -> None:
    print(text, file=sys.stderr)


def _safe(text: str) -> str:
    """With no character that could steer a terminal."""
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)
