"""A sheet's cells as rows of text: no float artefacts, no lost zeros, and no error as a blank."""

import re
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from settle.core import limits
from settle.core.errors import Code, Location, Problem, SettleError, refusal, shorten
from settle.core.messages import say, say_counted
from settle.core.money import plain
from settle.core.workspace import Workspace
from settle.inputs.headers import Expected
from settle.inputs.progress import ReadingProgress
from settle.inputs.raw import FLOAT_DIGITS, NATIVE, RawTable, Spool, number_text, wanted
from settle.inputs.reading import Reading
from settle.inputs.rows import TOTAL, no_record
from settle.inputs.unpack import Member
from settle.inputs.workbooks.marks import UNCALCULATED, Cell, address
from settle.inputs.workbooks.sheets import Sheet, choose_sheet
from settle.rulebook.model.inputs import Column

# Anything closer than this to a round value is the noise of binary arithmetic.
_NOISE = Decimal("1e-9")
_RECALCULATE = say(
    "Open the workbook in a spreadsheet program, recalculate it, and save it as xlsx."
)


def load_workbook(
    member: Member, expected: Expected, reading: Reading, others: Sequence[Member], space: Workspace
) -> RawTable:
    sheet = choose_sheet(member, expected, reading.sheet, others)
    header, read = sheet.header, wanted(sheet.header)
    columns = {index: header.columns[name] for name, index in header.positions.items()}
    filled = {
        row
        for row in range(sheet.above + 1, len(sheet.rows))
        if any(sheet.rows[row][index] != "" for index in read)
    }
    holders = _merged(sheet, filled)
    if faults := [*_broken(sheet, columns, holders), *_spread(sheet, columns, filled)]:
        raise SettleError(*sorted(faults, key=_line)[: limits.FAULTS_SHOWN], count=len(faults))

    def rows() -> Iterator[tuple[int, list[str]]]:
        progress = ReadingProgress(
            space, say("Reading {file}", file=sheet.shown), len(sheet.rows) * len(read)
        )
        for row in sorted(filled):
            progress.reach(row * len(read))
            texts = [""] * header.width
            for index in read:
                cell = holders.get((row, index), (row, index))
                texts[index] = _text(sheet, cell, columns.get(index))
            yield row + 1, texts

    spool = Spool(space, rows(), header.width, sheet.shown)
    figures = {
        index: column
        for index, column in columns.items()
        if column.type == "number" and column.name != getattr(expected.input, "price", "")
    }
    warnings = (*sheet.warnings, *_doubts(sheet, filled), *_repeated(sheet, figures, holders))
    return RawTable(spool.load(header), header, spool.origin, False, warnings, stores_dates=True)


def _line(problem: Problem) -> int:
    return problem.at.line if problem.at else 0


def _merged(sheet: Sheet, filled: Collection[int]) -> dict[Cell, Cell]:
    """The cell that holds the value of each one below it. A row with nothing else is no row."""
    return {
        (row, left): (top, left)
        for (top, left), (bottom, _) in sheet.marks.merged
        if top > sheet.above
        for row in range(top + 1, min(bottom + 1, len(sheet.rows)))
        if row in filled
    }


def _repeated(
    sheet: Sheet, figures: dict[int, Column], holders: dict[Cell, Cell]
) -> Iterator[Problem]:
    """People also merge a quantity or an amount over the rows that share it between them."""
    for index, column in figures.items():
        if cells := [c for c in holders.values() if c[1] == index and sheet.rows[c[0]][index]]:
            merged = say_counted(
                "{count} merged cell", "{count} merged cells", count=len(set(cells))
            )
            message = say(
                "{column} has {merged}, from {cell} on. The whole figure counts in "
                "each row that it covers.",
                column=column.name,
                merged=merged,
                cell=address(min(cells)),
            )
            remedy = say(
                "If the rows share it between them, unmerge it and give each its own part."
            )
            at = Location(sheet.shown, min(cells)[0] + 1)
            yield Problem(Code.READ_AS, message, remedy, at, warning=True)


def _totals_label(sheet: Sheet, row: int, columns: dict[int, Column]) -> str:
    """What a row is called, if a word such as Total is all the text that it has."""
    cells = sheet.rows[row] if sheet.above < row < len(sheet.rows) else []
    texts = [c for i, c in enumerate(cells) if i in columns and c and columns[i].type != "number"]
    return str(texts[0]) if len(texts) == 1 and re.search(TOTAL, str(texts[0])) else ""


def _broken(
    sheet: Sheet, columns: dict[int, Column], covered: Collection[Cell]
) -> Iterator[Problem]:
    titles, read, totals = sheet.rows[sheet.above], set(wanted(sheet.header)), set[int]()
    for cell, content in sorted(sheet.marks.broken.items()):
        row, column = cell
        is_read = row > sheet.above and column in read and cell not in covered
        if not (is_read or row == sheet.above) or row in totals:
            continue
        if content == UNCALCULATED and (label := _totals_label(sheet, row, columns)):
            # Recalculating would only lead to this.
            totals.add(row)
            message, remedy = no_record("totals", label)
            yield Problem(Code.BAD_ROW, message, remedy, Location(sheet.shown, row + 1))
        else:
            title = (
                say("the header") if row == sheet.above else shorten(str(titles[column]).strip())
            )
            message = say(
                "Cell {cell}, in {title}, holds {content}.",
                cell=address(cell),
                title=title,
                content=content,
            )
            remedy = (
                _RECALCULATE
                if UNCALCULATED in content
                else say("Mend its formula, or type its value.")
            )
            yield Problem(Code.BAD_VALUE, message, remedy, Location(sheet.shown, row + 1))


def _spread(sheet: Sheet, columns: dict[int, Column], filled: Collection[int]) -> Iterator[Problem]:
    """A cell merged across columns would leave them to their defaults."""
    for (top, left), (_, right) in sheet.marks.merged:
        covered = [column for index, column in columns.items() if left < index <= right]
        is_noticed = any(column.required for column in covered)
        if covered and not is_noticed and top in filled and sheet.rows[top][left] != "":
            message = say(
                "Cell {cell} is merged across into {column}.",
                cell=address((top, left)),
                column=covered[0].name,
            )
            remedy = say("Unmerge it, and give each column its own value.")
            yield Problem(Code.BAD_VALUE, message, remedy, Location(sheet.shown, top + 1))


def _doubts(sheet: Sheet, filled: set[int]) -> Iterator[Problem]:
    if hidden := sorted(sheet.marks.hidden_rows & filled):
        numbers = ", ".join(str(row + 1) for row in hidden[: limits.FAULTS_SHOWN])
        more = ", ..." if len(hidden) > limits.FAULTS_SHOWN else "."
        count = say_counted("{count} hidden row", "{count} hidden rows", count=len(hidden))
        message = say(
            "The sheet has {rows}, read like the rest: {numbers}",
            rows=count,
            numbers=numbers + more,
        )
        remedy = say(
            "Delete any row that is not meant to count. Hiding or filtering it is not enough."
        )
        yield Problem(Code.READ_AS, message, remedy, Location(sheet.shown, hidden[0] + 1), True)
    read = set(wanted(sheet.header))
    if cells := sorted(c for c in sheet.marks.unconfirmed if c[0] in filled and c[1] in read):
        formulas = say_counted("{count} formula", "{count} formulas", count=len(cells))
        message = say(
            "The workbook is waiting to be recalculated, so the values stored for {formulas}, "
            "from {cell} on, may be out of date.",
            formulas=formulas,
            cell=address(cells[0]),
        )
        at = Location(sheet.shown, cells[0][0] + 1)
        yield Problem(Code.READ_AS, message, _RECALCULATE, at, warning=True)


def _text(sheet: Sheet, cell: Cell, column: Column | None) -> str:
    value = sheet.rows[cell[0]][cell[1]]
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, timedelta):
        return str((datetime.min + value).time()) if value.days == 0 else str(value)
    if not isinstance(value, int | float):
        return str(value)
    number = Decimal(number_text(value))
    if not number.is_finite():
        return str(value)
    is_whole = abs(number) < 10**FLOAT_DIGITS
    if column and column.type == "number":
        is_noisy = is_whole and abs(number - round(number, column.decimals)) < _NOISE
        return NATIVE + plain(round(number, column.decimals) if is_noisy else number)
    if column and not is_whole:
        message = say(
            "{column} is stored as a number, which has lost its last digits.", column=column.name
        )
        remedy, at = (
            say("Format the column as text, and fill it again."),
            Location(sheet.shown, cell[0] + 1),
        )
        raise refusal(Code.BAD_VALUE, message, remedy, at)
    return plain(number).zfill(sheet.marks.widths.get(cell, 0))
