"""What a run on a ledger would do that its user may not expect. An ordinary week has nothing.

A run cannot be taken back, so this is worked out before it commits, and nowhere else.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from settle.billing.documents.document import TracedDocument
from settle.clearing.entitlements.accounts import OrderState, SubAccount
from settle.core.errors import Code, Location, Problem, SettleError, refusal
from settle.core.messages import Amount, Listed, PeriodName, RuleName, joined, say, say_counted
from settle.core.money import total
from settle.expressions.values import written
from settle.inputs.participants import Details
from settle.ledger.history import History
from settle.ledger.sources import RunSources, kept_details, kept_rulebook, latest_sources
from settle.results import Purpose
from settle.rulebook.rulebook import Rulebook
from settle.runs.pipeline import Outcome

LONGEST_GAP = timedelta(45)
_ACCOUNT = ("iban", "bic", "mandate_id")
_SAID = 8


def surprises_of(history: History, outcome: Outcome) -> list[Problem]:
    found = list(_new_ledger(history, outcome))
    before = latest_sources(history.ledger)
    if before and not history.is_backdated:
        found += _other_rules(history, outcome, before)
        found += _other_details(history, outcome, before)
    found += _odd_day(history, outcome)
    found += _unseen_money(outcome)
    found += _unasked_corrections(history, outcome)
    found += _trades_put_back(history)
    found += _trades_supplanted(history)
    found += _debts_reopened(history, outcome)
    return found


def after_today(as_of: date | None, today: date) -> list[Problem]:
    """A run reads no clock, so only its caller can say which day it is."""
    if as_of is None or as_of <= today:
        return []
    message = say("The run is as of {day}, and today is {today}.", day=as_of, today=today)
    return [_surprise(message, say("Check --as-of. No later run can be of an earlier day."))]


def vouch_for(
    surprises: Sequence[Problem], strict: bool, confirm: Callable[[Sequence[Problem]], bool] | None
) -> None:
    """Refuse the run, unless its user accepts these."""
    if surprises and strict:
        raise SettleError(*(replace(each, warning=False) for each in surprises))
    if surprises and confirm and not confirm(surprises):
        message = say("The run is stopped. Nothing has been issued or written.")
        raise refusal(Code.SURPRISE, message, say("Run it again when the cause is put right."))


def refuse_backdating(history: History, outcome: Outcome) -> None:
    """What was issued as of a later day took no account of it, so nothing new can precede that."""
    if not history.is_backdated:
        return
    filing, settlements = outcome.filing, outcome.clearing.books.givens.settlements
    deeds = (
        any(each.issued for each in outcome.new),
        outcome.reissued,
        filing.files,
        any(each.reference not in history.repeated().orders for each in filing.keyed_in),
        any(e.fixed_on and not all(p.notice for p in e.positions) for e in settlements),
    )
    if any(deeds):
        reached, as_of = history.reached.day, outcome.context.inputs.as_of
        raise history.ledger.refusal(
            say(
                "The ledger has reached {reached}, so nothing can be issued or changed "
                "as of {day}.",
                reached=reached,
                day=as_of,
            ),
            say("Give --as-of {day} or later.", day=reached),
        )


def _surprise(message: str, remedy: str, at: Location | None = None) -> Problem:
    return Problem(Code.SURPRISE, message, remedy, at, warning=True)


def _new_ledger(history: History, outcome: Outcome) -> Iterator[Problem]:
    ledger = history.ledger
    books = [book for (book,) in ledger.rows("SELECT DISTINCT book FROM runs")]
    at, rules = Location(str(ledger.path)), outcome.context.rulebook.rules
    if books and ledger.book not in books:
        message = say(
            "The ledger has been run for {books}. Under {rulebook} this starts the book {book} in "
            "it, which knows nothing of their trades and payments.",
            books=Listed(books),
            rulebook=rules.id,
            book=ledger.book,
        )
        yield _surprise(message, say("Leave --rulebook out, to go on with the ledger's own."), at)
    elif not books and ledger.was_empty:
        message = say("The ledger's file is empty, so numbers start again at 1.")
        yield _surprise(message, say("If it held a ledger, put the last backup in its place."), at)
    elif not books:
        message = say("This starts a new ledger, whose numbers start at 1.")
        yield _surprise(
            message, say("If you have a ledger already, check its name and folder."), at
        )


def _other_rules(history: History, outcome: Outcome, before: RunSources) -> Iterator[Problem]:
    now, space = outcome.context.rulebook, outcome.context.space
    if before.has_rules_of(now):
        return
    from settle.diffs.changes import changed_rules

    old = kept_rulebook(history.ledger, before, space, {})
    changes: list[str] = []
    for path, own in changed_rules(old, now).items():
        rule, change = RuleName(".".join(path)), own[-1]
        if change.change == "added":
            changes.append(say("{rule} is new", rule=rule))
        elif change.change == "removed":
            changes.append(say("{rule} is gone", rule=rule))
        elif path[0] == "parameters" and path[1] in old.parameters.keys() & now.parameters:
            changes.append(_change(rule, *(str(each.parameters[path[1]]) for each in (old, now))))
        else:
            was = change.value_a or "; ".join(f"{s.key} {s.a}" for s in change.settings if s.a)
            will_be = change.value_b or "; ".join(f"{s.key} {s.b}" for s in change.settings if s.b)
            changes.append(_change(rule, was or change.a, will_be or change.b))
    if changes:
        message = say(
            "The rules of {now} differ from those of the last run, {before}: {changes}.",
            now=now.rules.id,
            before=before.rulebook,
            changes=_first_few(changes),
        )
        yield _surprise(message, say("Leave --rulebook and --set out, to keep the last run's."))


def _change(what: str, was: str, now: str) -> str:
    empty = say("empty")
    return say("{what} was {was}, and is now {now}", what=what, was=was or empty, now=now or empty)


def _first_few(changes: list[str]) -> str:
    more = [say("and {count} more", count=len(changes) - _SAID)] if changes[_SAID:] else []
    return joined("; ", [*changes[:_SAID], *more])


def _other_details(history: History, outcome: Outcome, before: RunSources) -> Iterator[Problem]:
    inputs = outcome.context.inputs
    if inputs.files.participants.digest == before.participants.digest:
        return
    columns = _deciding_columns(outcome.context.rulebook)
    for name, rows in inputs.participants.details.items():
        kept = kept_details(history.ledger, name)
        changes = [
            _change(column, was, now)
            for column in columns
            if kept and column in kept[-1].record
            if (was := _over_time(kept, column)) != (now := _over_time(rows, column))
        ]
        if changes:
            message = say(
                "The details of {who} differ from the last run's: {changes}.",
                who=name,
                changes=joined("; ", changes),
            )
            yield _surprise(
                message, say("Check the participants file against what it has sent you.")
            )


def _deciding_columns(rulebook: Rulebook) -> list[str]:
    """Those that say where a participant's money goes, and what tax it pays."""
    names = set(_ACCOUNT)
    for era in rulebook.eras:
        for charge in era.rules.charges.values():
            names |= era.vat_leaves(charge.vat)
        for part in era.rules.invoicing.paid_elsewhere.values() if era.rules.invoicing else ():
            names |= era.leaves([*part.amount.names, *(part.where.names if part.where else ())])
        for netting in era.rules.netting.values():
            names |= era.leaves(netting.through.names if netting.through else ())
    columns = rulebook.rules.participants.columns
    return [name for name, each in columns.items() if name in names or each.type == "vat_number"]


def _over_time(rows: list[Details], column: str) -> str:
    said, last = [], None
    for row in rows:
        value = "" if row.record[column] is None else written(row.record[column])
        if value != last:
            dated = say("{value} from {day}", value=value or say("empty"), day=row.since)
            said.append(value if last is None else dated)
        last = value
    return joined(", ", filter(None, said))


def _odd_day(history: History, outcome: Outcome) -> Iterator[Problem]:
    as_of, reached = outcome.context.inputs.as_of, history.reached.day
    if history.is_backdated and history.ledger.run not in history.own_runs:
        message = say(
            "The run is as of {day}, but the ledger has reached {reached}, and stays there.",
            day=as_of,
            reached=reached,
        )
        yield _surprise(message, say("Give --as-of {day} or later.", day=reached))
    if as_of and reached and as_of - reached > LONGEST_GAP:
        message = say(
            "The run is as of {day}, {count} days after the last one, of {reached}.",
            day=as_of,
            count=(as_of - reached).days,
            reached=reached,
        )
        yield _surprise(message, say("Check --as-of. No later run can be of an earlier day."))


def _unseen_money(outcome: Outcome) -> Iterator[Problem]:
    for accounts in outcome.clearing.books.of_settlement.values():
        paid_out = total(
            each.order.amount
            for account in accounts
            for each in account.payouts
            if each.state is OrderState.PLANNED and each.order.purpose is Purpose.BALANCE
            if not each.order.is_again
        )
        if paid_out and (unseen := total(map(_not_seen, accounts))):
            message = say(
                "It pays out {amount} for {subject}, but no event shows that {unseen} of its "
                "debtors' money has come in.",
                amount=Amount(paid_out),
                subject=accounts[0].terms.subject,
                unseen=Amount(unseen),
            )
            yield _surprise(
                message, say("Give the bank's statement, or the payments, with --events.")
            )


def _not_seen(account: SubAccount) -> Decimal:
    """Where creditors share what comes in, they get nothing of an unpaid debt."""
    if account.is_presumed:
        return account.debit
    return Decimal() if account.terms.procedure else account.debt


def _unasked_corrections(history: History, outcome: Outcome) -> Iterator[Problem]:
    """Memos, and first documents of periods invoiced before, with no trade behind them."""
    invoiced = {each.heading[:2] for each in outcome.earlier if each.netting}
    on_account = {each.id for each in (*outcome.earlier, *outcome.new) if each.on_account}
    charged = {event.participant for event in outcome.context.events.changed}
    corrections = [
        each
        for each in outcome.new
        if each.netting and not (each.on_account or each.corrects in on_account)
        if each.corrects or (each.heading[:2] in invoiced and each.is_carried)
        if each.heading.participant not in charged and each.id not in history.bookmark.held
    ]
    first_change: dict[str, date] = {}
    for who, day in history.trade_changes.changed if corrections else ():
        first_change[who] = min(day, first_change.get(who, day))
    unasked: dict[str, list[TracedDocument]] = defaultdict(list)
    for each in corrections:
        period, _, who = each.heading
        is_news = each.issued and each.heading not in history.reached.drafted
        if first_change.get(who, date.max) > period.end and (is_news or not each.issued):
            unasked[who].append(each)
    for who, documents in unasked.items():
        amounts = (
            say(
                "{document} of {period} by {amount}",
                document=RuleName(f"documents.{each.heading.document}"),
                period=PeriodName(each.heading.period.label),
                amount=Amount(each.total),
            )
            for each in documents
        )
        message = say(
            "The trades of {who} have not changed, yet this run changes its {what}.",
            who=who,
            what=Listed(amounts),
        )
        remedy = say("Check that the rules, participants and lookups are right for that period.")
        yield _surprise(message, remedy)


def _trades_put_back(history: History) -> Iterator[Problem]:
    if days := history.trade_changes.put_back():
        message = say_counted(
            "The trades of {first} were corrected, and this run puts back the earlier ones.",
            "The trades of {count} days from {first} on were corrected, and this run puts back "
            "the earlier ones.",
            count=len(days),
            first=days[0],
        )
        yield _surprise(message, say("Check that this is the latest file of that period."))


def _trades_supplanted(history: History) -> Iterator[Problem]:
    for period, count in history.trades.supplanted.items():
        message = say_counted(
            "The trades given for {period} take the place of the {count} that the ledger has.",
            "The trades given for {period} take the place of all {count} that the ledger has.",
            count=count,
            period=PeriodName(period.label),
        )
        yield _surprise(message, say("To add to them, give that period's earlier files as well."))


def _debts_reopened(history: History, outcome: Outcome) -> Iterator[Problem]:
    books = outcome.clearing.books
    for accounts in books.of_settlement.values() if not history.is_watched else ():
        first = accounts[0].settlement.watched_since
        if first and (overdue := total(each.overdue(books.day) for each in accounts)):
            message = say(
                "With events from {first} on, {amount} of {subject} that was presumed paid is "
                "overdue.",
                first=first,
                amount=Amount(overdue),
                subject=accounts[0].terms.subject,
            )
            yield _surprise(message, say("Check the events' dates, and that none is missing."))
