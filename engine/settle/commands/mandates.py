"""`try_mandates`: a token debit of every mandate, and its refund."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from settle.core.errors import Code, Problem, refusal
from settle.core.files import PathLike, fingerprint
from settle.core.money import exact
from settle.core.workspace import workspace
from settle.expressions.evaluate import number
from settle.inputs.participants import read_participants
from settle.inputs.reader import Reader
from settle.inputs.reading import Reading
from settle.inputs.unpack import open_input
from settle.outputs.folder import staged
from settle.outputs.manifest import provenance
from settle.outputs.sepa import write_bank_files
from settle.outputs.tabular import to_csv
from settle.rulebook.facts import Facts, on_day
from settle.rulebook.load import load
from settle.rulebook.sources import find_file
from settle.settlement.bundle import with_sample_parameters
from settle.settlement.results import Payment


@dataclass(frozen=True, slots=True, kw_only=True)
class MandateTest:
    payments: tuple[Payment, ...]
    used_sample: bool
    warnings: tuple[Problem, ...]


@exact
def try_mandates(
    rulebook: PathLike,
    *,
    date: datetime.date,
    out: PathLike,
    participants: PathLike | None = None,
    parameters: Mapping[str, str] | None = None,
    reading: Reading | None = None,
) -> MandateTest:
    """Write the bank files that debit each participant on `date`, and refund it after."""
    book = load(rulebook, parameters)
    rules, calendar = book.rules, book.schedule.calendar()
    methods = {method.kind: name for name, method in rules.methods.items()}
    test = rules.sepa.mandate_test if rules.sepa else None
    if not (test and {"sepa_direct_debit", "sepa_credit_transfer"} <= methods.keys()):
        raise refusal(
            Code.USAGE,
            f"{rules.id} has no mandate test.",
            "It needs sepa.mandate_test, and SEPA methods to debit and to credit.",
        )
    if not calendar.is_working(date):
        raise refusal(
            Code.NO_SUCH_DAY, f"{date} is not a working day.", f"Try {calendar.count(date, 1)}."
        )
    used_sample = participants is None
    if participants is None:
        if rules.sample is None:
            raise refusal(Code.USAGE, f"{rules.id} has no sample.", "Give --participants.")
        participants, book = (
            find_file(rules.sample.participants, "rulebooks"),
            with_sample_parameters(book),
        )
    with workspace() as space:
        reader, file = Reader(book, space, reading or Reading()), open_input(participants, space)
        records = read_participants(reader, file).records
    amount = rules.rounding.line(number(test.amount, Facts(book, on_day(date))))
    debits = [
        Payment(
            date=date,
            time=None,
            participant=name,
            amount=-amount,
            method=methods["sepa_direct_debit"],
            reason="Mandate test",
            status="due",
            period="",
            purpose="mandate_test",
            reference=f"M{date:%Y%m%d}{fingerprint(rules.book, name)[:12].upper()}",
        )
        for name in records
    ]
    with staged(Path(out)) as staging:
        left_out = write_bank_files(staging, book, records, debits)
        # Only what is debited is refunded.
        debits = [
            debit
            for debit in debits
            if debit.participant not in {each.participant for each in left_out}
        ]
        refunds = [
            replace(
                debit,
                date=calendar.count(date, test.refund_after),
                amount=amount,
                method=methods["sepa_credit_transfer"],
                reason="Refund of the mandate test",
                reference=f"{debit.reference}-R",
            )
            for debit in debits
        ]
        write_bank_files(staging, book, records, refunds)
        staging.write("payments.csv", to_csv(Payment, [*debits, *refunds]))
        staging.seal(provenance("mandates", book, [("participants", file)], date=str(date)))
        staging.publish()
    warnings = (*reader.warnings, *(each.warning() for each in left_out))
    return MandateTest(payments=(*debits, *refunds), used_sample=used_sample, warnings=warnings)
