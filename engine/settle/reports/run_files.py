"""The files of a run folder that are for people."""

import json

from settle.outputs.folder import FORMAT, Staging
from settle.outputs.stored import PARTICULARS
from settle.reports.html import to_html
from settle.reports.marks import caveats, marks
from settle.reports.page import View
from settle.reports.pages.run import page
from settle.reports.wording import Wording
from settle.reports.workbook import to_xlsx
from settle.results import Run


def write_reports(staging: Staging, run: Run, language: str = "en") -> None:
    staging.write("report.html", to_html(page(run, View("html", language))))
    staging.write("report.xlsx", to_xlsx(page(run, View("xlsx", language))))
    particulars, why_not = run.particulars, caveats(run)
    # What was issued is official, whatever values it was issued with.
    if set(why_not) - {"set"}:
        words = Wording(language, "run", labels=particulars.labels)
        told = (f"{m.upper()}: {text}" for m, text in marks(words, why_not, particulars.settings))
        staging.write("NOT-OFFICIAL.txt", "\n".join([words("not_official"), "", *told, ""]))
    stored = {
        "format": FORMAT,
        "caveats": why_not,
        "settings": particulars.settings,
        "unit": particulars.unit,
        "names": particulars.names,
        "labels": particulars.labels,
    }
    staging.write(PARTICULARS, json.dumps(stored, ensure_ascii=False) + "\n")
