"""The trades and other files that both rulebooks are tried on."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from nicegui import background_tasks, ui

import settle
from settle import say
from settle_workbench.bench import Bench
from settle_workbench.jobs import Jobs
from settle_workbench.speech import called, keys, said, words
from settle_workbench.views.columns import match
from settle_workbench.views.parts import attempt, button, choice_box, tag, text_box

CHOICES = {
    "decimal": {"comma": say("Comma, as in 1.234,5"), "point": say("Point, as in 1,234.5")},
    "dates": {"dmy": say("Day first, as in 31/01"), "mdy": say("Month first, as in 01/31")},
}
_LABELS = {
    "decimal": say("Decimal mark"),
    "dates": say("Dates"),
    "sheet": say("Sheet of a workbook"),
    "encoding": say("Encoding of text"),
}
_ALWAYS = ("trades", "participants")


def roles(bench: Bench) -> list[str]:
    """Files that were given stay listed, so that one which is no longer read can be removed."""
    lookups = bench.values.get("lookups")
    given = [role for role, paths in bench.files.by_role.items() if paths]
    declared = lookups if isinstance(lookups, dict) else ()
    return list(dict.fromkeys([*_ALWAYS, *declared, *given]))


class FilesView:
    """A place to drop each kind of file, and the answers about how to read them."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._shown: object = None
        with tag("div", "", "heading"):
            tag("h2", say("Files"), tabindex=-1)
        intro = say(
            "Both rulebooks settle the same trades: the sample, until you drop in your own."
        )
        tag("p", intro, "note")
        self._frame = tag("div")
        self._known = set(self._given())
        self.follow()

    def follow(self) -> None:
        if (shown := (roles(self._bench), repr(self._bench.files))) == self._shown:
            return
        self._shown = shown
        for role, path in set(self._given()) - self._known:
            self._known.add((role, path))
            background_tasks.create(self._look_at(role, path))
        with self._frame.clear():
            with tag("div", "", "drops"):
                for role in roles(self._bench):
                    self._drop(role)
            tag("h3", say("Where a file leaves it in doubt"))
            with tag("div", "", "fields"):
                for key, label in _LABELS.items():
                    with tag("div", "", "labelled half"):
                        tag("span", label, aria_hidden="true")
                        self._reading(key, label)

    def _given(self) -> list[tuple[str, str]]:
        return [(role, p) for role, paths in self._bench.files.by_role.items() for p in paths]

    async def _look_at(self, role: str, path: str) -> None:
        # A file that cannot be read at all has its faults listed on the right.
        with self._frame.client, suppress(settle.SettleError):
            await match(self._bench, role, path, if_needed=True)

    def _drop(self, role: str) -> None:
        paths = self._bench.files.by_role.get(role, [])
        title = (
            keys().keys["sample"].keys[role].label if role in _ALWAYS else called(f"lookups.{role}")
        )
        with tag("div", "", "drop", data_role=role):
            tag("b", title)
            for path in paths:
                with tag("div", "", "file"):
                    tag("span", Path(path).name)
                    button(say("Match columns"), partial(match, self._bench, role, path), "link")
                    rest = partial(self._bench.set_files, role, [p for p in paths if p != path])
                    button(
                        "",
                        rest,
                        "quiet",
                        "close",
                        aria_label=say("Remove {name}", name=Path(path).name),
                    )
            with tag("label", say("Drop a file here, or choose one")):
                ui.element("input").props.update(
                    {
                        "type": "file",
                        "multiple": role != "participants",
                        "aria-label": said(say("{role}: file", role=title)),
                    }
                )
            button(say("Download an empty workbook"), partial(self._download, role, title), "link")

    async def _download(self, role: str, title: str) -> None:
        bench, language = self._bench, words().language
        content = await bench.settler.call(
            Jobs.empty_workbook, bench.sound_rulebook, role, language
        )
        ui.download.content(content, f"{title.lower()}.xlsx")

    def _reading(self, key: str, label: str) -> None:
        value = self._bench.files.reading.get(key, "")
        choose = attempt(lambda: self._bench.set_reading(key, (box.value or "").strip()))
        box: ui.select | ui.input
        if key in CHOICES:
            box = choice_box(label, {"": say("As the file shows"), **CHOICES[key]}, value)
            box.on_value_change(choose)
        else:
            box = text_box(label, value, say("As the file shows")).on("change", choose, [])
