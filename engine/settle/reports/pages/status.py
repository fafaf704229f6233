"""Where a ledger stands, with what is to be done first."""

from collections.abc import Sequence

from settle.core.money import total
from settle.ledger.bookmark import Task
from settle.ledger.records import OpenItem, Status
from settle.outputs.tabular import to_csv
from settle.reports.page import Cell, Grid, Page, Section, View


def csv(status: Status, view: View) -> str:
    return to_csv(OpenItem, status.open_items)


def page(status: Status, view: View) -> Page:
    words = view.words("status", labels=status.particulars.labels)
    currency, bank, said = status.currency, status.bank, words.shown

    def name(participant: str) -> str:
        return status.particulars.names.get(participant, participant)

    def tasks(title: str, own: Sequence[Task]) -> Section:
        rows = [(each.date, name(each.participant), each.amount, said(each.task)) for each in own]
        grid = Grid(words.headings("date participant amount task", currency=currency), rows)
        return Section(words(title), grid=grid, whole=True)

    amounts = [item.amount for item in status.open_items]
    lead = words(
        "lead",
        owed=words.money(-total(each for each in amounts if each < 0), currency),
        owes=words.money(total(each for each in amounts if each > 0), currency),
        balance=words.money(bank.implied, currency),
    )
    if bank.presumed:
        lead += " " + words("lead_presumed", amount=words.money(bank.presumed, currency))
    if bank.difference and bank.stated_on:
        lead += " " + words(
            "differs", day=bank.stated_on, by=words.money(bank.difference, currency)
        )
    items: list[list[Cell]] = [
        [
            *(name(item.participant), words.term("accounts", item.account), said(item.subject)),
            *(item.amount, item.due, words.term("states", item.status), item.reference),
        ]
        for item in status.open_items
    ]
    headings = words.headings(
        "participant item settlement amount due status reference", currency=currency
    )
    balances: list[list[Cell]] = [
        [words(key), getattr(bank, key)] for key in ("booked", "in_transit", "implied", "unmatched")
    ]
    if bank.presumed:
        balances.append([words("presumed"), bank.presumed])
    if bank.stated_on:
        balances.append([words("stated", day=bank.stated_on), bank.stated])
    funds = [[words.label(fund.fund), fund.drawn, fund.cap_left] for fund in status.funds]
    fund_headings = words.headings(
        "fund drawn cap_left", currency=currency, year=str(status.as_of.year)
    )
    reached = words("reached", day=status.reached) if status.reached else words("undated")
    return Page(
        words("title", day=status.as_of),
        reached,
        lead,
        [
            tasks("today", status.today),
            tasks("this_week", status.this_week),
            Section(
                words("open_items"),
                words("sign"),
                Grid(headings, items).summed(words("total"), 3),
                whole=True,
            ),
            Section(words("bank"), grid=Grid(["", words("amount", currency=currency)], balances)),
            Section(words("funds"), grid=Grid(fund_headings, funds)),
        ],
        words,
    )
