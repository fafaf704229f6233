"""What spreadsheets and their users do to a table, in any format that it is then given in."""

from datetime import date

import openpyxl
import pandas as pd
import pytest

from settle.inputs.reading import Reading
from settle.rulebook.load import load
from support import TRADES, D, refused

HEADER = TRADES.split(",")


@pytest.fixture(scope="module")
def book():
    return load("tr08-rev5")


def trade(number, day="2016-03-01"):
    return [number, "A", "MGP", "BID", day, 5, 100]


@pytest.fixture
def sheet(desk):
    def sheet(rows, *merged):
        book = openpyxl.Workbook()
        for row in [HEADER, *rows]:
            book.active.append(row)
        for cells in merged:
            book.active.merge_cells(cells)
        path = desk.folder / f"{len(list(desk.folder.iterdir()))}.xlsx"
        book.save(path)
        return path

    return sheet


def test_dates_that_a_spreadsheet_may_have_swapped_are_refused(book, read, sheet):
    # 10/01/2016 and 13/01/2016, as an American Excel opens them.
    rows = [trade(1, date(2016, 10, 1)), trade(2, "13/01/2016")]
    for source in (sheet(rows), pd.DataFrame(rows, columns=HEADER)):
        (problem,) = refused(read, book, source).problems
        assert "'2016-10-01' may have its day and month swapped" in problem.message


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        ([date(2016, 1, 10), date(2016, 1, 14), "13/01/2016"], [10, 13, 14]),
        ([date(2016, 1, 10), "02/01/2016", "13/01/2016"], [2, 10, 13]),
        ([date(2016, 1, 1), "13/01/2016"], [1, 13]),
        ([date(2016, 1, 10)], [10]),
    ],
)
def test_other_mixtures_of_dates_and_text_are_read(book, read, sheet, cells, days):
    rows = [trade(number, cell) for number, cell in enumerate(cells)]
    assert read(book, sheet(rows)).days == [date(2016, 1, day) for day in days]


def test_a_fraction_of_a_day_is_no_time_just_after_midnight(desk, read, space):
    book = desk.revision("inputs: {trades: {columns: {at: {type: time, optional: yes}}}}")
    text = f"{TRADES},at\n1,A,MGP,BID,2016-03-01,1,100,"
    assert "fraction of a day" in refused(read, book, f"{text}0.45").problems[0].remedy
    view = read(book, f"{text}00.45").trades.view
    assert str(space.value(f'SELECT "at" FROM {view}')) == "00:45:00"


def test_an_error_left_as_text_is_refused_in_free_text_too(book, read):
    codes = ["#N/A", "#N/D", "#RIF!", "#NAME?", "#DIV/0!", "#####", "#12", "#UNIT"]
    rows = [f"{number},A,MGP,BID,2016-03-01,1,100,{code}" for number, code in enumerate(codes)]
    problems = refused(read, book, "\n".join([f"{TRADES},unit_code", *rows])).problems
    assert [each.message for each in problems] == [
        f"unit_code '{code}' is a spreadsheet's error." for code in codes[:6]
    ]


def test_subtotals_sums_and_a_second_header_are_named_once_each(book, read, sheet):
    rows = [trade(1), [None, "A Totale", None, None, None, 5], HEADER, trade(2)]
    problems = refused(read, book, sheet(rows)).problems
    assert [(each.at.line, each.message.partition(":")[0]) for each in problems] == [
        (3, "This looks like a row of totals"),
        (4, "This looks like a row of titles"),
    ]
    sums = ["Total", *[None] * 4, "=SUM(F2:F2)", "=SUM(G2:G2)"]
    (problem,) = refused(read, book, sheet([trade(1), sums])).problems
    assert (problem.at.line, problem.message) == (3, "This looks like a row of totals: Total.")


def test_a_merged_quantity_counts_in_each_row_with_a_warning(book, read, sheet, space):
    inputs = read(book, sheet([trade(1), trade(2)], "E2:E3", "F2:F3", "G2:G3"))
    assert space.value(f"SELECT sum(quantity) FROM {inputs.trades.view}") == D(10)
    (warning,) = inputs.warnings
    assert warning.message.startswith("quantity has 1 merged cell, from F2 on.")


def test_a_sheet_is_named_in_any_letter_case(book, read, sheet):
    assert read(book, sheet([trade(1)]), reading=Reading(sheet="SHEET")).days == [date(2016, 3, 1)]


def test_trades_that_a_filter_has_emptied_bring_a_warning(book, read):
    frame = pd.DataFrame([trade(1)], columns=HEADER)
    (warning,) = read(book, frame[frame.market == "MI"]).warnings
    assert warning.message == "There are no trades in trades frame."
