"""The state that every open tab shows: the revision, its files, and what the engine says of them.

Each change withdraws the results at once, and cancels whatever was being worked out.
"""

import asyncio
import copy
import traceback
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from enum import Enum, auto
from functools import lru_cache
from pathlib import Path
from typing import Any

import settle
from settle import say
from settle_cli.fault_report import reported
from settle_workbench import yaml_edits
from settle_workbench.faults import refusal
from settle_workbench.folder import Folder
from settle_workbench.jobs import Answer, Jobs, Question
from settle_workbench.keeping import GivenFiles, Keeper, Revision
from settle_workbench.matching import MATCHES, matches_file
from settle_workbench.placing import PlacedFault, placed_faults
from settle_workbench.restating import OWN_KEYS, Phrasing
from settle_workbench.shelf import Shelf
from settle_workbench.speech import speak, words
from settle_workbench.worker import Worker

# A run is cheap to abandon, so it starts early. A half-typed value is not called a fault so soon.
_BEFORE_A_RUN = timedelta(milliseconds=20)
_BEFORE_A_CHECK = timedelta(milliseconds=300)
_BETWEEN_LOOKS = timedelta(seconds=1)


class News(Enum):
    """What has changed, for the views that show it."""

    REVISION = auto()
    TEXT = auto()
    RULES = auto()
    FORM = auto()
    FILES = auto()
    ANSWER = auto()
    DETAILS = auto()


class Bench:
    """The open revision. Views change it through here, and `listeners` hear what follows."""

    def __init__(
        self, folder: Folder, keeper: Keeper, files: GivenFiles, rulebook: str | None
    ) -> None:
        self.folder, self.keeper, self.files = folder, keeper, files
        self.shelf = Shelf(folder, keeper)
        self._revision = self.shelf.first(rulebook)
        self.listeners: list[Callable[[News], None]] = []
        self.settler = Worker(keeper.scratch)
        self._examiner = Worker(keeper.scratch)
        self._merged = lru_cache(32)(self._merge)
        self._following: asyncio.Task[None] | None = None
        self._edition = 0
        self._watched: dict[str, object] = {}
        # Who is typing, and the text before they began.
        self.typist: object = None
        self._before_typing = ""
        self._forget_rules()
        self._withdraw()

    def _forget_rules(self) -> None:
        self.selected = ""
        self.base = ""
        self.values: dict[str, Any] = {}
        self.inherited: dict[str, Any] = {}
        self.is_readable = True
        self.words: settle.RulebookInWords | None = None
        self.rules: dict[str, settle.RuleInWords] = {}
        # The values that those words were made from.
        self.worded: dict[str, Any] = {}
        # Whether the revision's file is no longer what was opened or saved.
        self.is_overtaken = False
        self.problems: tuple[settle.Problem, ...] = ()
        self.answer: Answer | None = None
        self.as_if_in_force = False

    def _withdraw(self) -> None:
        self.is_read = self.is_checked = self.is_current = False
        self.placed: list[PlacedFault] = []
        self.question: Question | None = None
        self.stage = self._latest_stage = ""
        self.failure: settle.SettleError | None = None
        self.rows_taken: dict[tuple[str, str], int] = {}
        self.examples: settle.ExampleReport | settle.SettleError | None = None

    @property
    def is_open(self) -> bool:
        return self._revision is not None

    @property
    def revision(self) -> Revision:
        assert self._revision is not None
        return self._revision

    @property
    def faults(self) -> list[settle.Problem]:
        return [each for each in self.problems if not each.warning]

    @property
    def sound_rulebook(self) -> str | settle.Draft:
        """The revision or, while it has faults, the rulebook that it revises."""
        return (
            self.base if self.faults else self.folder.draft(self.revision.file, self.revision.text)
        )

    def faults_at(self, path: yaml_edits.KeyPath) -> list[settle.Problem]:
        return [each.problem for each in self.placed if each.is_at(path)]

    def speak(self, language: str) -> None:
        speak(language, self.values.get("labels"))
        self.keeper.keep_language(language)
        if self.is_open:
            self._changed(News.REVISION)
        else:
            self._tell(News.REVISION)

    def try_as_if_in_force(self, is_on: bool) -> None:
        self.as_if_in_force = is_on
        self._changed(News.ANSWER)

    def leave_unfinished(self, form: str, box: str, text: str) -> None:
        if self.revision.unfinished.get(form, {}).get(box, "") != text:
            self.revision.leave_unfinished(form, box, text)
            self._tell(News.TEXT)
            self.keeper.keep(self.revision)

    def discard_unfinished(self, form: str) -> None:
        self.revision.unfinished.pop(form, None)
        self._tell(News.TEXT, News.FORM)
        self.keeper.keep(self.revision)

    def open(self, revision: Revision) -> None:
        self._revision = revision
        self._forget_rules()
        self._changed(News.REVISION)

    def edit(self, change: Callable[[Phrasing], Phrasing], typist: object = None) -> None:
        """A typist's change replaces their last one, so a half-typed value leaves no trace."""
        continues = typist is not None and typist is self.typist
        before = self._before_typing if continues else self.revision.text
        text = change(Phrasing(before, self._merged)).text
        if text != self.revision.text:
            self.revision.change(text, continues=continues)
            self._before_typing = before
            self._changed(News.TEXT, typist)

    def stop_typing(self, typist: object) -> None:
        if self.typist is typist:
            self.typist = None

    def undo(self) -> None:
        self.revision.undo()
        self._changed(News.TEXT)

    def redo(self) -> None:
        self.revision.redo()
        self._changed(News.TEXT)

    def reread(self) -> None:
        self.shelf.reread(self.revision)
        self.is_overtaken = False
        self._changed(News.TEXT)

    def save(self, name: str | None = None) -> None:
        before = self.revision.file, self.revision.text
        self.shelf.save(self.revision, name)
        self.typist, self.is_overtaken = None, False
        if before == (self.revision.file, self.revision.text):
            self._tell(News.TEXT)
        else:
            self._changed(News.TEXT)

    def add_file(self, role: str, path: Path) -> None:
        """It takes the place of a file of the same name, as when that one has been mended."""
        present = self.files.by_role.get(role, [])
        others = [p for p in present if role != "participants" and Path(p).name != path.name]
        self.set_files(role, [*others, path.as_posix()])

    def set_files(self, role: str, paths: list[str]) -> None:
        dropped = set(self.files.by_role.get(role, ())) - set(paths)
        self.files.by_role[role] = paths
        # An answer about one file's decimal mark must not be applied, unseen, to the next.
        self.files.reading = {}
        self._files_changed()
        for path in dropped:
            self.keeper.discard(path)

    def set_reading(self, key: str, value: str) -> None:
        reading: dict[str, Any] = {k: v for k, v in {**self.files.reading, key: value}.items() if v}
        settle.Reading(**reading)
        if reading != self.files.reading:
            self.files.reading = reading
            self._files_changed()

    def run_again(self) -> None:
        self._edition += 1
        self._changed(News.FILES, self.typist)

    async def watch(self) -> None:
        """Start work, tell how far it is, and start again when a file that it rests on changes."""
        self.keeper.keep_files(self.files)
        self.keeper.discard_all_but(self.files)
        if self.is_open:
            self._changed(News.REVISION)
        while True:
            await asyncio.sleep(_BETWEEN_LOOKS.total_seconds())
            # Each redrawing costs the browser time, so a quick run's stages are never shown.
            if self.stage != self._latest_stage and not self.is_current:
                self.stage = self._latest_stage
                self._tell(News.ANSWER)
            await self._look_at_own_file()
            watched = self._watched
            if (now := await asyncio.to_thread(_stamps, list(watched))) != watched:
                self._watched = now
                with suppress(settle.SettleError):
                    self.run_again()

    def close(self) -> None:
        if self._following:
            self._following.cancel()
        self.settler.stop()
        self._examiner.stop()

    async def _look_at_own_file(self) -> None:
        if self.is_open and self.revision.digest:
            opened = self.revision.file, self.revision.digest
            differs = await asyncio.to_thread(self.folder.differs, *opened)
            if differs != self.is_overtaken and opened == (
                self.revision.file,
                self.revision.digest,
            ):
                self.is_overtaken = differs
                self._tell(News.TEXT)

    def _files_changed(self) -> None:
        self._changed(News.FILES)
        self.keeper.keep_files(self.files)

    def _changed(self, news: News, typist: object = None) -> None:
        # While a field is typed in, each key starts from the same text.
        if typist is None or news is not News.TEXT:
            self._merged.cache_clear()
        self.typist = typist
        self._withdraw()
        if self._following:
            self._following.cancel()
        self._following = asyncio.create_task(self._follow(is_typing=typist is not None))
        self._tell(news, News.ANSWER, News.DETAILS)
        self.keeper.keep(self.revision)

    def _tell(self, *news: News) -> None:
        for each in news:
            for listener in list(self.listeners):
                listener(each)

    def _merge(self, text: str) -> dict[str, Any]:
        return settle.stated(self.folder.draft(self.revision.file, text))

    async def _follow(self, *, is_typing: bool) -> None:
        await asyncio.sleep(_BEFORE_A_RUN.total_seconds() * is_typing)
        draft = self.folder.draft(self.revision.file, self.revision.text)
        try:
            await self._read(draft)
            async with asyncio.TaskGroup() as group:
                group.create_task(self._check(draft, is_typing=is_typing))
                group.create_task(self._watch_files())
                if self.is_readable:
                    group.create_task(self._compare(draft))
        except Exception:
            self.failure = reported(traceback.format_exc())
            self.is_current = False
            self._tell(News.ANSWER)

    async def _watch_files(self) -> None:
        named = str([self.values.get("sample"), self.values.get("templates")])
        paths = [path for each in self.files.by_role.values() for path in each]
        paths += [MATCHES, *map(str, self.folder.named)]
        paths += await asyncio.to_thread(self.folder.rulebooks, named)
        stamps = await asyncio.to_thread(_stamps, [p for p in paths if p != self.revision.file])
        self._watched = {path: self._watched.get(path, stamp) for path, stamp in stamps.items()}

    async def _read(self, draft: settle.Draft) -> None:
        try:
            # Reading the draft proves that all it builds on is in bounds, so this comes first.
            values = await asyncio.to_thread(settle.stated, draft)
            extends = values.get("extends")
            base = self.shelf.base_of(self.revision, extends) if isinstance(extends, str) else ""
            inherited = self.inherited
            if not (base == self.base and self.shelf.is_shipped(base)):
                inherited = await asyncio.to_thread(settle.stated, base) if base else {}
        except settle.SettleError:
            self.is_readable = False
            # A mistyped first day stops the merging, and has to stay in its field to be mended.
            with suppress(settle.SettleError):
                own = await asyncio.to_thread(yaml_edits.read, draft.text)
                texts = {key: value for key, value in own.items() if isinstance(value, str)}
                self.values = self.values | {key: texts.get(key, "") for key in OWN_KEYS}
        else:
            self.values, self.inherited, self.base, self.is_readable = values, inherited, base, True
            speak(words().language, values.get("labels"))
        self.is_read = True
        self._tell(News.RULES)

    async def _check(self, draft: settle.Draft, *, is_typing: bool) -> None:
        await asyncio.sleep(_BEFORE_A_CHECK.total_seconds() * is_typing)
        problems = await asyncio.to_thread(settle.check, draft)
        is_sound = all(each.warning for each in problems)
        if is_sound or (self.words is None and self.base):
            with suppress(settle.SettleError):
                self.words = await asyncio.to_thread(settle.show, draft if is_sound else self.base)
                self.rules = {each.rule: each for each in self.words.rules}
                self.worded = self.values if is_sound else self.inherited
        self.placed = [] if is_sound else await asyncio.to_thread(placed_faults, draft)
        self.problems, self.is_checked = problems, True
        self._tell(News.RULES, News.ANSWER)

    async def _compare(self, draft: settle.Draft) -> None:
        question = self.question = Question(
            self.base,
            draft,
            copy.deepcopy(self.files),
            self._edition,
            matches_file(self.folder),
            words().language,
            self.as_if_in_force,
        )
        try:
            if not self.base:
                remedy = say("Name the rulebook that it revises, in a line that starts 'extends:'.")
                raise refusal(say("There is nothing to compare this rulebook with."), remedy)
            # The causes take a run for each changed rule, so the figures come first.
            for apart in (False, True):
                self.answer = await self.settler.call(
                    Jobs.answer, question, apart, progress=self._progress
                )
                self.is_current = True
                self._tell(News.ANSWER)
                if self.answer.has_causes:
                    break
            self.rows_taken = await self.settler.call(Jobs.rows_taken, question)
            self._tell(News.DETAILS)
        except settle.SettleError as error:
            self.failure, self.is_current = error, False
            self._tell(News.ANSWER)
            return
        try:
            self.examples = await self._examiner.call(Jobs.examples, draft)
        except settle.SettleError as error:
            self.examples = error
        self._tell(News.DETAILS)

    def _progress(self, stage: str) -> None:
        self._latest_stage = stage


def _stamps(paths: list[str]) -> dict[str, object]:
    stamps: dict[str, object] = dict.fromkeys(paths)
    for path in paths:
        with suppress(OSError):
            status = Path(path).stat()
            stamps[path] = status.st_mtime_ns, status.st_size
    return stamps
