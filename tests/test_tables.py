import io
import random
import zipfile
from contextlib import suppress
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from mechsynth import InputError, Task, read_task

CLEAN = "x,y,crank_deg\n0.5,-1.25,0\n1,2,\n2.5,3,90\n"
TASK = Task([0.5, 1, 2.5], [-1.25, 2, 3], [0, None, 90])
PATH = Task(TASK.x, TASK.y)
ROWS = [["x", "y", "crank_deg"], [0.5, -1.25, 0], [1, 2, None], [2.5, 3, 90]]


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.upper().rstrip(),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("2,\n", "2\n\n,,\n"),
        'Cam 3, rev 2, 2026\n# x, y and a "quote\n\n' + CLEAN + "# the end\n",
        "# " + CLEAN,
        f"```csv\n{CLEAN}```",
        "# x, y, crank\n0.5 -1.25 0\n1 2 *\n2.5 3 90\n",
        "X (mm)  Y (mm)  Crank [°]\n0,5  −1,25  0°\n1  2  *  # free\n2,5  3  90 °\n",
        'x,y,crank\n"0,5","-1,25",0\n1,2,*\n"2,5",3,90\n',
        "crank [rad],y,x\n0,-1.25,.5\n*,+2,1.\n1.5707963267948966,3,25E-1\n",
        '#,x_mm,y_mm,input angle,notes\n1,0.5,-1.25,0,"start, 1"\n2,1,2,,\n3,2.5,3,90,end\n',
        ",x,y,crank_deg\n0,0.5,-1.25,0\n1,1,2,\n2,2.5,3,90\n",
        '"x" "y" "crank"\n"1" 0.5 -1.25 0\n"2" 1 2 NA\n"3" 2.5 3 90\n',
        "x,y,crank\nmm,mm,deg\n0.5,-1.25,0\n1,2,\n2.5,3,90\n",
        "x,0.5,1,2.5\ny,-1.25,2,3\ncrank,0,*,90\n",
        "| x | y | crank |\n|---|---|---|\n| 0.5 | -1.25 | 0 |\n| 1 | 2 | |\n| 2.5 | 3 | 90 |\n",
        "x,y,crank,note\n0.5,-1.25,0,start (see page 2\n1,2,,\n2.5,3,90,\n",
        "x,y,crank,note\n0.5,-1.25,0,\x1b[32mgreen\x1b[0m\n1,2,,\n2.5,3,90,\n",
        "x (mm.),y (mm),crank (deg.)\n0.5,-1.25,0\n1,2,\n2.5,3,90\n",
        "x (mm),y (cm),crank\n0.5,-0.125,0\n1,0.2,\n2.5,0.3,90\n",
    ],
)
def test_ways_of_writing_one_table(text, write):
    assert read_task(text) == read_task(write(text)) == TASK


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "cp1252",
        "cp1251",
        "cp850",
        "mac-roman",
        "cp932",
    ],
)
def test_encodings(encoding, write):
    assert read_task(write(CLEAN.replace("90", "90°").encode(encoding))) == TASK


@pytest.mark.parametrize(
    "text",
    [
        "0.5,-1.25\n1,2\n2.5,3",
        "0,5 -1,25\n1 2\n2,5 3",
        "Trial 3\n0.5 -1.25\n1 2\n2.5 3",
        "Date: 2026-01-02\n0,50 -1,25\n1,00 2,00\n2,50 3,00",
        "Size: 640 x 480\n#1,0.5,-1.25\n#2,1,2\n#3,2.5,3",
        "0.5 -1.25 (start)\n1 2\n2.5 3 [1]",
        "Cam (rev 2, 2026)\n(0.5 -1.25)\n(1 2)\n(2.5 3)",
        "A,0.5,-1.25\nB,1,2\nC,2.5,3",
        "(0.5, -1.25),\n(1, 2),\n(2.5, 3)",
    ],
)
def test_two_columns_without_a_header_are_x_and_y(text):
    assert read_task(text) == PATH


def test_arrays_frames_and_workbooks(write, tmp_path):
    frame = pd.read_csv(io.StringIO(CLEAN))
    np.save(tmp_path / "points.npy", frame.to_numpy()[:, :2])
    titled = workbook(Notes=[["about"]], Task=[["Title"], [], *[[None, *row] for row in ROWS]])
    for source in (
        frame,
        frame.convert_dtypes(),
        frame.to_records(),
        frame.to_dict("list"),
        ROWS,
        write(titled, "t.xlsx"),
    ):
        assert read_task(source) == TASK
    for source in (
        tmp_path / "points.npy",
        PATH.points,
        pd.DataFrame(PATH.table[:, :2]),
        PATH.table[:, :2],
    ):
        assert read_task(source) == PATH
    assert read_task(frame.to_numpy(), columns=["x", "y", "crank_deg"]) == TASK


def test_unused_columns_are_named(caplog):
    task = read_task("n,X (in),Y (in),speed\n1,0,0,5\n2,1,1,5\n")
    assert task.units == "in"
    assert "not used: 'n', 'speed'" in caplog.text


MARKERS = (
    "'FRAME' 'HIP' 'RIGHT TOE'\n'N' 'X' 'Y' 'X' 'Y'\n1 1 1 1.5 -0.25\n2 2 1 3 3\n3 3 1 5.5 4\n"
)


@pytest.mark.parametrize(
    ("content", "hint", "options", "expected"),
    [
        ("0.5,-1.25,0\n1,2,\n2.5,3,90\n", "--columns", {"columns": "x,y,crank_deg"}, TASK),
        ("a,b\n0.5,-1.25\n1,2\n2.5,3\n", "--columns", {"columns": "y=b,x=a"}, PATH),
        (MARKERS, "4 'RIGHT TOE X'", {"columns": "x=right toe x - hip x,y=5-3"}, PATH),
        ("x\ty\n1,500\t2\n3\t4\n", "--decimal", {"decimal": "."}, Task([1500, 3], [2, 4])),
        ("x;y\n1.500;2,5\n3;4\n", "--decimal", {"decimal": ","}, Task([1500, 3], [2.5, 4])),
        (workbook(A=ROWS, B=ROWS[:3]), "--sheet from 'Sheet', 'A', 'B'", {"sheet": "A"}, TASK),
    ],
    ids=range(6),
)
def test_an_ambiguous_file_names_the_option_that_settles_it(
    content, hint, options, expected, write
):
    with pytest.raises(InputError, match=hint):
        read_task(write(content))
    assert read_task(write(content), **options) == expected


def test_thousands_separators_where_the_file_shows_them():
    expected = Task([1234.5, 2000], [1, 2])
    for text in (
        "x;y\n1.234,5;1\n2.000;2\n",
        'x,y\n"1,234.5",1\n"2,000",2\n',
        "x;y\n1 234,5;1\n2\xa0000;2\n",
    ):
        assert read_task(text) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("x,y\n1,2\n\nnan,3\n", "row 4, x: 'nan' is not a finite"),
        ("x,y\n1,2\n3,-inf\n", "row 3, y"),
        ("x,y\n1,2\n3,1e999\n", "row 3, y"),
        ("x,y\n1,2\n3,\n", "row 3 has x without y"),
        ("x,crank\n1,2\n3,4\n", "x without y"),
        ("x,y\n1,2\n3,4o\n", "row 3, y: '4o' is not a number"),
        ("1,2o\n3,4\n5,6\n", "row 1, y"),
        ("x,y\n1,2\n#N/A,4\n5,6\n", "row 3, x"),
        ("x,y\n1,2\n10²,4\n", "row 3, x"),
        ("x,y\n1,2\n1,2\n", "all points are equal"),
        ("x,y\n0,5,1,5\n1,5,2,5\n", "row 2 has 4 cells"),
        ("x y crank\n1 2 3\n   4 5\n", r"row 3 .* with \*"),
        ('x,y,note\n1,2,"a\n3,4,b\n5,6,c\n', "row 2 opens a quotation"),
        ("x,y,crank (rev)\n1,2,0\n3,4,1\n", "deg or rad"),
        ("", "empty"),
        ("x,y\n", "no rows"),
        ("Dear all,\nno numbers here.\n", "no rows of numbers"),
        ('{"format": 1}', "JSON"),
        (b"\x89PNG\r\n\x1a\n", "a picture"),
        (bytes(range(256)), "not text"),
        (b"PK\x03\x04 not a workbook", "xlsx"),
        (workbook(A=[["x", "y", "crank"], [1, 2, "=1+1"], [3, 4, 5]]), "row 2, crank_deg: '=1"),
        ("1,2\n" * 100_500, "limit of 100,000 rows"),
        ("1," * 2000, "limit of 1,000 columns"),
        (("1," * 999 + "2\n") * 2001, "limit of 2,000,000 cells"),
        (
            workbook(A=[["x", "y"], [1, 2], [datetime(2026, 5, 1), 4]]),
            "row 3, x: the cell holds a date",
        ),
        (workbook(A=[["x", "y"], [], [1, 2], ["#DIV/0!", True]]), "row 4, x: '#DIV/0!'"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_bad_input_exits_2_with_the_file_and_cause(content, cause, write, command):
    path = write(content)
    with pytest.raises(InputError, match=cause):
        read_task(path)
    status, out, err = command("solve", path)
    assert (status, out) == (2, "")
    assert str(path) in err


def test_oversized_files_are_refused_before_they_are_read(write, tmp_path):
    with write("").open("wb") as stream:
        stream.truncate(10**10)
    with pytest.raises(InputError, match="limit of 20,000,000 bytes"):
        read_task(tmp_path / "task.csv")
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(60_000_000))
    with pytest.raises(InputError, match="unpacked"):
        read_task(tmp_path / "big.xlsx")


def test_a_pickled_array_is_not_loaded(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([{}, {}]))
    with pytest.raises(InputError, match="not an array of numbers"):
        read_task(tmp_path / "objects.npy")


@pytest.mark.parametrize("sweep", [3, 6.2])
def test_a_shuffled_cloud_gets_a_notice_and_can_be_ordered(sweep, caplog):
    t = np.linspace(0, sweep, 60)
    curve = 3 * np.cos(t) + 1j * np.sin(t)
    read_task(curve)
    read_task(np.append(curve, curve[::-1]))
    assert not caplog.text
    cloud = np.random.default_rng(0).permutation(curve)
    read_task(cloud)
    assert "--order" in caplog.text
    places = [curve.tolist().index(z) for z in read_task(cloud, order=True).points]
    assert set(np.diff(places) % 60) in ({1}, {59})


def random_table(rng):
    """Points in some mixture of habits, and what they are."""
    between = rng.choice([",", ", ", ";", "; ", "\t", " ", "   ", " | "])
    mark = "." if "," in between else rng.choice(".,")
    form, size = rng.choice(["g", ".0f", ".1f", ".2f", ".3f", ".3e"]), rng.choice([1, 100, 3000])
    label = rng.choice(["", "", "P{}", "#{}", "P{}:", "{})"])
    unit, notes = rng.choice(["", "", '"', " mm"]), rng.choice([[""], ["a", "(up)", "x=3", "[1]"]])
    lines = [rng.choice(["", "Trial 3", "# 2026-01-02, 12:30", "Cam (rev 2, 2026)", "Size: 6 x 4"])]
    if rng.random() < 0.5:
        lines.append(between.join(["name"] * bool(label) + ["x", "y"] + ["note"] * any(notes)))
    points = []
    for k in range(rng.choice([2, 3, 8])):
        pair = [f"{round(rng.uniform(-1, 1) * size, rng.randrange(4)):{form}}" for _ in "xy"]
        cells = [label.format(k + 1), *(each.replace(".", mark) + unit for each in pair)]
        lines.append(between.join(filter(None, [*cells, rng.choice(notes)])))
        points.append(complex(*map(float, pair)))
    return "\n".join(lines), points


def test_any_table_is_read_right_or_refused():
    rng, read = random.Random(0), 0
    for _ in range(1500):
        text, points = random_table(rng)
        with suppress(InputError):
            assert read_task(text).points.tolist() == points, text
            read += 1
    assert read > 1350
