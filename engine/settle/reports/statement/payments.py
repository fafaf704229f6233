"""The first page: what the participant pays or gets, when, where, and how that comes about."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from settle.core.money import total
from settle.outputs.dossiers import Dossier, StatedPayment, StatedPosition, in_its_favour
from settle.reports.page import Card, Grid, Section
from settle.reports.statement.phrases import document_name, grid, period_name, subject_of
from settle.reports.wording import Wording, capitalised


class PaymentsPage:
    """With `is_official`, the run has issued something, so that what is not final stands out."""

    def __init__(
        self, words: Wording, facts: Mapping[str, Any], dossier: Dossier, is_official: bool
    ) -> None:
        self._words = words
        self._facts = facts
        self._dossier = dossier
        self._is_official = is_official
        self._open = [each for each in dossier.payments if each.is_open]

    @property
    def asks_for_a_transfer(self) -> bool:
        return any(map(self._is_transferred, self._open))

    def cards(self) -> list[Card]:
        sides = {
            "you_pay": [each for each in self._open if each.amount < 0],
            "you_receive": [each for each in self._open if each.amount > 0],
        }
        return [
            Card(
                self._words(side),
                self._words.money(abs(total(each.amount for each in own)), self._facts["currency"]),
                self._when(own) + self._proviso(own),
            )
            for side, own in sides.items()
            if own
        ]

    def notes(self) -> list[str]:
        words, payers = self._words, sorted(set(self._dossier.payers.values()))
        pending = [
            words(
                f"pending.{row['owed_by']}",
                amount=words.money(Decimal(row["principal"]), self._facts["currency"]),
                since=date.fromisoformat(row["since"]),
                until=date.fromisoformat(row["until"]),
            )
            for row in self._dossier.pending
        ]
        if payers:
            return [words("paid_through", payers=words.listed(payers)), *pending]
        return pending if self._open or pending else [words("nothing_open")]

    def sections(self) -> list[Section]:
        words, dossier = self._words, self._dossier
        made = [each for each in dossier.payments if not each.is_open]
        quote = words("quote") if self.asks_for_a_transfer else ""
        positions = [self._position(*each) for each in dossier.positions.items()]
        return [
            Section(words("open_payments"), quote, self._payments(self._open, "how")),
            Section(words("past_payments"), "", self._payments(made, "what")),
            *(
                Section("" if index else words("positions"), grid=each)
                for index, each in enumerate(positions)
            ),
        ]

    def _when(self, payments: Sequence[StatedPayment]) -> str:
        first = min(payments, key=lambda each: each.date)
        day = self._words.day(first.date, "long")
        if len(payments) > 1:
            return self._words("several_payments", count=len(payments), day=day)
        if first.status == "late":
            return self._words("overdue_since", day=day)
        if self._is_transferred(first):
            at = f", {self._words.shown(first.time)}" if first.time else ""
            return self._words("by_day", day=day + at)
        return self._words("one_payment", day=day)

    def _proviso(self, payments: Sequence[StatedPayment]) -> str:
        unsure = total(each.amount for each in payments if self._is_provisional(each))
        amount = self._words.money(abs(unsure), self._facts["currency"])
        return self._words("proviso", amount=amount) if unsure else ""

    def _is_provisional(self, payment: StatedPayment) -> bool:
        position = self._dossier.positions.get(payment.position)
        return bool(self._is_official and position and position.is_provisional)

    def _is_transferred(self, payment: StatedPayment) -> bool:
        kind = self._facts["methods"].get(payment.method)
        from_deposit = kind == "deposit" and payment.status == "due"
        return payment.amount < 0 and not (payment.is_debited or from_deposit)

    def _sides(self, amount: Decimal) -> list[str]:
        shown = self._words.number(abs(amount))
        return [shown, ""] if amount < 0 else ["", shown]

    def _amount_columns(self, *keys: str) -> list[tuple[str, str]]:
        return [(self._words(key, currency=self._facts["currency"]), "number") for key in keys]

    def _payments(self, payments: Sequence[StatedPayment], heading: str) -> Grid:
        words, rows = self._words, []
        for each in payments:
            status = "" if each.status == "due" else words.term("statuses", each.status)
            when = [words.day(each.date), words.shown(each.time), status]
            what = [self._purpose(each), *(self._instructions(each) if each.is_open else ())]
            texts = ["\n".join(filter(None, lines)) for lines in (when, what)]
            rows.append([*texts, each.reference, *self._sides(each.amount)])
        columns = [(words("when"), "short"), (words(heading), "text"), (words("reference"), "code")]
        return grid([*columns, *self._amount_columns("pay_column", "receive_column")], rows)

    def _purpose(self, payment: StatedPayment) -> str:
        position = self._dossier.positions.get(payment.position)
        if position and payment.purpose == "balance":
            return self._subject(position)
        period = f", {period_name(self._words, position.period)}" if position else ""
        return capitalised(self._words.term("purposes", payment.purpose)) + period

    def _subject(self, position: StatedPosition) -> str:
        words = self._words
        return (
            f"{words.label(f'netting.{position.netting}')}, {period_name(words, position.period)}"
        )

    def _instructions(self, payment: StatedPayment) -> list[str]:
        words = self._words
        remarks = [words(f"remarks.{payment.remark}")] if payment.remark else []
        if payment.remark is None:
            remarks.append(payment.reason)
        if self._is_provisional(payment):
            remarks.append(words("provisional"))
        return [*self._route(payment), *remarks]

    def _route(self, payment: StatedPayment) -> list[str]:
        words, operator = self._words, self._facts["operator"]
        own, method = self._dossier.details_on(payment.date), payment.method
        kind = self._facts["methods"].get(method)

        def route(key: str, account: Mapping[str, str]) -> str:
            iban = account.get("iban", "")
            key = key if iban else f"{key}_unknown"
            return words(key, method=capitalised(method), iban=iban, holder=operator["name"])

        if payment.amount > 0:
            method = words("transfer") if kind == "deposit" else method
            return [route("by_credit", own)]
        if payment.is_debited:
            ids = {"mandate": own.get("mandate_id"), "creditor_id": operator.get("creditor_id")}
            named = ", ".join(words(key, **ids) for key in ids if ids[key])
            return [*filter(None, [route("by_debit", own), capitalised(named)])]
        if not self._is_transferred(payment):
            return [words("by_deposit")]
        method = method if kind == "transfer" else words("transfer")
        bic = f", BIC {operator['bic']}" if "bic" in operator and "iban" in operator else ""
        warning = [words("not_debited")] if kind == "sepa_direct_debit" else []
        return [route("by_transfer", operator) + bic, *warning]

    def _position(self, reference: str, position: StatedPosition) -> Grid:
        words, documents = self._words, self._dossier.documents
        amounts = [
            (
                f"{subject_of(words, each)} ({document_name(words, each)})",
                in_its_favour(each.traced),
            )
            for each in map(documents.__getitem__, position.documents)
        ]
        others = {
            "through_you": position.others,
            "brought_forward": position.brought_forward,
            "carried_forward": -position.carried_forward,
        }
        amounts += [(words(key), amount) for key, amount in others.items() if amount]
        net = position.settled
        foot = words("net_to_pay" if net < 0 else "net_to_receive" if net else "net_nothing")
        heading = (f"{self._subject(position)} · {reference}", "text")
        return grid(
            [heading, *self._amount_columns("charged", "credited")],
            [[text, *self._sides(amount)] for text, amount in amounts],
            [foot, *self._sides(net)],
        )
