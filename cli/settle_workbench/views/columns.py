"""The step in which the headers of a file are matched with the columns of the rulebook."""

from collections import Counter
from pathlib import Path

from nicegui import ui

import settle
from settle import say
from settle_workbench.bench import Bench
from settle_workbench.jobs import Jobs
from settle_workbench.matching import MATCHES, keep_matches, matches_file
from settle_workbench.speech import said, words
from settle_workbench.views.dialogs import dialog
from settle_workbench.views.parts import button, choice_box, grid, set_flag, tag


async def match(bench: Bench, role: str, path: str, *, if_needed: bool = False) -> None:
    """With `if_needed`, a file that can be read as it is brings no dialog."""
    reading = {**bench.files.reading, "columns": matches_file(bench.folder)}
    found = await bench.settler.call(Jobs.columns, bench.sound_rulebook, role, path, reading)
    read = [each.column for each in found.headers]
    is_clear = not (_faults(found, read) or any(each.likely for each in found.headers))
    if found.headers and not (if_needed and is_clear):
        Matching(bench, role, Path(path).name, found)
    elif not if_needed:
        ui.notify(
            said(say("The rulebook knows the layout of this file, so nothing needs matching."))
        )


class Matching:
    """A likely match is only an offer. Nothing is read by it until the user has confirmed it."""

    def __init__(self, bench: Bench, role: str, name: str, found: settle.FileColumns) -> None:
        self._bench, self._role, self._found = bench, role, found
        self._rows: list[tuple[settle.FileHeader, ui.select, ui.label]] = []
        options = {"": said(say("Not read"))} | {c.name: _titled(c) for c in found.columns}
        with dialog(say("Match the columns of {file}", file=name), "broad") as self._window:
            note = say(
                "Say what each column holds. Your answers are kept in {file} for the next file, "
                "and the command line takes them with --columns.",
                file=MATCHES,
            )
            tag("p", note, "note")
            with grid([say("In your file"), say("Is read as"), ""], "matches"):
                for each in found.headers:
                    with tag("tr"):
                        tag("td", each.header)
                        with tag("td"):
                            box = choice_box(each.header, options, each.column or each.likely)
                        self._rows.append((each, box.on_value_change(self._follow), tag("td")))
            self._faults = tag("p", "", "refused", role="alert")
            with tag("div", "", "buttons"):
                self._confirm = button(say("Confirm"), self._keep, "primary")
        self._follow()

    def _follow(self) -> None:
        for header, box, remark in self._rows:
            remark.text = said(self._remark(header, box.value))
            remark.classes(replace="loss" if box.value in header.other_unit else "note")
        faults = _faults(self._found, [box.value for _, box, _ in self._rows])
        self._faults.text = " ".join(map(said, faults))
        set_flag(self._confirm, "disabled", bool(faults))

    def _remark(self, header: settle.FileHeader, chosen: str) -> str:
        if chosen in header.other_unit:
            unit = next(each.unit for each in self._found.columns if each.name == chosen)
            return say("It will be read in {unit}. Nothing is converted.", unit=unit)
        return say("A suggestion: check it") if chosen and chosen == header.likely else ""

    def _keep(self) -> None:
        matches = {
            each.header: box.value
            for each, box, _ in self._rows
            if box.value != each.column or not box.value
        }
        keep_matches(self._bench.folder, self._role, matches)
        self._window.close()
        self._bench.run_again()


def _titled(column: settle.DeclaredColumn) -> str:
    label = words().label(f"columns.{column.name}")
    return f"{label} ({column.unit})" if column.unit else label


def _faults(found: settle.FileColumns, chosen: list[str]) -> list[str]:
    counts, faults = Counter(chosen), list[str]()
    if missing := [_titled(c) for c in found.columns if c.required and not counts[c.name]]:
        message = say(
            "Still needed: {columns}. If the file lacks one, add it and drop the file again.",
            columns=words().listed(missing),
        )
        faults.append(message)
    if twice := [_titled(each) for each in found.columns if counts[each.name] > 1]:
        faults.append(say("Chosen twice: {columns}.", columns=words().listed(twice)))
    return faults
