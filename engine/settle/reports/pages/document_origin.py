"""The run, rules and files from which a document was issued."""

from settle.ledger.records import DocumentOrigin
from settle.reports.page import Grid, Page, Section, View


def page(origin: DocumentOrigin, view: View) -> Page:
    words = view.words("status")
    lead = words(
        "origin_dated" if origin.as_of else "origin",
        day=origin.as_of,
        rulebook=origin.rulebook,
        participants=origin.participants,
    )
    settings = Grid(words.headings("parameter value"), list(origin.settings.items()))
    files = Grid([words("rule_file"), "SHA-256"], list(origin.files.items()))
    sections = [Section(words("settings"), grid=settings), Section("", grid=files, whole=True)]
    return Page(origin.number or origin.document, origin.document, lead, sections, words)
