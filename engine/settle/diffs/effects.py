"""The documents and guarantees that differ between two runs."""

from collections import Counter
from collections.abc import Iterator

from settle.core.money import ZERO
from settle.diffs.records import DocumentChange, DocumentCount, GuaranteeChange
from settle.results import Document, GuaranteePeak, Run


def document_changes(a: Run, b: Run) -> tuple[list[DocumentCount], list[DocumentChange]]:
    def gist(document: Document | None) -> object:
        return document and (document.date, document.taxable, document.vat, document.vat_codes)

    before, after = ({document.document: document for document in run.documents} for run in (a, b))
    changes = []
    for identity, document in {**before, **after}.items():
        x, y = before.get(identity), after.get(identity)
        if gist(x) != gist(y):
            changes.append(
                DocumentChange(
                    participant=document.participant,
                    period=document.period,
                    charge=document.charge,
                    kind=document.kind,
                    change="changes" if x and y else "appears" if y else "goes",
                    total_a=x.total if x else None,
                    total_b=y.total if y else None,
                )
            )
    in_a, in_b = (Counter((d.charge, d.kind) for d in run.documents) for run in (a, b))
    tally = Counter((each.charge, each.kind, each.change) for each in changes)
    counts = [
        DocumentCount(
            charge=charge,
            kind=kind,
            count_a=in_a[charge, kind],
            count_b=in_b[charge, kind],
            appear=tally[charge, kind, "appears"],
            go=tally[charge, kind, "goes"],
            change=tally[charge, kind, "changes"],
        )
        for charge, kind in sorted(in_a | in_b)
    ]
    return counts, sorted(
        changes, key=lambda each: (each.participant, each.charge, each.period, each.kind)
    )


def guarantee_changes(a: Run, b: Run) -> Iterator[GuaranteeChange]:
    def hold(peak: GuaranteePeak | None) -> str:
        days = dict.fromkeys((peak.shortest, peak.longest) if peak else ())
        return " to ".join(map(str, days))

    before, after = ({peak.participant: peak for peak in run.guarantee_peaks} for run in (a, b))
    for participant in sorted(before | after):
        x, y = before.get(participant), after.get(participant)
        if x != y:
            yield GuaranteeChange(
                participant=participant,
                peak_a=x.peak if x else ZERO,
                peak_b=y.peak if y else ZERO,
                hold_a=hold(x),
                hold_b=hold(y),
            )
