"""Interest and penalties. They are worked out here, on what was truly overdue, and nowhere else.

Nothing undoes one. Where the facts change, the fold finds another figure, or none, and the
register issues a memo for the difference.
"""

from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby

from settle.clearing.commitments import Working
from settle.clearing.entitlements.accounts import SubAccount
from settle.clearing.entitlements.books import Books, ChargeForDelay
from settle.clearing.entitlements.tranches import overlap
from settle.clearing.journal import EntryKind, Nominal, Posting
from settle.core.errors import Code, Problem, SettleError
from settle.core.messages import Percent, joined, say, say_counted
from settle.core.money import ZERO, total
from settle.core.steps import Step
from settle.expressions.evaluate import holds, number
from settle.results import PendingInterest
from settle.rulebook.dates.calendars import days_from
from settle.rulebook.model.paying import Interest, LateCharge

TITLES = {"interest": say("Interest"), "penalty": say("Penalty")}


def charge_interest(books: Books, debtor: SubAccount, paid: Decimal, day: date) -> None:
    """For a further sum of its debt that is paid on a day. Each obligation has its own delay."""
    rule = debtor.terms.procedure and debtor.terms.procedure.interest
    if not rule or debtor.is_presumed:
        return
    payment, start = (debtor.principal_paid, debtor.principal_paid + paid), ZERO
    for part, obligation in enumerate(debtor.debts(debtor.true_debit)):
        late = overlap(payment, (start, start + obligation.amount))
        since = debtor.late_from(part, obligation.due)
        start += obligation.amount
        if (
            late
            and day > since
            and (owed := interest(books, rule, debtor, debtor, late, since, day))
        ):
            _invoice(books, rule, debtor, owed, day)


def charge_penalty(books: Books, debtor: SubAccount, day: date) -> None:
    """When its guarantee is enforced, on what is overdue and has borne none yet."""
    rule = debtor.terms.procedure and debtor.terms.procedure.penalty
    due = debtor.due_by(day, debtor.true_debit)
    overdue = due - max(debtor.principal_paid, debtor.penalised)
    if rule and overdue > 0:
        debtor.penalised = due
        _invoice(books, rule, debtor, penalty(books, rule, debtor, overdue, day), day)


def penalty(
    books: Books, rule: LateCharge, debtor: SubAccount, amount: Decimal, day: date
) -> Working:
    def work() -> Working:
        facts, rounding = debtor.terms.facts(day), debtor.terms.rulebook.rules.money
        if not holds(rule.where, facts):
            return Working(ZERO, ())
        rate = number(rule.rate, facts)
        owed = rounding(amount * rate)
        text = say(
            "Penalty: {amount} × {rate}, {rounded}, is {penalty}",
            amount=amount,
            rate=Percent(rate),
            rounded=rounding.manner,
            penalty=owed,
        )
        return Working(owed, (*facts.steps, rule.step(text)))

    return books.worked(debtor, penalty_facts(amount, day), work) or Working(ZERO, ())


def penalty_facts(amount: Decimal, day: date) -> str:
    return f"penalty {amount.normalize():f} {day}"


def interest_facts(principal: Decimal, since: date, until: date) -> str:
    return f"interest {principal.normalize():f} {since} {until}"


def interest(
    books: Books,
    rule: Interest,
    debtor: SubAccount,
    account: SubAccount,
    principal: Decimal,
    since: date,
    until: date,
) -> Working | None:
    """For the `account` of a debtor or of its creditor. With a rate unknown, it is left pending."""
    facts = interest_facts(principal, since, until)
    owed = books.worked(
        debtor, facts, lambda: _interest(books, rule, debtor, principal, since, until)
    )
    if owed is None:
        pending = PendingInterest(
            participant=account.participant,
            period=account.terms.position.period.label,
            principal=principal,
            since=since,
            until=until,
            owed_by="participant" if account is debtor else "operator",
        )
        books.pending.append((account, pending))
    return owed


def _interest(
    books: Books, rule: Interest, debtor: SubAccount, principal: Decimal, since: date, until: date
) -> Working | None:
    steps: dict[Step, None] = {}
    rates: list[Decimal] = []
    for day in days_from(since + timedelta(1), until):
        facts = debtor.terms.facts(day)
        if not holds(rule.where, facts):
            continue
        try:
            rate = number(rule.rate, facts)
        except SettleError as error:
            books.warnings[_rate_missing(rule, debtor, day, error)] = None
            return None
        if not rates or rate != rates[-1]:
            steps |= dict.fromkeys(facts.steps)
        rates.append(rate)
    rounding = debtor.terms.rulebook.rules.money
    owed = rounding(principal * total(rates) / rule.days_in_year)
    text = say(
        "Interest since {since}: {principal} × ({spans}) ÷ {year}, {rounded}, is {interest}",
        since=since,
        principal=principal,
        spans=_spans(rates),
        year=rule.days_in_year,
        rounded=rounding.manner,
        interest=owed,
    )
    return Working(owed, (*steps, rule.step(text)))


def _spans(rates: list[Decimal]) -> str:
    counts = ((Percent(rate), len(list(days))) for rate, days in groupby(rates))
    spans = (
        say_counted("{rate} × {count} day", "{rate} × {count} days", count=count, rate=rate)
        for rate, count in counts
    )
    return joined(" + ", spans)


def _invoice(books: Books, rule: LateCharge, debtor: SubAccount, owed: Working, day: date) -> None:
    if not owed.amount:
        return
    givens, terms, rules = books.givens, debtor.terms, debtor.terms.rulebook.rules
    stem = f"{debtor.reference} {day:%Y%m%d} "
    before = [each for each in books.charges if each.debtor is debtor]
    count = sum(each.document == rule.document and each.tag.startswith(stem) for each in before)
    tag = f"{stem}{count + 1}"
    if issued := givens.late_invoices.get((rule.document, tag)):
        dated, code, rate = issued.date, issued.subtotals[0].vat_code, issued.subtotals[0].rate
        vat_steps: tuple[Step, ...] = ()
    else:
        # The ledger may be past that day, and an invoice is not dated back.
        dated = givens.today if givens.today and givens.reached and day <= givens.reached else day
        facts = terms.facts(dated)
        (code, rate), vat_steps = facts.vat(rule.vat), facts.steps
    step = rules.documents[rule.document].step(
        say("It is invoiced on {day}, and due at once", day=dated)
    )
    charge = ChargeForDelay(
        debtor=debtor,
        document=rule.document,
        tag=tag,
        dated=dated,
        vat_code=code,
        rate=rate,
        amount=owed.amount,
        steps=(*owed.steps, *vat_steps, step),
    )
    books.charges.append(charge)
    vat = rules.vat_rounding(owed.amount * rate)
    income = (Posting(Nominal.SALES, -owed.amount), Posting(Nominal.VAT, -vat))
    with books.entry(debtor, dated, EntryKind.LATE_CHARGE, terms.about(TITLES[rule.name]), income):
        debtor.charged += owed.amount + vat
        debtor.charged_on = max(debtor.charged_on, dated)


def _rate_missing(rule: Interest, debtor: SubAccount, day: date, error: SettleError) -> Problem:
    parameters = debtor.terms.rulebook.parameters
    dated = [n for n in rule.rate.names if n in parameters and parameters[n].looked_up_on]
    if not dated or error.problems[0].code not in (Code.NO_VALUE, Code.DATED_HOLE):
        raise error
    name, first = dated[0], day
    # The line to add starts where the known rates end.
    while first > day - timedelta(3660) and not _has_value(debtor, name, first - timedelta(1)):
        first -= timedelta(1)
    message = say(
        "{name} is not known from {first}, so interest for those days is not invoiced. "
        "It is listed in pending.csv, and everything else is settled.",
        name=name,
        first=first,
    )
    line = f"parameters: {{{name}: {{dated: {{{first}: RATE%}}}}}}"
    remedy = say("When the rate is known, add this line to your revision: {line}", line=line)
    return Problem(Code.PENDING, message, remedy, parameters[name].rule.place(), warning=True)


def _has_value(account: SubAccount, name: str, day: date) -> bool:
    try:
        account.terms.facts(day)(name)
    except SettleError:
        return False
    return True
