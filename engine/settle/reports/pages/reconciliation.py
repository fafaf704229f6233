"""Invoices from elsewhere against a run: what each file needs, and a total."""

from collections.abc import Iterator, Sequence

from settle.core.money import grouped
from settle.core.steps import counted, listed
from settle.exchange.records import MemosOwed, Reconciliation, Reconciliations, ReconciliationTotal
from settle.outputs.tabular import rows_to_csv
from settle.reports.page import Grid, Page, Section, View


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
    ending = Section("Total", points=list(_totals(Reconciliations(results).total)))
    return Page("Invoices against the run", "", "", [*sections, ending], view.words())


def _verdict(result: Reconciliation) -> str:
    if result.status == "unmatched":
        return f"{result.file} matches no document of the run."
    verb = "agrees with" if result.status == "agrees" else "differs from"
    text = f"{result.file} {verb} {result.document}."
    if result.memo:
        memo = result.memo.replace("_", " ")
        return f"{text}\nThe {result.owed_by} owes a {memo} for {_sums(result)}."
    if result.discrepancies:
        return f"{text}\nIt states the right taxable amount and VAT, so no memo is owed."
    return text


def _totals(total: ReconciliationTotal) -> Iterator[str]:
    counts = {
        ("agrees", "agree"): total.agree,
        ("differs", "differ"): total.differ,
        ("matches no document", "match no document"): total.unmatched,
    }
    verdicts = [f"{count:,} {verbs[count != 1]}" for verbs, count in counts.items() if count]
    yield f"Of {counted(total.files, 'file')}, {listed(verdicts) or 'none agrees'}."
    for each in total.memos:
        who = "The operator owes" if each.owed_by == "operator" else "Participants owe"
        memos = counted(each.count, each.memo.replace("_", " "))
        yield f"{who} {memos} for {_sums(each)} in total."
    if not total.memos:
        yield "In total, no memo is owed."


def _sums(owed: Reconciliation | MemosOwed) -> str:
    sign = -1 if owed.memo == "credit_memo" else 1
    return f"{grouped(sign * owed.taxable)} taxable and {grouped(sign * owed.vat)} VAT"
