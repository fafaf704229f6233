"""Choosing what to fold again: what is open, what the news bears on, and all that is tied to those.

That is why a week costs about the same after five years.
"""

import json
from collections.abc import Iterable
from datetime import date, timedelta

from settle.clearing.observations.pairing import DRIFT
from settle.clearing.observations.records import STATEMENT, Observation, is_billing
from settle.clearing.past import Recalled, RunNews
from settle.inputs.events import Event
from settle.ledger.codec import key_text
from settle.ledger.facts import StoredFacts
from settle.rulebook.vocabulary import EventKind

_AMONG = "IN (SELECT value FROM json_each(:1))"
# The funds pay within this long of a guarantor's answer, which may be in the next year.
_UNTIL_COVER = timedelta(62)


class Recall:
    """One search of a ledger. Settlements are named by the text of their keys."""

    def __init__(self, facts: StoredFacts, news: RunNews) -> None:
        self._facts = facts
        self._news = news
        self._kept = {key_text(key): each for key, each in facts.settlements.items()}
        self._settlements: set[str] = set()
        self._observations: dict[str, Observation] = {}

    def gathered(self) -> Recalled:
        facts, news = self._facts, self._news
        named = {*news.settlements, *facts.repeated().settlements}
        for text, each in self._kept.items():
            has_business = each.is_open and (news.moves_on or not each.is_idle)
            if each.key in named or has_business or not each.is_fixed:
                self._settlements.add(text)
        self._add("SELECT settlement FROM document_index WHERE book = :book AND id", news.corrected)
        self._add_named_by([*news.events, *facts.open_events()])
        self._add_since_first_change()
        ids = [each.id for each in (*news.events, *facts.open_events())]
        self._note(facts.observations.all_named([*ids, *news.shown, *facts.repeated().events]))
        found = None
        while found != (len(self._settlements), len(self._observations)):
            found = (len(self._settlements), len(self._observations))
            self._add_knots()
            self._add_sharing_funds()

        texts, commitments = sorted(self._settlements), facts.commitments
        notices = commitments.notices(texts)
        return Recalled(
            settlements=[self._kept[text] for text in texts],
            notices={self._kept[text].key: notices[text] for text in texts},
            observations=list(self._observations.values()),
            orders=commitments.orders(texts),
            draws=commitments.draws(texts),
            workings=commitments.workings(texts),
        )

    def _add(self, query: str, values: Iterable[object]) -> None:
        rows = self._facts.ledger.rows(f"{query} {_AMONG}", json.dumps(list(values)))
        self._settlements.update(text for (text,) in rows if text in self._kept)

    def _note(self, observations: Iterable[Observation]) -> None:
        self._observations |= {each.event.id: each for each in observations}

    def _add_named_by(self, events: list[Event]) -> None:
        positions = {position for each in events for position in each.positions}
        self._add("SELECT settlement FROM notices WHERE book = :book AND reference", positions)
        self._add(
            "SELECT settlement FROM order_files f JOIN orders o USING (reference) "
            "WHERE o.book = :book AND file",
            {each.file for each in events if each.file},
        )
        labels = {each.period for each in events if not is_billing(each)}
        self._settlements.update(text for text, each in self._kept.items() if each.labels & labels)
        # What names nothing may be about its participant's latest position, though that is paid.
        unnamed = (each for each in events if not (each.period or each.positions))
        for participant, day in {(each.participant, each.date) for each in unnamed}:
            latest = self._facts.ledger.rows(
                "SELECT settlement FROM notices WHERE book = :book AND participant = :1 "
                "AND day <= :2 ORDER BY day DESC LIMIT 2",
                *(participant, str(day)),
            )
            self._settlements.update(text for (text,) in latest)

    def _add_since_first_change(self) -> None:
        """An event may mean any position that was open on its day, and repeat a nearby one."""
        reached = self._facts.reached.day or date.min
        come = (each for each in self._facts.open_events() if each.date > reached)
        events = [
            e for e in (*self._news.events, *come) if e.kind != STATEMENT and not is_billing(e)
        ]
        spans = list(self._news.spans)
        if events:
            since = min(each.date for each in events)
            self._settlements.update(t for t, each in self._kept.items() if each.last_day >= since)
            spans.append((max(since, date.min + DRIFT) - DRIFT, date.max))
        for first, last in spans:
            for column in ("day", "booked"):
                condition = f"{column} BETWEEN :1 AND :2"
                self._note(self._facts.observations.where(condition, str(first), str(last)))

    def _add_knots(self) -> None:
        rows = self._facts.ledger.rows(
            f"SELECT DISTINCT knot FROM event_results WHERE book = :book AND id {_AMONG}",
            json.dumps(list(self._observations)),
        )
        knots = {knot for (knot,) in rows} | {self._kept[text].knot for text in self._settlements}
        knots.discard("")
        self._settlements.update(text for text, each in self._kept.items() if each.knot in knots)
        condition = f"id IN (SELECT id FROM event_results WHERE book = :book AND knot {_AMONG})"
        self._note(self._facts.observations.where(condition, json.dumps(list(knots))))

    def _add_sharing_funds(self) -> None:
        """A cap ties the draws of a year, and a recovery those of a defaulter."""
        events = [*self._news.events, *(each.event for each in self._observations.values())]
        answers = [each for each in events if each.kind == EventKind.GUARANTEE_COLLECTED]
        draws = self._facts.commitments.draws(self._settlements)
        years = {day.year for each in answers for day in (each.date, each.date + _UNTIL_COVER)}
        years |= {each.year for each in draws}
        defaulters = {each.participant for each in answers} | {each.participant for each in draws}
        self._add("SELECT settlement FROM draws WHERE book = :book AND year", years)
        self._add("SELECT settlement FROM draws WHERE book = :book AND participant", defaulters)
