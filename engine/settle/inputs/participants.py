"""The participants, in DuckDB for the lines and in Python for everything after."""

from dataclasses import dataclass

from settle.core.errors import Code, Location, Problem, refusal
from settle.inputs.reader import Reader, Record
from settle.inputs.table import InputTable
from settle.inputs.unpack import InputFile


@dataclass(frozen=True, slots=True)
class Participants:
    table: InputTable
    records: dict[str, Record]


def read_participants(reader: Reader, file: InputFile) -> Participants:
    table = reader.read("participants", [file])
    rows = reader.records(table)
    if not rows:
        at = Location(table.origins[0].shown)
        raise refusal(Code.BAD_ROW, "There are no participants.", "Add a row for each.", at)
    countries = table.input.of_type("country")
    home = [reader.book.rules.operator.get(column, "") for column in countries]
    doubtful = {
        row: f"{column} '{record[column]}' of {record[table.input.key]} fails its checksum."
        for row, record in rows
        for column in table.input.of_type("vat_number")
        if record[column]
        and not _is_vat_number(str(record[column]), [*(str(record[c]) for c in countries), *home])
    }
    for row, at in reader.places(table, doubtful).items():
        remedy = "Check it: documents will show it as it is."
        reader.warnings.append(Problem(Code.VAT_NUMBER, doubtful[row], remedy, at, warning=True))
    records = {str(record[table.input.key]): record for _, record in rows}
    return Participants(table, dict(sorted(records.items())))


def _is_vat_number(number: str, countries: list[str]) -> bool:
    """A number with no prefix may be of the participant's country, or of the operator's."""
    from stdnum import vatin
    from stdnum.util import get_cc_module

    if not (countries and countries[0].isalpha() and get_cc_module(countries[0], "vat")):
        return True  # No checksum is known for that country.
    return any(vatin.is_valid(prefix + number) for prefix in ["", *countries])
