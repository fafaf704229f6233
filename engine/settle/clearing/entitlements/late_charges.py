"""Interest and penalties. They are charged here, on what was truly overdue, and nowhere else.

Nothing undoes one. Where the facts change, the fold finds another figure, or none, and the
register issues a memo for the difference. `billing/delay.py` has the arithmetic.
"""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from settle.billing.delay import LateSum, RateNotKnownError, price, title_of
from settle.clearing.commitments import Working
from settle.clearing.entitlements.accounts import SubAccount
from settle.clearing.entitlements.books import Books, ChargeForDelay
from settle.clearing.entitlements.tranches import overlap
from settle.clearing.journal import EntryKind, Nominal, Posting
from settle.core.messages import say
from settle.core.money import ZERO
from settle.core.steps import Step
from settle.results import PendingInterest
from settle.rulebook.model.billing import Charge
from settle.rulebook.vocabulary import EventKind


def charge_late_payment(books: Books, debtor: SubAccount, paid: Decimal, day: date) -> None:
    """For a further sum of its debt that is paid on a day. Each obligation has its own delay."""
    rules = [each for each in debtor.terms.charges_on_debt if each.from_ == "late_payments"]
    if not rules or debtor.is_presumed:
        return
    payment, start = (debtor.principal_paid, debtor.principal_paid + paid), ZERO
    for part, obligation in enumerate(debtor.debts(debtor.true_debit)):
        late = overlap(payment, (start, start + obligation.amount))
        due = debtor.late_from(part, obligation.due)
        start += obligation.amount
        for rule in rules if late and day > due else ():
            if owed := owed_for(books, rule, debtor, debtor, late, due, day):
                _invoice(books, rule, debtor, owed, day)


def charge_enforcement(books: Books, debtor: SubAccount, day: date) -> None:
    for rule in debtor.terms.charges_on_debt:
        if rule.dated == EventKind.GUARANTEE_REQUESTED:
            charge_overdue(books, rule, debtor, day, day)


def last_free_days(debtor: SubAccount) -> Iterator[tuple[Charge, date, date]]:
    """For each charge on what is overdue: the day of each debt, and its last free one."""
    for rule in debtor.terms.charges_on_debt if debtor.debit and not debtor.is_presumed else ():
        if rule.from_ == "overdue_debts" and not rule.dated:
            for part, obligation in enumerate(debtor.debts(debtor.debit)):
                due = debtor.late_from(part, obligation.due)
                last = debtor.terms.moved(rule.grace, due)[0] if rule.grace else due
                yield rule, obligation.due, max(due, last)


def charge_overdue(books: Books, rule: Charge, debtor: SubAccount, by: date, day: date) -> None:
    """Charge on a `day` what was overdue `by` another, and has not borne this charge yet."""
    due = debtor.due_by(by, debtor.true_debit)
    overdue = due - max(debtor.principal_paid, debtor.has_borne[rule.name])
    if overdue > 0:
        debtor.has_borne[rule.name] = due
        since = max(each.due for each in debtor.debts(debtor.true_debit) if each.due <= by)
        if owed := owed_for(books, rule, debtor, debtor, overdue, since, day):
            _invoice(books, rule, debtor, owed, day)


def facts_behind(name: str, amount: Decimal, *days: date) -> str:
    """What a ledger keeps a figure under."""
    return " ".join([name, f"{amount.normalize():f}", *map(str, days)])


def owed_for(
    books: Books,
    rule: Charge,
    debtor: SubAccount,
    account: SubAccount,
    amount: Decimal,
    due: date,
    day: date,
) -> Working | None:
    """For the `account` of a debtor or of its creditor. With a rate unknown, it is left pending."""
    terms, is_own = debtor.terms, account is debtor
    late = LateSum(
        amount=amount, netting=terms.position.netting, due=due, day=day, facts_on=terms.facts
    )
    # A minimum or a cap is about what the debtor pays, not about each creditor's part of it.
    name = rule.name if is_own or not rule.is_limited else f"{rule.name} unlimited"
    days = (due, day) if rule.from_ == "late_payments" else (day,)
    try:
        return books.worked(
            debtor,
            facts_behind(name, amount, *days),
            lambda: Working(*price(terms.rulebook, rule, late, limited=is_own)),
        )
    except RateNotKnownError as error:
        books.warnings[error.problems[0]] = None
    pending = PendingInterest(
        participant=account.participant,
        period=account.terms.position.period.label,
        principal=amount,
        since=due,
        until=day,
        owed_by="participant" if is_own else "operator",
    )
    books.pending.append((account, pending))
    return None


def _invoice(books: Books, rule: Charge, debtor: SubAccount, owed: Working, day: date) -> None:
    if owed.amount <= 0:
        return
    givens, terms, rules = books.givens, debtor.terms, debtor.terms.rulebook.rules
    stem = f"{debtor.reference} {day:%Y%m%d} "
    before = [each for each in books.charges if each.debtor is debtor]
    count = sum(each.document == rule.goes_on and each.tag.startswith(stem) for each in before)
    tag = f"{stem}{count + 1}"
    if issued := givens.late_invoices.get((rule.goes_on, tag)):
        dated, code, rate = issued.date, issued.subtotals[0].vat_code, issued.subtotals[0].rate
        vat_steps: tuple[Step, ...] = ()
    else:
        # The ledger may be past that day, and an invoice is not dated back.
        dated = givens.today if givens.today and givens.reached and day <= givens.reached else day
        facts = terms.facts(dated)
        (code, rate), vat_steps = facts.vat(rule.vat), facts.steps
    step = rules.documents[rule.goes_on].step(
        say("It is invoiced on {day}, and due at once", day=dated)
    )
    charge = ChargeForDelay(
        debtor=debtor,
        document=rule.goes_on,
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
    with books.entry(debtor, dated, EntryKind.LATE_CHARGE, terms.about(title_of(rule)), income):
        debtor.charged += owed.amount + vat
        debtor.charged_on = max(debtor.charged_on, terms.payday(dated))
