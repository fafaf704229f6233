"""The accounts that a run has open, and the one place where entries are made."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta

from settle.billing.context import Context
from settle.billing.settlements import SettlementKey
from settle.clearing.journal import Agreed, Deed, Detail, Entry, Posting
from settle.clearing.past import Past, Settlement
from settle.clearing.payments.accounts import Account, Pool
from settle.clearing.payments.terms import Terms, TracedPayment
from settle.clearing.positions import TracedPosition
from settle.core.steps import Step

# How far from an event a finished settlement may be, to be meant by one that does not name it.
_NEAR = timedelta(62)


class Books:
    """A settlement that is over is read from the ledger only if something concerns it.

    `today` is None while no day has been said to have come. `event` is the id of the event that
    is being applied, and `on_open` is told of each settlement as it is read.
    """

    def __init__(self, context: Context, past: Past) -> None:
        self.context = context
        self.past = past
        self.today = max(filter(None, [context.inputs.as_of, past.reached.day]), default=None)
        self.pools: dict[SettlementKey, Pool] = {}
        self.new: list[Entry] = []
        self.event = ""
        self.on_open: Callable[[Pool], None] = lambda _: None
        self._by_reference: dict[str, Account] = {}
        self._by_participant: dict[str, list[Account]] = defaultdict(list)

    def begin(
        self, positions: Iterable[TracedPosition], fixing: Mapping[SettlementKey, date]
    ) -> None:
        """Open the positions that are not fixed yet, and the fixed ones that have business left."""
        drafted: dict[SettlementKey, list[TracedPosition]] = defaultdict(list)
        for position in positions:
            drafted[position.key].append(position)
        moves_on = bool(self.context.inputs.as_of or self.context.events.is_kept)
        unfinished = [
            key
            for key, each in self.past.settlements.items()
            if each.is_open and (moves_on or not each.is_idle)
        ]
        for key in sorted({*drafted, *unfinished}):
            self._open(key, drafted.get(key, ()), fixing.get(key))

    def accounts(self) -> list[Account]:
        return [account for _, pool in sorted(self.pools.items()) for account in pool.accounts]

    def of(self, participant: str) -> list[Account]:
        """Those that settle its documents, among the open ones."""
        return self._by_participant.get(participant, [])

    def account(self, reference: str) -> Account | None:
        if reference not in self._by_reference:
            self.open_where(lambda each: f"{each.key.day:%Y%m%d}" == reference[1:9])
        return self._by_reference.get(reference)

    def open_where(self, is_wanted: Callable[[Settlement], bool]) -> None:
        for key, settlement in self.past.settlements.items():
            if key not in self.pools and is_wanted(settlement):
                self._open(key, (), None)

    def open_near(self, day: date) -> None:
        self.open_where(lambda each: abs(each.due - day) <= _NEAR)

    def post(
        self,
        account: Account | None,
        day: date,
        deed: Deed,
        text: str,
        postings: Iterable[Posting] = (),
        *,
        about: Entry | None = None,
        note: str = "",
        participant: str = "",
        payments: Sequence[TracedPayment] = (),
        detail: Detail | None = None,
        steps: tuple[Step, ...] = (),
    ) -> Entry:
        entry = Entry(
            number=self.past.last_entry + len(self.new) + 1,
            day=day,
            deed=deed,
            text=text,
            participant=account.participant if account else participant,
            position=account.reference if account else "",
            postings=tuple(posting for posting in postings if posting.amount),
            about=about.number if about else 0,
            event=self.event,
            note=note,
            payments=tuple(each.payment for each in payments),
            detail=detail,
            steps=steps or (payments[0].steps if payments else ()),
        )
        self.new.append(entry)
        if account:
            account.take(entry)
        return entry

    def reverse(self, entry: Entry, why: str) -> None:
        """Undo an entry, on the day that the mistake is found."""
        account = self.account(entry.position) if entry.position else None
        opposite = (Posting(nominal, -amount) for nominal, amount in entry.postings)
        # What the bank has on a day is the bank's to say.
        day = entry.day if entry.deed is Deed.BOOKING else max(entry.day, self.today or entry.day)
        self.post(
            account,
            day,
            Deed.REVERSAL,
            f"{why}: {entry.text}",
            opposite,
            about=entry,
            participant=entry.participant,
        )

    def is_new(self, entry: Entry) -> bool:
        return entry.number > self.past.last_entry

    def _open(
        self, key: SettlementKey, drafted: Sequence[TracedPosition], fixed_on: date | None
    ) -> None:
        stored = self.past.settlements.get(key)
        entries: dict[str, list[Entry]] = defaultdict(list)
        for entry in self.past.entries_of(key) if stored else ():
            entries[entry.position].append(entry)
        terms = {each.reference: Terms(self.context, each) for each in drafted}
        documents = {each.id: each for each in self.past.documents_of(key)} if stored else {}
        for reference, own in entries.items():
            assert stored is not None
            # Money may have come for a position whose trades have since been withdrawn.
            empty = TracedPosition(
                key, stored.period, key.netting, own[0].participant, reference, ()
            )
            fixing = next((entry for entry in own if entry.deed is Deed.FIXING), None)
            if fixing and isinstance(agreed := fixing.detail, Agreed):
                position = replace(
                    empty,
                    netting=agreed.netting,
                    documents=tuple(documents[name] for name in agreed.documents),
                    brought_forward=agreed.brought_forward,
                    carried_forward=agreed.carried_forward,
                    steps=fixing.steps,
                )
                terms[reference], fixed_on = Terms(self.context, position, agreed), fixing.day
            elif reference not in terms:
                terms[reference] = Terms(self.context, empty)
        if not terms:
            return
        pool = self.pools[key] = Pool(key, fixed_on, not stored or stored.is_open)
        for each in sorted(terms.values(), key=lambda each: each.position.participant):
            account = self._by_reference[each.position.reference] = Account(each, pool)
            pool.accounts.append(account)
            members = {document.heading.participant for document in each.position.documents}
            for participant in sorted({account.participant, *members}):
                self._by_participant[participant].append(account)
            for entry in entries.get(account.reference, ()):
                account.take(entry)
        self.on_open(pool)
