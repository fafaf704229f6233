"""A limit for the year holds across the runs of a ledger, whatever is corrected."""

import random
from collections import Counter

CAP = 500


def test_corrections_in_any_order_keep_each_year_at_what_it_owes_within_its_cap(desk):
    revision = desk.revision(f"charges: {{mte_fees: {{minimum: 20, yearly_cap: {CAP}}}}}")
    names = [f"P{number}" for number in range(12)]
    people = "\n".join(["participant,name,country", *(f"{name},{name},CH" for name in names)])
    chance, fees, invoices = random.Random(5), {}, {}
    for months in ([1], [2, 3], [4], [1], [2, 3], [1, 3], [5], [1, 2, 3, 4, 5], [2]):
        rows = []
        for month in months:
            for name in names:
                # Some trade nothing, and so withdraw what they had.
                fee = chance.choice([0, 5, 60, 150, 400]) if name != "P0" else 5
                fees[name, month] = fee and max(fee, 20)
                rows += [f"{name}-{month},{name},MTE,BID,2012-0{month}-10,{fee}00,1"] * bool(fee)
        run = desk.run("\n".join(rows), revision, participants=people, ledger=desk.folder / "l")
        invoices |= {
            each.document: each
            for each in run.documents
            if each.charge == "fees" and each.kind != "notification"
        }
        charged, due = Counter(), Counter()
        for each in invoices.values():
            charged[each.participant] += each.taxable
        for (name, _), fee in fees.items():
            due[name] += fee
        assert [charged[name] for name in names] == [min(due[name], CAP) for name in names], months
