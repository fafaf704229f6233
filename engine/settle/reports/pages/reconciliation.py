"""Invoices from elsewhere against a run: what each file needs, and a total."""

from collections import Counter
from collections.abc import Iterator, Sequence

from settle.exchange.records import MemosOwed, Reconciliation, Reconciliations, ReconciliationTotal
from settle.outputs.tabular import rows_to_csv
from settle.reports.page import Grid, Page, Section, View
from settle.reports.wording import Wording


def csv(results: Sequence[Reconciliation], view: View) -> str:
    names = ["file", "status", "document", "participant", "memo", "owed_by", "taxable", "vat"]
    rows = [
        [*(getattr(each, name) for name in names), *detail, *_remarks(each)]
        for each in results
        for detail in [[d.where, d.field, d.theirs, d.ours] for d in each.discrepancies]
        or [[""] * 4]
    ]
    remarks = ["number", "counted_with", "unjudged", "cause"]
    return rows_to_csv([*names, "where", "field", "theirs", "ours", *remarks], rows)


def _remarks(result: Reconciliation) -> list[str]:
    return [result.number, "; ".join(result.counted_with), "; ".join(result.unjudged), result.cause]


def page(results: Sequence[Reconciliation], view: View) -> Page:
    words, uses = view.words("reconciliation"), Counter(each.file for each in results)
    sections = [
        Section(
            "",
            points=["\n".join(_verdict(each, uses[each.file] > 1, words))],
            grid=Grid.of(
                each.discrepancies,
                **{name: words(name) for name in ("where", "field", "theirs", "ours")},
            ),
            whole=True,
        )
        for each in results
    ]
    totals = _totals(Reconciliations(results).total, len(uses) < len(results), words)
    ending = Section(words("in_all"), points=list(totals))
    return Page(words("title"), "", "", [*sections, ending], words)


def _verdict(result: Reconciliation, is_of_lot: bool, words: Wording) -> Iterator[str]:
    name = words("of_lot", file=result.file, number=result.number) if is_of_lot else result.file
    yield words(f"verdict.{result.status}", file=name, document=result.document, cause=result.cause)
    if result.counted_with:
        yield words("counted_with", numbers=words.listed(result.counted_with))
    if result.memo:
        memo = words(result.memo, count=1)
        yield words(f"owes.{result.owed_by}", memo=memo, sums=_sums(result, words))
    elif result.discrepancies:
        yield words("no_memo")
    if result.unjudged:
        yield words("unjudged", what="; ".join(map(words.shown, result.unjudged)))


def _totals(total: ReconciliationTotal, has_lots: bool, words: Wording) -> Iterator[str]:
    counts = {name: getattr(total, name) for name in ("agree", "differ", "unmatched", "unreadable")}
    verdicts = [words(name, count=count) for name, count in counts.items() if count]
    yield words(
        "of_invoices" if has_lots else "of_files",
        count=total.files,
        verdicts=words.listed(verdicts) or words("none_agrees"),
    )
    for each in total.memos:
        memos = words(each.memo, count=each.count)
        yield words(
            f"owe_in_all.{each.owed_by}", count=each.count, memos=memos, sums=_sums(each, words)
        )
    if not total.memos:
        yield words("no_memo_at_all")


def _sums(owed: Reconciliation | MemosOwed, words: Wording) -> str:
    sign = -1 if owed.memo == "credit_memo" else 1
    return words("sums", taxable=sign * owed.taxable, vat=sign * owed.vat)
