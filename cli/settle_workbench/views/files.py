"""The trades and other files that both rulebooks are tried on."""

from functools import partial
from pathlib import Path

from nicegui import ui

from settle_workbench.bench import Bench
from settle_workbench.views.parts import attempt, button, choice_box, spoken, tag, text_box

CHOICES = {
    "decimal": {"comma": "Comma, as in 1.234,5", "point": "Point, as in 1,234.5"},
    "dates": {"dmy": "Day first, as in 31/01", "mdy": "Month first, as in 01/31"},
}
_LABELS = {
    "decimal": "Decimal mark",
    "dates": "Dates",
    "sheet": "Sheet of a workbook",
    "encoding": "Encoding of text",
}


def roles(bench: Bench) -> list[str]:
    """Files that were given stay listed, so that one which is no longer read can be removed."""
    lookups = bench.values.get("lookups")
    given = [role for role, paths in bench.files.by_role.items() if paths]
    declared = lookups if isinstance(lookups, dict) else ()
    return list(dict.fromkeys(["trades", "participants", *declared, *given]))


class FilesView:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._shown: object = None
        with tag("div", "", "heading"):
            tag("h2", "Files", tabindex=-1)
        intro = "Both rulebooks settle the same trades: the sample, until you drop in your own."
        tag("p", intro, "note")
        self._frame = tag("div")
        self.follow()

    def follow(self) -> None:
        if (shown := (roles(self._bench), repr(self._bench.files))) == self._shown:
            return
        self._shown = shown
        with self._frame.clear():
            with tag("div", "", "drops"):
                for role in roles(self._bench):
                    self._drop(role)
            tag("h3", "Where a file leaves it in doubt")
            with tag("div", "", "fields"):
                for key, label in _LABELS.items():
                    with tag("div", "", "labelled half"):
                        tag("span", label, aria_hidden="true")
                        self._reading(key, label)

    def _drop(self, role: str) -> None:
        paths = self._bench.files.by_role.get(role, [])
        with tag("div", "", "drop", data_role=role):
            tag("b", spoken(role))
            for path in paths:
                with tag("div", "", "file"):
                    tag("span", Path(path).name)
                    rest = partial(self._bench.set_files, role, [p for p in paths if p != path])
                    button("", rest, "quiet", "close", aria_label=f"Remove {Path(path).name}")
            with tag("label", "Drop a file here, or choose one"):
                ui.element("input").props.update(
                    {
                        "type": "file",
                        "multiple": role != "participants",
                        "aria-label": f"{spoken(role)} file",
                    }
                )

    def _reading(self, key: str, label: str) -> None:
        value = self._bench.files.reading.get(key, "")
        choose = attempt(lambda: self._bench.set_reading(key, (box.value or "").strip()))
        box: ui.select | ui.input
        if key in CHOICES:
            box = choice_box(label, {"": "As the file shows", **CHOICES[key]}, value)
            box.on_value_change(choose)
        else:
            box = text_box(label, value, "As the file shows").on("change", choose, [])
