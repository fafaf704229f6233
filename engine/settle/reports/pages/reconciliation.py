"""Invoices from elsewhere against a run: what each file needs, and a total."""

from collections import Counter
from collections.abc import Iterator, Sequence

from settle.core.money import grouped, total
from settle.core.steps import counted, listed
from settle.exchange.reconciler import Reconciliation
from settle.outputs.tabular import rows_to_csv
from settle.reports.page import Grid, Page, Section, View

_VERDICTS = {
    "agrees": ("agrees", "agree"),
    "differs": ("differs", "differ"),
    "unmatched": ("matches no document", "match no document"),
}


def csv(results: Sequence[Reconciliation], view: View) -> str:
    names = ["file", "status", "document", "participant", "memo", "owed_by", "taxable", "vat"]
    rows = [
        [*(getattr(each, name) for name in names), *detail]
        for each in results
        for detail in [[d.where, d.field, d.theirs, d.ours] for d in each.discrepancies]
        or [[""] * 4]
    ]
    return rows_to_csv([*names, "where", "field", "theirs", "ours"], rows)


def page(results: Sequence[Reconciliation], view: View) -> Page:
    sections = [
        Section(
            "",
            points=[_verdict(each)],
            grid=Grid.of(
                each.discrepancies,
                where="Where",
                field="Field",
                theirs="In the file",
                ours="In the run",
            ),
            whole=True,
        )
        for each in results
    ]
    ending = Section("Total", points=list(_totals(results)))
    return Page("Invoices against the run", "", "", [*sections, ending], view.words())


def _verdict(result: Reconciliation) -> str:
    if result.status == "unmatched":
        return f"{result.file} matches no document of the run."
    verb = "agrees with" if result.status == "agrees" else "differs from"
    text = f"{result.file} {verb} {result.document}."
    if result.memo:
        memo = result.memo.replace("_", " ")
        return f"{text}\nThe {result.owed_by} owes a {memo} for {_sums([result])}."
    if result.discrepancies:
        return f"{text}\nIt states the right taxable amount and VAT, so no memo is owed."
    return text


def _totals(results: Sequence[Reconciliation]) -> Iterator[str]:
    tally = Counter(each.status for each in results)
    verdicts = [
        f"{tally[s]:,} {verbs[tally[s] != 1]}" for s, verbs in _VERDICTS.items() if tally[s]
    ]
    yield f"Of {counted(len(results), 'file')}, {listed(verdicts) or 'none agrees'}."
    owed = sorted({(each.owed_by, each.memo) for each in results if each.memo})
    for party, memo in owed:
        own = [each for each in results if (each.owed_by, each.memo) == (party, memo)]
        who = "The operator owes" if party == "operator" else "Participants owe"
        yield f"{who} {counted(len(own), memo.replace('_', ' '))} for {_sums(own)} in total."
    if not owed:
        yield "In total, no memo is owed."


def _sums(memos: Sequence[Reconciliation]) -> str:
    sign = -1 if memos[0].memo == "credit_memo" else 1
    taxable, vat = total(each.taxable for each in memos), total(each.vat for each in memos)
    return f"{grouped(sign * taxable)} taxable and {grouped(sign * vat)} VAT"
