"""`try_mandates`: a token debit of every mandate, and its refund."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from settle.bank.calendar import execution_day
from settle.bank.mandates import BankAccount, obstacles_to, operator_account, participant_account
from settle.bank.pain import PaymentOrder, goes_alone, order_file
from settle.core.arguments import DateLike, ParameterValues, as_parameters, required_date
from settle.core.errors import Code, Problems, refusal
from settle.core.files import PathLike, fingerprint
from settle.core.messages import Amount, joined, say
from settle.core.money import exact
from settle.core.workspace import workspace
from settle.expressions.evaluate import number
from settle.inputs.bundle import with_sample_parameters
from settle.inputs.participants import read_participants
from settle.inputs.reader import Reader
from settle.inputs.reading import Reading
from settle.inputs.sources import TableSource
from settle.inputs.unpack import open_input
from settle.outputs.folder import Staging, staged
from settle.outputs.manifest import provenance
from settle.outputs.tabular import rows_to_csv, to_csv
from settle.results import MandateTest, Payment, PaymentStatus, Purpose
from settle.rulebook.facts import Facts, on_day
from settle.rulebook.load import load
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.sources import find_file

_LEFT_OUT = ("date", "participant", "amount", "method", "reference")


@exact
def try_mandates(
    rulebook: PathLike,
    *,
    date: DateLike,
    out: PathLike,
    participants: TableSource | None = None,
    parameters: ParameterValues | None = None,
    reading: Reading | None = None,
) -> MandateTest:
    """Write the bank files that debit each participant on `date`, and refund it after."""
    asked, loaded = required_date(date, "date"), load(rulebook, as_parameters(parameters))
    if asked is None:
        raise refusal(
            Code.USAGE, say("A mandate test needs a date."), say("Give the day of the debits.")
        )
    used_sample = participants is None
    if participants is None and loaded.rules.sample:
        participants = find_file(loaded.rules.sample.participants, "rulebooks")
        loaded = with_sample_parameters(loaded)
    # Mandates are tested ahead of the revision that starts to debit them.
    eras = (each for each in loaded.eras if each.last_day >= asked and each.rules.sepa)
    era = next(eras, loaded)
    rules, sepa, calendar = era.rules, era.rules.sepa, era.schedule.calendar()
    methods = {method.kind: name for name, method in rules.methods.items()}
    test = sepa.mandate_test if sepa else None
    if not (sepa and test and {"sepa_direct_debit", "sepa_credit_transfer"} <= methods.keys()):
        raise refusal(
            Code.USAGE,
            say("{rulebook} has no mandate test.", rulebook=rules.id),
            say("It needs sepa.mandate_test, and SEPA methods to debit and to credit."),
        )
    if participants is None:
        raise refusal(
            Code.USAGE,
            say("{rulebook} has no sample.", rulebook=rules.id),
            say("Give --participants."),
        )
    if not calendar.is_working(asked):
        raise refusal(
            Code.NO_SUCH_DAY,
            say("{day} is not a working day.", day=asked),
            say("Try {day}.", day=calendar.count(asked, 1).isoformat()),
        )
    day, warnings = execution_day(asked), Problems()
    with workspace() as space:
        file = open_input(participants, space, "participants")
        reader = Reader(loaded, space, reading or Reading())
        records = read_participants(reader, file).all_on(day)
    warnings.add(*reader.warnings)
    if day != asked:
        message = say(
            "TARGET is closed on {asked}, so the debits are ordered for {day}.",
            asked=asked,
            day=day,
        )
        warnings.warn(Code.NO_SUCH_DAY, message, say("Tell the participants the new day."))

    operator = operator_account(era, sepa)
    accounts = {name: participant_account(record) for name, record in records.items()}
    amount = rules.rounding.line(number(test.amount, Facts(era, on_day(day))))
    refunded_by = rules.methods[methods["sepa_credit_transfer"]]
    debits, left_out = [], []
    for name, account in accounts.items():
        debit = Payment(
            date=day,
            time=None,
            participant=name,
            amount=-amount,
            method=methods["sepa_direct_debit"],
            reason=say("Mandate test"),
            status=PaymentStatus.DUE,
            period="",
            purpose=Purpose.MANDATE_TEST,
            reference=f"M{day:%Y%m%d}{fingerprint(rules.book, name)[:12].upper()}",
        )
        # Nobody is debited who could not be refunded.
        obstacles = obstacles_to(era, operator, account, -amount, day, method=refunded_by)
        if cause := joined("; ", obstacles):
            left_out.append([*(getattr(debit, column) for column in _LEFT_OUT), cause])
            message = say(
                "{name}: {amount} on {day} is in no bank file: {cause}.",
                name=name,
                amount=Amount(-amount),
                day=day,
                cause=cause,
            )
            warnings.warn(Code.NOT_BANKED, message, say("Complete the details, and test it again."))
        else:
            debits.append(debit)
    refunds = [
        replace(
            debit,
            date=execution_day(calendar.count(day, test.refund_after)),
            amount=amount,
            method=methods["sepa_credit_transfer"],
            reason=say("Refund of the mandate test"),
            reference=f"{debit.reference}-R",
        )
        for debit in debits
    ]
    with staged(Path(out)) as staging:
        for payments in filter(None, (debits, refunds)):
            _write_orders(staging, era, operator, accounts, payments)
        if left_out:
            staging.write("sepa/not_included.csv", rows_to_csv([*_LEFT_OUT, "cause"], left_out))
        staging.write("payments.csv", to_csv(Payment, [*debits, *refunds]))
        staging.seal(provenance("mandates", loaded, [("participants", file)], date=str(asked)))
        staging.publish()
    return MandateTest(
        payments=(*debits, *refunds), used_sample=used_sample, warnings=tuple(warnings)
    )


def _write_orders(
    staging: Staging,
    rulebook: Rulebook,
    operator: BankAccount,
    accounts: Mapping[str, BankAccount],
    payments: Sequence[Payment],
) -> None:
    """`payments` are all of one day and method."""
    day, method = payments[0].date, rulebook.rules.methods[payments[0].method]
    orders = [
        PaymentOrder(accounts[each.participant], abs(each.amount), each.reference, each.reason)
        for each in payments
    ]
    created = rulebook.schedule.calendar().count(day, -1)
    for batch in [[each] for each in orders] if goes_alone(method) else [orders]:
        file = order_file(method, operator, day, created, batch)
        staging.write(f"sepa/{file.name}", file.content)
