"""Only the lines are big, so what Python is handed must not grow with them."""

from settle.core.workspace import Workspace
from support import TRADES

BY_PRICE_AND_HOUR = """
    formulas: {worth: quantity * price, excess: "max(0, price - 50)"}
    totals: {dear: {sum: quantity, where: excess > 0}}
    tables:
      factor:
        when: [price]
        gives: number
        rows: {low: [below 50, 1], high: [at least 50, "round(excess / dear, 4, half_up)"]}
      by_price: {when: price, rows: {low: [below 50, V2], high: [at least 50, V1]}}
      by_hour: {when: flow_hour otherwise 1, rows: {day: [below 13, V2], night: [at least 13, V1]}}
    charges:
      purchases: {amount: worth * factor, vat: by_price}
      sales: {vat: by_hour}
"""


def test_tables_on_a_price_or_an_hour_are_decided_in_the_database(desk, monkeypatch):
    rulebook, rows, fetched = desk.revision(BY_PRICE_AND_HOUR), Workspace.rows, []

    def counting(space, sql):
        found = rows(space, sql)
        fetched[-1] += len(found)
        return found

    monkeypatch.setattr(Workspace, "rows", counting)
    for count in (2, 24):
        trades = (
            f"{side}{n},A,MGP,{side},2016-05-10,1,{100 * n // count},{24 * n // count}"
            for n in range(1, count + 1)
            for side in ("BID", "OFF")
        )
        cheap = "first,A,MGP,BID,2016-05-10,1,1,1"
        fetched.append(0)
        desk.run("\n".join([cheap, *trades]), rulebook, header=f"{TRADES},flow_hour")
    assert fetched[0] == fetched[1]
