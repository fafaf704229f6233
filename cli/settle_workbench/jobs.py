"""The slow calls into the engine. They run in a worker, which keeps the trades loaded."""

import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import settle
from settle_workbench.keeping import GivenFiles


@dataclass(frozen=True)
class Question:
    """What `revision` changes from `base`. The files are read again when `edition` changes."""

    base: str
    revision: settle.Draft
    files: GivenFiles
    edition: int


@dataclass(frozen=True, eq=False)
class Answer:
    """`diff` comes without its runs and documents, which are large. `names` are the companies'."""

    question: Question
    diff: settle.Diff
    summary: list[str]
    names: dict[str, str]
    # Without them, all the changed rules stand as one cause.
    has_causes: bool


class Jobs:
    def __init__(self, progress: Callable[[str], None]) -> None:
        self._progress = progress
        self._open = ExitStack()
        self._loaded: tuple[object, settle.DiffSession] | None = None

    def close(self) -> None:
        self._loaded = None
        self._open.close()

    def answer(self, question: Question, apart: bool) -> Answer:
        diff = self._diff(question, apart=apart)
        summary = settle.render(diff, "summary").decode().splitlines()
        names = {key: name for run in diff.runs for key, name in run.particulars.names.items()}
        no_runs: Any = ()
        has_causes = apart or all(len(cause.rules) == 1 for cause in diff.causes)
        light = replace(diff, runs=no_runs, documents=(), cash=(), revision=None)
        return Answer(question, light, summary, names, has_causes)

    def rows_taken(self, question: Question) -> dict[tuple[str, str], int]:
        counts = self._session(question).rows_taken(question.revision, progress=self._progress)
        return {(each.table.removeprefix("tables."), each.row): each.trades for each in counts}

    def explain(
        self, question: Question, rulebook: str | settle.Draft, subject: dict[str, Any]
    ) -> tuple[settle.Explanation, ...]:
        return self._session(question).explain(rulebook, **subject, progress=self._progress)

    def render(self, question: Question, format_: Any, language: str) -> bytes:
        return settle.render(self._diff(question), format_, language=language)

    def examples(self, revision: settle.Draft) -> settle.ExampleReport:
        return settle.run_examples(revision, progress=self._progress)

    def participants_to_fill(self, question: Question) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            return settle.start_participants(
                Path(folder, "participants.csv"),
                trades=question.files.by_role["trades"],
                rulebook=question.base,
                reading=_reading(question.files),
            ).read_bytes()

    def _diff(self, question: Question, *, apart: bool = True) -> settle.Diff:
        session = self._session(question)
        return session.diff(question.base, question.revision, progress=self._progress, apart=apart)

    def _session(self, question: Question) -> settle.DiffSession:
        key = question.base, question.files, question.edition
        if self._loaded is None or self._loaded[0] != key:
            self.close()
            lookups = {role: paths for role, paths in question.files.by_role.items() if paths}
            session = settle.diff_session(
                trades=lookups.pop("trades", None),
                participants=lookups.pop("participants", [None])[0],
                inputs=lookups,
                reading=_reading(question.files),
            )
            self._loaded = key, self._open.enter_context(session)
        return self._loaded[1]


def _reading(files: GivenFiles) -> settle.Reading:
    stated: dict[str, Any] = files.reading
    return settle.Reading(**stated)
