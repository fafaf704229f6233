"""A workbook with nothing but the headers of an input, for a user to fill in."""

from datetime import datetime
from io import BytesIO

import xlsxwriter

from settle.core.messages import say
from settle.inputs.headers import Expected
from settle.reports.wording import Wording
from settle.rulebook.model.inputs import Column

# Codes are text, so that a spreadsheet keeps their zeros. Format 14 is the user's own for dates.
_FORMATS = {"text": "@", "participant": "@", "vat_number": "@", "date": 14, "time": "hh:mm"}
_LAST_ROW = 1_048_575
_LONGEST_LIST = 255


def to_fill_in(expected: Expected, words: Wording) -> bytes:
    """The columns that must be filled come first, in bold. A note on each says what it takes."""
    columns = sorted(expected.columns.values(), key=lambda column: not column.required)
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": datetime(2000, 1, 1)})
        sheet = workbook.add_worksheet()
        sheet.freeze_panes(1, 0)
        for index, column in enumerate(columns):
            header = _header(expected, column, words)
            cells = workbook.add_format({"num_format": _FORMATS.get(column.type, "General")})
            sheet.set_column(index, index, max(len(header) + 4, 14), cells)
            heading = workbook.add_format({"bold": column.required, "bg_color": "#EAF2FA"})
            sheet.write_string(0, index, header, heading)
            sheet.write_comment(0, index, _note(column, words))
            if 0 < len(",".join(column.values)) <= _LONGEST_LIST:
                choice = {"validate": "list", "source": list(column.values), "show_error": False}
                sheet.data_validation(1, index, _LAST_ROW, index, choice)
    return content.getvalue()


def _header(expected: Expected, column: Column, words: Wording) -> str:
    """The column's label, if a file may be headed with that."""
    label = words.label(f"columns.{column.name}")
    name = label if list(expected.candidates([label])) == [(column.name, 0)] else column.name
    return f"{name} ({column.unit})" if column.unit else name


def _note(column: Column, words: Wording) -> str:
    need = say("It must be filled in.") if column.required else say("It may be left empty.")
    if column.default:
        need = say("Left empty, it is {value}.", value=column.default)
    kind = ", ".join(column.values) or words.term("choices", column.type)
    return f"{kind}. {words.message(need)}"
