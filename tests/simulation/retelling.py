"""The same facts, told to a second ledger in another order and other batches."""

from collections import Counter, defaultdict

from simulation import paperwork
from simulation.auditor import Auditor, agree
from simulation.office import Desk

# What is set against a credit depends on how much of it had been handed out.
DEPENDS_ON_ORDERS = {"withheld", "withheld from a group", "credit set off", "funds drawn"}


def retell(office, folder):
    """Each row that stood in the end goes to any one run, even to one before its own day."""
    desk, batches, told = Desk(office.market, folder), defaultdict(list), []
    auditor = Auditor(office.market.rules, desk.ledger, is_thorough=False)
    rows = office.inbox.standing_rows()
    for row in office.chance.sample(rows, len(rows)):
        batches[office.chance.choice(office.visits).day].append(row)
    for visit in office.visits:
        lines = map(paperwork.event_line, batches[visit.day])
        told += [row.event for row in batches[visit.day]]
        auditor.bill(visit)
        auditor.check(desk.run(visit, [paperwork.events_file(folder, lines)]), told)

    office.seen.add("retold")
    if not DEPENDS_ON_ORDERS & (auditor.money.seen | office.auditor.money.seen):
        office.seen.add("retold with the same end")
        agree("the two ledgers", _end(office.auditor), _end(auditor))


def _end(auditor):
    """The engine's own figures. What has been handed out is counted with what is still owed."""
    found = Counter(auditor.late_charges())
    for (name, kind), amount in auditor.open_items().items():
        is_to_pay = kind in ("owed", "deposits", "paid_in_excess")
        found[name, "owed or handed out" if is_to_pay else kind] += amount
    for order in auditor.standing_orders():
        found[order.payer, "owed or handed out"] += order.amount
    return found
