"""Converting a ledger of format 2, once.

That format kept its commitments as entries, and each event with a verdict. Its entries stay as
they are. What they come to for a position is stated as one sum, for the next fold to correct.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from settle.clearing.commitments import Draw, Notice, Order, Working
from settle.clearing.entitlements.funds import cap_facts
from settle.clearing.entitlements.late_charges import facts_behind
from settle.clearing.journal import Entry, EntryKind, Nominal, Posting, summed
from settle.clearing.news import CANCELLING
from settle.clearing.observations.records import EventResult, Observation
from settle.clearing.past import KeptSettlement, Stated
from settle.clearing.reconciliation import OPENING, entry_key, inherited_key
from settle.core.money import total
from settle.inputs.events import Event
from settle.ledger.bookmark import bookmark_of
from settle.ledger.codec import step_from_json
from settle.ledger.commitments import KeptCommitments
from settle.ledger.entries import KeptEntries
from settle.ledger.knots import knots_of
from settle.ledger.money_codec import from_json, from_stored, to_json
from settle.ledger.observations import KeptObservations
from settle.ledger.schema import FORMAT
from settle.ledger.store import Ledger
from settle.rulebook.vocabulary import EventKind

# An entry as format 2 stored it, with its `settlement` added.
Old = dict[str, Any]
# Where any of these happened, format 2 may hold a wrong figure, so the next run folds it again.
_TROUBLES = (
    "late_charge",
    "unrated_interest",
    "fund",
    "withholding",
    "transfer",
    "return",
    "doubt",
)
_TROUBLED = "troubled"


def convert_once(ledger: Ledger) -> None:
    if ledger.upgraded_from == 2:
        for (book,) in ledger.rows("SELECT book FROM bookmarks"):
            _Book(ledger.of_book(book)).convert(is_only_read=ledger.is_only_read)
    ledger.upgraded_from = FORMAT


class _Book:
    """One book of a ledger of format 2."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        rows = ledger.rows(
            "SELECT body, settlement FROM entries WHERE book = :book ORDER BY number"
        )
        entries: list[Old] = [json.loads(body) | {"settlement": key} for body, key in rows]
        self._entries = {each["number"]: each for each in entries}
        self._reversals = {e["about"]: e for e in entries if e["deed"] == "reversal"}
        self._positions: dict[str, list[Old]] = defaultdict(list)
        for entry in entries:
            self._positions[entry.get("position", "")].append(entry)
        self._unpositioned = self._positions.pop("", [])
        reached = ledger.value("SELECT max(as_of) FROM runs WHERE book = :book")
        self._reached = date.fromisoformat(reached) if reached else date.min
        # Each `not_sent` whose order was in no file. A later order may have that one's id.
        self._spent: set[str] = set()

    def convert(self, is_only_read: bool) -> None:
        commitments = KeptCommitments(self._ledger)
        positions = self._positions.values()
        commitments.add_notices(
            (e["settlement"], _notice(e))
            for own in positions
            for e in self._standing(own, "fixing")
        )
        orders = {name: list(self._orders(own)) for name, own in self._positions.items()}
        commitments.add_orders((self._key(name), e) for name, own in orders.items() for e in own)
        commitments.add_files(each for own in orders.values() for each in own)
        draws = list(self._draws())
        commitments.add_draws((self._key(each.position), each) for each in draws)
        workings = [each for name, own in orders.items() for each in self._workings(name, own)]
        for draw in (each for each in draws if each.cap is not None and not each.is_recovery):
            facts = (draw.position, cap_facts(draw.rule, draw.day))
            workings.append((self._key(draw.position), facts, Working(draw.cap or Decimal(), ())))
        commitments.keep_workings(workings)
        cases = self._observations()
        KeptEntries(self._ledger).state([*self._stated(orders, cases), *self._stated_bookings()])
        if not is_only_read:
            self._tie(cases)

    def _key(self, position: str) -> str:
        return str(self._positions[position][0]["settlement"])

    def _standing(self, entries: list[Old], deed: str) -> list[Old]:
        return [e for e in entries if e["deed"] == deed and e["number"] not in self._reversals]

    def _orders(self, entries: list[Old]) -> Iterator[Order]:
        files = {e["about"]: e.get("note", "") for e in entries if e["deed"] == "filing"}
        beside: list[str] = []
        for entry in entries:
            number, is_payout = entry["number"], entry["deed"] == "payout"
            if entry["deed"] == "confirmation" and entry.get("payments"):
                beside.append(entry.get("event", ""))
            elif is_payout and number in self._reversals and number not in files:
                self._spent.add(self._reversals[number].get("event", ""))
            elif is_payout or (entry["deed"] == "debit_order" and number in files):
                payment = entry["payments"][0]
                order = {
                    **{name: payment[name] for name in ("reference", "participant", "amount")},
                    **{name: payment[name] for name in ("method", "purpose", "reason", "time")},
                    "position": entry["position"],
                    "day": payment["date"],
                    "made_on": entry["day"],
                    "is_again": bool(entry.get("event")) and entry["event"] not in self._spent,
                    "beside": beside,
                    "files": files.get(number, "").split(),
                    "steps": entry.get("steps", ()),
                }
                yield from_stored(Order, order)

    def _draws(self) -> Iterator[Draw]:
        used: dict[tuple[str, int], Decimal] = defaultdict(Decimal)
        for entry in self._standing(list(self._entries.values()), "fund"):
            drawn = entry["detail"][1]
            movement, amount = drawn["movement"], -_amount(entry, Nominal.FUNDS)
            used[drawn["rule"], drawn["year"]] += Decimal(movement["amount"])
            left = movement["cap_left"] and Decimal(movement["cap_left"])
            yield Draw(
                day=date.fromisoformat(entry["day"]),
                position=entry["position"],
                amount=amount,
                of_cap=Decimal(movement["amount"]),
                is_recovery=amount < 0,
                cap=None if left is None else left + used[drawn["rule"], drawn["year"]],
                cap_left=left,
                **{name: movement[name] for name in ("fund", "participant", "period", "reason")},
                **{name: drawn[name] for name in ("rule", "year", "requested_in")},
            )

    def _workings(
        self, position: str, orders: list[Order]
    ) -> Iterator[tuple[str, tuple[str, str], Working]]:
        """Its interest and penalties, by the facts that they were worked out for."""
        entries, debt = self._positions[position], Decimal()
        days = [each.day for each in orders if each.is_debit and each.purpose == "balance"]
        days += [_notice(each).due for each in self._standing(entries, "fixing")]
        for entry in entries:
            day, charge = date.fromisoformat(entry["day"]), None
            debt += _amount(entry, Nominal.RECEIVABLE)
            if entry["deed"] == "enforcement":
                charge, facts = (
                    self._entries.get(entry["number"] + 1),
                    facts_behind("penalty", debt, day),
                )
            elif entry["deed"] == "receipt" and days:
                charge = self._entries.get(entry["detail"][1].get("interest", 0))
                facts = facts_behind(
                    "interest", -_amount(entry, Nominal.RECEIVABLE), max(days), day
                )
            if charge and (charge["deed"], charge["position"]) == ("late_charge", position):
                steps = tuple(map(step_from_json, charge["steps"][:-1]))
                working = Working(Decimal(charge["detail"][1]["amount"]), steps)
                yield self._key(position), (position, facts), working

    def _observations(self) -> list[tuple[Event, EventResult]]:
        rows = self._ledger.rows(
            "SELECT id, role, body FROM events WHERE book = :book ORDER BY number"
        )
        cases, observations = [], []
        for role, body in {identity: (role, body) for identity, role, body in rows}.values():
            stored = json.loads(body)
            said, verdict = stored["event"], stored["verdict"]
            said["reporter"] = said.pop("teller", "user")
            event = from_stored(Event, said)
            marks = {
                name: verdict.pop(f"is_{name}", False) for name in ("paired", "cancelled", "held")
            }
            result = from_stored(EventResult, verdict)
            is_taken_back = result.status == "withdrawn" and not (
                marks["cancelled"] or event.booked
            )
            superseded = result.detail if is_taken_back or event.id in self._spent else ""
            observation = Observation(event, superseded, "?" if marks["held"] else "")
            observations.append(
                (observation, CANCELLING if event.kind == EventKind.CANCELLED else role)
            )
            cases.append((event, result))
        KeptObservations(self._ledger).add(observations)
        return cases

    def _stated(
        self, orders: dict[str, list[Order]], cases: list[tuple[Event, EventResult]]
    ) -> Iterator[tuple[str, Stated]]:
        causes = {name: {each.reference for each in own} for name, own in orders.items()}
        for event, result in cases:
            for position in result.positions if result.status not in ("unmatched", "later") else ():
                causes.get(position, set()).add(event.id)
        for position, entries in self._positions.items():
            own = [e for e in entries if not _amount(e, Nominal.FUNDS)]
            named = {"fixing" if e["deed"] == "fixing" else e.get("event", "") for e in entries}
            stated = Stated(
                subject=self._key(position),
                entry=entries[0]["number"],
                postings=summed(posting for entry in own for posting in _postings(entry)),
                causes=frozenset(causes[position] | named),
                until=self._reached,
            )
            yield inherited_key(position), stated

    def _stated_bookings(self) -> Iterator[tuple[str, Stated]]:
        for old in self._standing(self._unpositioned, "booking"):
            what, _, name = old["event"].partition(" ")
            booking = name if what == "booking" else ""
            day, postings = date.fromisoformat(old["day"]), _postings(old)
            entry = Entry(
                day=day, kind=EntryKind.BOOKING, text="", postings=postings, event=booking
            )
            stated = Stated(subject=booking or OPENING, entry=old["number"], postings=postings)
            yield entry_key(entry), stated

    def _tie(self, cases: list[tuple[Event, EventResult]]) -> None:
        ledger = self._ledger
        rows = ledger.rows("SELECT key, body FROM settlements WHERE book = :book")
        kept = {key: from_json(KeptSettlement, body) for key, body in rows}
        entries: dict[str, list[Old]] = defaultdict(list)
        for entry in self._entries.values():
            entries[entry["settlement"]].append(entry)
        troubled = {key for key in kept if any(map(_is_trouble, entries[key]))}
        for pair in ledger.rows(_MEMOS):
            troubled.update(pair)
        ties = [(key, _TROUBLED) for key in troubled]
        for event, result in cases:
            ties += [(event.id, self._key(e)) for e in result.positions if e in self._positions]
            ties.append((event.id, event.booked.id if event.booked else event.id))
            if event.kind == EventKind.CANCELLED:
                ties.append((event.id, event.reference.strip()))
        ties += [(e["event"], key) for key in kept for e in entries[key] if e.get("event")]
        knots = knots_of([*kept, *(event.id for event, _ in cases)], ties)

        waiting = {name for (name,) in ledger.rows("SELECT id FROM open_events WHERE book = :book")}
        doubts = self._standing(list(self._entries.values()), "doubt")
        waiting |= {each.get("event") for each in doubts if each.get("note") == "statement"}
        results = ((ledger.book, e.id, knots[e.id], e.id in waiting, to_json(r)) for e, r in cases)
        ledger.insert("event_results", results)
        is_watched = bookmark_of(ledger).is_watched
        for key, settlement in kept.items():
            days = [date.fromisoformat(each["day"]) for each in entries[key]]
            settlement = replace(
                settlement,
                is_open=settlement.is_open or key in troubled,
                is_presumed=not is_watched or self._went_to_plan(entries[key]),
                last_day=max([settlement.due, *days]),
                knot=knots[key],
            )
            ledger.insert("settlements", [(ledger.book, key, to_json(settlement))], "REPLACE")

    def _went_to_plan(self, entries: list[Old]) -> bool:
        if any(_amount(each, Nominal.RECEIVABLE) for each in self._standing(entries, "fixing")):
            return any(
                each.get("note") == "presumed" for each in self._standing(entries, "receipt")
            )
        return any(_amount(each, Nominal.PAYABLE) for each in self._standing(entries, "payout"))


_MEMOS = """SELECT DISTINCT m.settlement, o.settlement
    FROM (SELECT book, id, body FROM documents UNION ALL SELECT * FROM held_documents) d
    JOIN document_index m USING (book, id)
    JOIN document_index o ON (o.book, o.id) = (d.book, d.body ->> 'corrects')
    WHERE d.book = :book AND m.settlement != o.settlement"""


def _is_trouble(entry: Old) -> bool:
    return entry["deed"] in _TROUBLES or bool(_amount(entry, Nominal.SET_OFF))


def _postings(entry: Old) -> tuple[Posting, ...]:
    return tuple(Posting(Nominal(name), Decimal(sum_)) for name, sum_ in entry.get("postings", ()))


def _amount(entry: Old, nominal: Nominal) -> Decimal:
    return total(each.amount for each in _postings(entry) if each.nominal is nominal)


def _notice(fixing: Old) -> Notice:
    stored = {
        **fixing["detail"][1],
        "reference": fixing["position"],
        "participant": fixing["participant"],
        "day": fixing["day"],
        "subject": fixing["text"].partition(", ")[2],
        "may_be_paid": fixing.get("note") == "uncertain",
        "steps": fixing.get("steps", ()),
    }
    return from_stored(Notice, stored)
