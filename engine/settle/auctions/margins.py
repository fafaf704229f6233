"""The margins of delivery accounts, which several participants may share."""

import re
from collections import defaultdict
from decimal import Decimal
from typing import Any

from settle.auctions.orders import AuctionOrder
from settle.core.errors import Code, refusal
from settle.core.messages import Listed, say
from settle.core.money import ZERO, plain, total
from settle.inputs.reader import Reader
from settle.inputs.table import InputTable


class Margins:
    """A margin is power for the whole day, so all products draw on the same one."""

    def __init__(self, reader: Reader, table: InputTable) -> None:
        self.accounts: dict[str, dict[str, Any]] = {}
        self._held: dict[str, list[str]] = defaultdict(list)
        for row, record in reader.records(table, "account"):
            name, holder = str(record["account"]), str(record["participant"])
            terms = {**record, "participant": None}
            if self.accounts.setdefault(name, terms) != terms:
                message = say(
                    "The account {name} is described differently on another row.", name=name
                )
                remedy = say("Give a shared account the same figures for each of its holders.")
                raise refusal(Code.BAD_VALUE, message, remedy, reader.places(table, [row])[row])
            if name not in self._held[holder]:
                self._held[holder].append(name)
        self._free = {buys: self.opening(buys) for buys in (True, False)}

    def opening(self, buys: bool) -> dict[str, Decimal]:
        return {
            name: each["buy_margin" if buys else "sell_margin"] or ZERO
            for name, each in self.accounts.items()
        }

    def place(self, order: AuctionOrder, _price: Decimal) -> str:
        """Set the order's power aside, or say why that cannot be done.

        The first account that can take all of it does. Only if none can is it split, in order.
        The participant's other accounts are used only if those that the order names fall short.
        """
        held, free = self._held[order.participant], self._free[order.buys]
        names = self._stated(order.record["accounts"]) if order.record["accounts"] else held
        if foreign := [name for name in names if name not in held]:
            return say(
                "{participant} does not hold the account {accounts}",
                participant=order.participant,
                accounts=Listed(foreign),
            )
        if not names:
            return say("{participant} holds no account", participant=order.participant)
        if total(free[name] for name in names) < order.quantity:
            names = list(dict.fromkeys([*names, *held]))
        whole = next((name for name in names if free[name] >= order.quantity), None)
        if whole is None and (room := total(free[name] for name in names)) < order.quantity:
            return say(
                "It needs {quantity}, and {room} is left on {accounts}",
                quantity=Decimal(plain(order.quantity)),
                room=Decimal(plain(room)),
                accounts=Listed(names),
            )
        needed = order.quantity
        for name in names if whole is None else [whole]:
            if taken := min(needed, free[name]):
                free[name] -= taken
                needed -= taken
                order.placed.append((name, taken))
        return ""

    def _stated(self, text: str) -> list[str]:
        parts = [part.strip() for part in re.split(r"[;,|>]", text)]
        names = [
            name for part in parts for name in ([part] if part in self.accounts else part.split())
        ]
        return list(dict.fromkeys(names))
