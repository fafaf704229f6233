"""Participants' codes that can be checked by their form: VAT numbers, and fixed lengths."""

from settle.core.errors import Code, Problem
from settle.core.messages import say
from settle.inputs.reader import Reader, Record
from settle.inputs.table import InputTable


def check_vat_numbers(
    reader: Reader, table: InputTable, records: dict[tuple[int, int], Record]
) -> None:
    countries, key = table.input.of_type("country"), reader.rulebook.rules.participants.key
    home = [reader.rulebook.rules.operator.get(column, "") for column in countries]
    doubtful = {
        row: say(
            "{column} '{code}' of {name} is not valid: its checksum or another part is wrong.",
            column=column,
            code=record[column],
            name=record[key],
        )
        for row, record in records.items()
        for column in table.input.of_type("vat_number")
        if record[column]
        and not _is_vat_number(str(record[column]), [*(str(record[c]) for c in countries), *home])
    }
    for row, at in reader.places(table, doubtful).items():
        remedy = say("Check it: documents will show it as it is.")
        reader.warnings.append(Problem(Code.VAT_NUMBER, doubtful[row], remedy, at, warning=True))


def check_digits(reader: Reader, table: InputTable, records: dict[tuple[int, int], Record]) -> None:
    """A spreadsheet takes 00187 for a number, and keeps only 187."""
    countries = table.input.of_type("country")
    for column in (column for column in table.input.columns.values() if column.digits):
        short = {
            row: (code, code.zfill(digits), record[table.input.key])
            for row, record in records.items()
            if (code := str(record[column.name])).isdigit()
            and len(code) < (digits := column.digits.get(str(record[countries[0]]), 0))
        }
        for row, at in reader.places(table, short).items():
            code, whole, name = short[row]
            message = say(
                "{column} '{code}' of {name} is too short, and may have lost its zeros.",
                column=column.name,
                code=code,
                name=name,
            )
            remedy = say(
                "If it is {whole}, format the column as text and type it again.", whole=whole
            )
            reader.warnings.append(Problem(Code.READ_AS, message, remedy, at, warning=True))


def _is_vat_number(number: str, countries: list[str]) -> bool:
    """A number with no prefix may be of the participant's country, or of the operator's."""
    from stdnum import vatin
    from stdnum.util import get_cc_module

    if not (countries and countries[0].isalpha() and get_cc_module(countries[0], "vat")):
        return True  # No checksum is known for that country.
    return any(vatin.is_valid(prefix + number) for prefix in ["", *countries])
