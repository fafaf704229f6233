"""Documents whose position was fixed before they could be issued."""

from collections.abc import Sequence
from dataclasses import replace

from settle.billing.documents.document import TracedDocument
from settle.billing.documents.register import Register
from settle.billing.records import Statement


def with_lines(
    register: Register, held: Sequence[TracedDocument], statements: Sequence[Statement]
) -> list[TracedDocument]:
    """Each lists its trades if they still come to its figures, and else its subtotals."""
    parts = {(each.heading, each.section): each.parts for each in statements if held}

    def listed(document: TracedDocument) -> TracedDocument:
        for part in parts.get((document.heading, document.section), ()):
            if part.subtotals == document.subtotals and not document.corrects:
                return replace(document, rows=part.rows, lines=part.lines)
        day = document.heading.period.end
        return replace(
            document, lines=tuple(register.summary_line(s, day) for s in document.subtotals)
        )

    return [listed(document) for document in held]
