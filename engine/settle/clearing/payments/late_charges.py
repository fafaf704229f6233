"""Interest and penalties on what is paid late."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby

from settle.clearing.journal import Billed, Deed, Entry, Nominal, Posting, Unrated
from settle.clearing.payments.accounts import Account
from settle.clearing.payments.books import Books
from settle.core.errors import Code, Problem, SettleError
from settle.core.money import ZERO, percent, total
from settle.core.steps import Step, counted
from settle.expressions.evaluate import holds, number
from settle.rulebook.dates.calendars import days_from
from settle.rulebook.model.paying import Interest, LateCharge

Charged = tuple[Decimal, tuple[Step, ...]]


class LateCharges:
    """`unrated` says what the rulebook lacks for interest that had to be left pending."""

    def __init__(self, books: Books) -> None:
        self.unrated: dict[Problem, None] = {}
        self._books = books

    def interest(self, rule: Interest, debtor: Account, owed: Unrated) -> Charged | None:
        """Interest for each day at the rate of that day, or None if one is not known."""
        steps: dict[Step, None] = {}
        rates = []
        for each in days_from(owed.since + timedelta(1), owed.until):
            facts = debtor.terms.facts(each)
            if holds(rule.where, facts):
                try:
                    rates.append(number(rule.rate, facts))
                except SettleError as error:
                    self._note_missing(rule, debtor, each, error)
                    return None
                if rates[-2:-1] != rates[-1:]:
                    steps |= dict.fromkeys(facts.steps)
        rounding = debtor.terms.rulebook.rules.money
        interest = rounding(owed.principal * total(rates) / rule.days_in_year)
        spans = " + ".join(
            f"{percent(r)} × {counted(len(list(run)), 'day')}" for r, run in groupby(rates)
        )
        product = f"{owed.principal} × ({spans}) ÷ {rule.days_in_year}"
        text = f"Interest since {owed.since}: {product}, {rounding.manner}, is {interest}"
        return interest, (*steps, rule.step(text))

    def penalty(self, rule: LateCharge, debtor: Account, amount: Decimal, day: date) -> Charged:
        facts, rounding = debtor.terms.facts(day), debtor.terms.rulebook.rules.money
        if not holds(rule.where, facts):
            return ZERO, ()
        rate = number(rule.rate, facts)
        penalty = rounding(amount * rate)
        text = f"Penalty: {amount} × {percent(rate)}, {rounding.manner}, is {penalty}"
        return penalty, (*facts.steps, rule.step(text))

    def charge_interest(self, debtor: Account, principal: Decimal, day: date) -> list[Entry]:
        """For a debt that is paid on `day`. Returns the entries that it makes."""
        rule = debtor.terms.procedure and debtor.terms.procedure.interest
        if not (rule and principal and day > debtor.interest_from):
            return []
        owed = Unrated(principal=principal, since=debtor.interest_from, until=day)
        if charged := self.interest(rule, debtor, owed):
            return self.invoice(rule, debtor, charged, day)
        text = f"Interest on {principal} waits for its rate"
        return [self._books.post(debtor, day, Deed.UNRATED_INTEREST, text, detail=owed)]

    def invoice(
        self,
        rule: LateCharge,
        debtor: Account,
        charged: Charged,
        day: date,
        about: Entry | None = None,
    ) -> list[Entry]:
        books, rules, (amount, steps) = self._books, debtor.terms.rulebook.rules, charged
        if not amount:
            return []
        # The ledger may be past that day, and an invoice is not dated back.
        reached = books.past.reached.day
        is_replayed = debtor.pool.key in books.past.reached.inherited
        dated = (
            books.today if books.today and reached and day <= reached and not is_replayed else day
        )
        facts = debtor.terms.facts(dated)
        code, rate = facts.vat(rule.vat)
        stem = f"{debtor.reference} {day:%Y%m%d} "
        count = 1 + sum(
            isinstance(each := entry.detail, Billed)
            and each.document == rule.document
            and each.tag.startswith(stem)
            for entry in debtor.of(Deed.LATE_CHARGE)
        )
        vat = rules.vat_rounding(amount * rate)
        step = rules.documents[rule.document].step(f"It is invoiced on {dated}, and due at once")
        entry = books.post(
            debtor,
            dated,
            Deed.LATE_CHARGE,
            f"{rule.name.title()}, {debtor.terms.subject}",
            (
                Posting(Nominal.LATE_CHARGES, amount + vat),
                Posting(Nominal.SALES, -amount),
                Posting(Nominal.VAT, -vat),
            ),
            about=about,
            detail=Billed(
                document=rule.document,
                tag=f"{stem}{count}",
                date=dated,
                vat_code=code,
                rate=rate,
                amount=amount,
            ),
            steps=(*steps, *facts.steps, step),
        )
        return [entry]

    def _note_missing(self, rule: Interest, debtor: Account, day: date, error: SettleError) -> None:
        parameters = debtor.terms.rulebook.parameters
        dated = [n for n in rule.rate.names if n in parameters and parameters[n].looked_up_on]
        if not dated or error.problems[0].code not in (Code.NO_VALUE, Code.DATED_HOLE):
            raise error
        name = dated[0]
        first = day
        # The line to add starts where the known rates end.
        while first > day - timedelta(3660) and not _has_value(debtor, name, first - timedelta(1)):
            first -= timedelta(1)
        problem = Problem(
            Code.PENDING,
            f"{name} is not known from {first}, so interest for those days is not invoiced. "
            "It is listed in pending.csv, and everything else is settled.",
            f"When the rate is known, add this line to your revision: "
            f"parameters: {{{name}: {{dated: {{{first}: RATE%}}}}}}",
            parameters[name].rule.place(),
            warning=True,
        )
        self.unrated[problem] = None


def _has_value(account: Account, name: str, day: date) -> bool:
    try:
        account.terms.facts(day)(name)
    except SettleError:
        return False
    return True
