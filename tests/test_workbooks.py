"""What a spreadsheet shows is not always what it stores."""

import io
import zipfile
from datetime import date, time, timedelta

import openpyxl
import pytest
from openpyxl.styles import PatternFill

from mechsynth import InputError, Task, read_task

ROWS = [[k, k * k % 7] for k in range(200)]
PATH = Task(*zip(*ROWS, strict=True))


def book_of(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def saved(book, old=b"", new=b""):
    """As xlsx, with a change to its XML that openpyxl would not make."""
    written, changed = io.BytesIO(), io.BytesIO()
    book.save(written)
    with zipfile.ZipFile(written) as source, zipfile.ZipFile(changed, "w") as target:
        parts = {name: source.read(name) for name in source.namelist()}
        assert any(old in content for content in parts.values())
        for name, content in parts.items():
            target.writestr(name, content.replace(old, new))
    return changed.getvalue()


def ods(rows, name="S"):
    spaces = " ".join(
        f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"'
        for each in ("office", "table", "text")
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><table:table table:name="{name}">'
            + "".join(rows)
            .replace("<row", "<table:table-row")
            .replace("</row", "</table:table-row")
            + "</table:table></office:document-content>",
        )
    return stream.getvalue()


def cell(shown="", value=None, repeats=1, inside=""):
    stored = "" if value is None else f' office:value="{value}"'
    text = f"<text:p>{shown}</text:p>" if shown else ""
    start = f'<table:table-cell table:number-columns-repeated="{repeats}"{stored}>'
    return f"{start}{inside}{text}</table:table-cell>"


def test_a_cell_that_a_spreadsheet_shows_in_percent():
    book = book_of([["x", "y", "crank"], [0, 0, 0], [1, 2, 0.125]])
    book.active["C3"].number_format = "0.0%"
    share = cell("12,5%", '0.125" office:value-type="percentage')
    rows = [cell("x") + cell("y") + cell("crank"), cell("0", 0, 3), cell("1") + cell("2") + share]
    for content in (saved(book), ods(f"<row>{row}</row>" for row in rows)):
        assert read_task(content) == Task([0, 1], [0, 2], [0, 45])


def test_an_opendocument_workbook():
    note = "<office:annotation><text:p>checked</text:p></office:annotation>"
    rows = [
        f"<row>{cell(repeats=2)}{cell('x', inside=note)}{cell('y')}{cell(repeats=16000)}</row>",
        f"<row>{cell(repeats=2)}{cell('0,3', 0.25, repeats=2)}</row>",
        f'<row table:number-rows-repeated="2">{cell(repeats=2)}{cell("1", 1)}{cell("2", 2)}</row>',
        f'<row table:number-rows-repeated="1048570">{cell(repeats=16384)}</row>',
    ]
    assert read_task(ods(rows)) == Task([0.25, 1, 1], [0.25, 2, 2])
    with pytest.raises(InputError, match="row 3, x: '#DIV/0!'"):
        read_task(ods([*rows[:2], f"<row>{cell(repeats=2)}{cell('#DIV/0!', 0, 2)}</row>"]))
    with pytest.raises(InputError, match="2,000,000 cells"):
        read_task(ods([f'<row table:number-rows-repeated="1000000">{cell("1", 1, 9999)}</row>']))


@pytest.mark.parametrize(
    ("stored", "cause"),
    [
        ('"date" office:date-value="2025-01-02"', "the cell holds a date or time"),
        ('"date" office:date-value="2025-01-02" office:value="45659"', "the cell holds a date"),
        ('"time" office:time-value="PT02H01M00S"', "the cell holds a date or time"),
        ('"boolean" office:boolean-value="true"', "'True' is not a number"),
    ],
)
@pytest.mark.parametrize("shown", ["<text:p>02.01</text:p>", ""])
def test_an_ods_cell_that_only_looks_like_a_number_is_refused(stored, cause, shown):
    disguised = f"<table:table-cell office:value-type={stored}>{shown}</table:table-cell>"
    rows = [cell("0", 0, 2), cell("10", 10) + disguised, cell("20", 20) + cell("5", 5)]
    with pytest.raises(InputError, match=f"row 2, y: {cause}"):
        read_task(ods(f"<row>{row}</row>" for row in rows))


@pytest.mark.parametrize("value", [date(2025, 1, 2), time(2, 1), timedelta(hours=30)])
@pytest.mark.parametrize("iso_dates", [False, True])
def test_an_xlsx_date_or_time_is_refused(value, iso_dates):
    book = book_of([[0, 0], [10, value], [20, 5]])
    book.iso_dates = iso_dates
    with pytest.raises(InputError, match="row 2, y: the cell holds a date or time"):
        read_task(saved(book))


@pytest.mark.parametrize("number", [27, 36, 56, 58, 71, 81])
def test_a_date_in_an_asian_format_is_refused(number):
    book = book_of([[0, 0], [10, 45659], [20, 5]])
    book.active["B2"].number_format = "mm-dd-yy"
    with pytest.raises(InputError, match="row 2, y: the cell holds a date or time"):
        read_task(saved(book, b'numFmtId="14"', b'numFmtId="%d"' % number))


def test_angles_that_all_became_dates_are_not_dropped():
    rows = [["x", "y", "heading"], [0, 0, date(2025, 5, 1)], [1, 2, date(2025, 5, 2)]]
    with pytest.raises(InputError, match="'heading' holds data"):
        read_task(saved(book_of(rows)))


@pytest.mark.parametrize("header", [[], [["x", "y"]]])
def test_coloured_cells_without_values_do_not_count(header, caplog):
    book = book_of(header + ROWS)
    for place in ["XFD1048576", *(f"XFD{row}" for row in range(1, 202))]:
        book.active[place].fill = PatternFill("solid", "FFFF00")
    assert read_task(saved(book)) == PATH
    # This is how a spreadsheet saves such a sheet as CSV.
    text = "".join(f"{x},{y}{',' * 16382}\r\n" for x, y in header + ROWS)
    assert read_task(text) == PATH
    assert "not used" not in caplog.text


def test_values_far_to_the_right_count_only_as_themselves(caplog):
    book = book_of([None, *row] for row in [["x", "y"], *ROWS])
    for row in range(1, 202):
        book.active[f"XFD{row}"] = "note"
    assert read_task(saved(book)) == read_task(saved(book), columns="x=2,y=3") == PATH
    assert "not used: 'note'" in caplog.text


def test_a_sheet_of_too_many_columns_is_refused():
    with pytest.raises(InputError, match="limit of 1,000 columns"):
        read_task(saved(book_of([range(1001)] * 3)))


def test_each_ods_sheet_counts_its_own_rows():
    good, bad = (f"<row>{cell('1', 1)}{cell(last)}</row>" for last in ("2", "two"))
    content = ods([good, good, '</table:table><table:table table:name="T">', good, bad])
    with pytest.raises(InputError, match="row 2, y: 'two'"):
        read_task(content, sheet="T")


def test_a_long_sheet_beside_another_is_read_whole():
    book = book_of([["x", "y"], *ROWS, *ROWS[::-1]])
    book.create_sheet("Prices", 0).append([3, 4])
    assert read_task(saved(book)) == Task(*zip(*ROWS, *ROWS[::-1], strict=True))
