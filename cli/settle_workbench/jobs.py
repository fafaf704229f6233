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
    matches: Path | None = None
    language: str = "en"
    as_if_in_force: bool = False


@dataclass(frozen=True, eq=False)
class Answer:
    """`diff` comes without its runs and documents, which are large."""

    question: Question
    diff: settle.Diff
    page: settle.Page
    # Without them, all the changed rules stand as one cause.
    has_causes: bool


class Jobs:
    """What a worker can be asked. It keeps the files of the last question, and its diff."""

    def __init__(self, progress: Callable[[str], None]) -> None:
        self._progress = progress
        self._open = ExitStack()
        self._loaded: tuple[object, settle.DiffSession] | None = None
        self._compared: tuple[Question, settle.Diff] | None = None

    def close(self) -> None:
        self._loaded = self._compared = None
        self._open.close()

    def answer(self, question: Question, apart: bool) -> Answer:
        diff = self._diff(question, apart=apart)
        has_causes = apart or all(len(cause.rules) == 1 for cause in diff.causes)
        self._compared = (question, diff) if has_causes else None
        no_runs: Any = ()
        light = replace(diff, runs=no_runs, documents=(), cash=(), revision=None)
        return Answer(question, light, settle.page_of(diff, language=question.language), has_causes)

    def page_for(self, question: Question, participant: str) -> settle.Page:
        diff = self._diff(question)
        return settle.page_of(diff, language=question.language, participant=participant)

    def columns(
        self, rulebook: str | settle.Draft, role: str, path: str, reading: dict[str, Any]
    ) -> settle.FileColumns:
        return settle.match_columns(
            path, rulebook=rulebook, input=role, reading=settle.Reading(**reading)
        )

    def empty_workbook(self, rulebook: str | settle.Draft, role: str, language: str) -> bytes:
        return settle.empty_workbook(rulebook, input=role, language=language)

    def rows_taken(self, question: Question) -> dict[tuple[str, str], int]:
        counts = self._session(question).rows_taken(question.revision, progress=self._progress)
        return {(each.table.removeprefix("tables."), each.row): each.trades for each in counts}

    def explain(
        self, question: Question, rulebook: str | settle.Draft, subject: dict[str, Any]
    ) -> tuple[settle.Explanation, ...]:
        return self._session(question).explain(rulebook, **subject, progress=self._progress)

    def render(self, question: Question, format_: Any) -> bytes:
        return settle.render(self._diff(question), format_, language=question.language)

    def examples(self, revision: settle.Draft) -> settle.ExampleReport:
        return settle.run_examples(revision, progress=self._progress)

    def participants_to_fill(self, question: Question) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            return settle.start_participants(
                Path(folder, "participants.csv"),
                trades=question.files.by_role["trades"],
                rulebook=question.base,
                reading=_reading(question),
            ).read_bytes()

    def _diff(self, question: Question, *, apart: bool = True) -> settle.Diff:
        if self._compared and self._compared[0] == question:
            return self._compared[1]
        self._compared = None
        return self._session(question).diff(
            question.base,
            question.revision,
            progress=self._progress,
            apart=apart,
            as_if_in_force=question.as_if_in_force,
        )

    def _session(self, question: Question) -> settle.DiffSession:
        key = question.base, question.files, question.edition, question.matches
        if self._loaded is None or self._loaded[0] != key:
            self.close()
            lookups = {role: paths for role, paths in question.files.by_role.items() if paths}
            session = settle.diff_session(
                trades=lookups.pop("trades", None),
                participants=lookups.pop("participants", [None])[0],
                inputs=lookups,
                reading=_reading(question),
            )
            self._loaded = key, self._open.enter_context(session)
        return self._loaded[1]


def _reading(question: Question) -> settle.Reading:
    stated: dict[str, Any] = question.files.reading
    return settle.Reading(**stated, columns=question.matches)
