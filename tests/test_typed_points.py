"""Points as people type, paste and print them."""

import json
import re
from collections import namedtuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mechsynth import InputError, Task, read_task

X, Y = [0, 20, 45, 70, 84, 62, 30, 2], [0, 1, 2, 0, 10, 24, 26, 12]
FOOT = Task(X, Y)


def each(form, between="\n"):
    return lambda x, y: between.join(
        form.format(x=a, y=b, k=k + 1, i=k, letter=chr(65 + k % 26))
        for k, (a, b) in enumerate(zip(x, y, strict=True))
    )


def around(before, inner, after=""):
    return lambda x, y: before + inner(x, y) + after


def apart(form, between=" "):
    return lambda x, y: form.format(x=between.join(map(str, x)), y=between.join(map(str, y)))


def pairs(x, y):
    return [list(pair) for pair in zip(x, y, strict=True)]


def records(x, y):
    return [{"x": a, "y": b} for a, b in pairs(x, y)]


FORMS = {
    "tuples": each("({x},{y})", ", "),
    "tuples, spaced": each("({x}, {y})", " "),
    "tuples, touching": each("({x}, {y})", ""),
    "tuples, a line each": each("({x}, {y}),"),
    "tuples with semicolons": each("({x}; {y})", "; "),
    "tuples with bars": each("{letter}({x}|{y})", ", "),
    "tuples with arrows": each("({x}, {y})", " -> "),
    "tuples in a sentence": around("The points are ", each("({x}, {y})", ", "), "."),
    "tuples under a title": around("Trial 3\nPoints (x, y):\n", each("({x}, {y})", ", ")),
    "tuples under a header": around("y, x\n", each("({y}, {x})", ", ")),
    "tuples in a spreadsheet": around("name,point\n", each('{letter},"({x}, {y})"')),
    "pairs": each("{x},{y}", " "),
    "pairs with semicolons": each("{x},{y}", "; "),
    "pairs with commas": each("{x} {y}", ", "),
    "pairs, comma inside and between": each("{x},{y}", ", "),
    "spaced pairs with semicolons": each("{x} {y}", "; "),
    "labelled pairs on a line": each("P{k}: {x},{y}", "  "),
    "labelled pairs, two to a line": lambda x, y: re.sub(
        r"(.*)\n(.*\n?)", r"\1 \2", each("{letter} {x},{y}")(x, y)
    ),
    "numbered pairs on a line": each("{k}) {x}, {y}", "; "),
    "well-known text": around("LINESTRING(", each("{x} {y}", ", "), ")"),
    "with comments": each("{x},{y}  # point {k}, measured"),
    "with remarks": each("{x}; {y} (point {k})"),
    "numbered": each("{k}. {x}, {y}"),
    "numbered, spaced": each("{k}) {x} {y}"),
    "numbered, colon": each("{k}: {x},{y}"),
    "numbered tuples": each("{k}. ({x}, {y})"),
    "numbered tuples, bracket": each("{k}) ({x}, {y})", " "),
    "numbered tuples, bare": each("{k} ({x}, {y})"),
    "numbered under a header": around("y,x\n", each("{k}. {y},{x}")),
    "bullets": each("- {x}, {y}"),
    "bulleted tuples": each("• ({x}, {y})"),
    "labelled": each("P{k}: {x}, {y}"),
    "labelled, tight": each("P{k}:{x},{y}"),
    "labelled in words": each("Point {k}: {x} {y}"),
    "lettered": each("{letter} {x},{y}"),
    "labelled tuples": each("P{k} = ({x}, {y})"),
    "labelled tuples in words": each("Point {k}: ({x}, {y})", ", "),
    "labelled tuples with a dash": each("{letter} - ({x}, {y})"),
    "named values": each("x={x}, y={y}"),
    "named values, labelled": each("Point {k}: X = {x}  Y = {y}"),
    "named values, indexed": each("x{k} = {x}; y{k} = {y}"),
    "named values on one line": each("x: {x} y: {y}", "; "),
    "CAD listing": each("  at point  X= {x}  Y= {y}  Z= 0.0000"),
    "YAML": around("points:\n", each("  - y: {y}\n    x: {x}")),
    "YAML pairs": around("points:\n", each("  - [{x}, {y}]")),
    "JSON pairs": lambda x, y: json.dumps(pairs(x, y)),
    "JSON, indented": lambda x, y: json.dumps({"name": "foot", "points": pairs(x, y)}, indent=2),
    "JSON records": lambda x, y: json.dumps(records(x, y)),
    "JSON columns": lambda x, y: json.dumps({"y": y, "x": x, "closed": True, "size": [640, 480]}),
    "JSON rows": lambda x, y: json.dumps([x, y]),
    "JSON by name": lambda x, y: json.dumps({f"p{k}": p for k, p in enumerate(pairs(x, y))}),
    "JSON, nested": lambda x, y: json.dumps([{"id": 7, "pos": p} for p in records(x, y)]),
    "JSON lines": each('{{"x": {x}, "y": {y}}}'),
    "GeoJSON": lambda x, y: json.dumps(
        {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [pairs(x, y)]}}
    ),
    "pandas JSON": lambda x, y: pd.DataFrame({"x": x, "y": y}).to_json(),
    "pandas JSON, split": lambda x, y: pd.DataFrame({"y": y, "x": x}).to_json(orient="split"),
    "pandas print": lambda x, y: str(pd.DataFrame({"x": x, "y": y})),
    "NumPy print": lambda x, y: str(np.array(pairs(x, y), float)),
    "NumPy repr": lambda x, y: repr(np.array(pairs(x, y), float)),
    "NumPy repr, typed": lambda x, y: repr(np.array(pairs(x, y), np.longdouble)),
    "NumPy rows": lambda x, y: str(np.array([x, y], float)),
    "NumPy, one by one": lambda x, y: f"{np.array(x, float)}\n{np.array(y, float)}",
    "NumPy complex": lambda x, y: repr(np.array(x) + 1j * np.array(y)),
    "NumPy scalars": lambda x, y: repr(list(zip(np.array(x), np.array(y), strict=True))),
    "OpenCV contour": lambda x, y: str(np.array(pairs(x, y))[:, np.newaxis]),
    "MATLAB vectors": apart("% foot\nclear all\nx = [{x}];\ny = [{y}]; % up\nplot(x, y, 'o-')\n"),
    "MATLAB columns": apart("X = [{x}]; Y = [{y}];", "; "),
    "MATLAB transposed": apart("x = [{x}]';\ny = [{y}]';"),
    "MATLAB continued": apart("x = [{x}];\ny = [{y}];", " ...\n  "),
    "MATLAB matrix": around("P = [", each("{x} {y}", "; "), "];"),
    "MATLAB matrix on lines": around("P = [\n", each("  {x}, {y}"), "\n];"),
    "MATLAB rows": apart("P = [{x}; {y}];"),
    "MATLAB display": apart("x =\n\n    {x}\n\ny =\n\n    {y}\n", "    "),
    "MATLAB matrix display": around("P =\n\n", each("    {x}    {y}")),
    "Python lists": apart("import numpy as np\nn = 8\nxs = [{x}]\nys = np.array([{y}])\n", ", "),
    "Python, at once": apart("y, x = [{y}], [{x}]", ", "),
    "Python tuples": around("points = [\n", each("    ({x}, {y}),  # no. {k}, 2"), "\n]"),
    "Python dictionary": apart("d = {{'y': [{y}], 'x': [{x}]}}", ", "),
    "Python objects": around("[", each("Point(y={y}, x={x})", ", "), "]"),
    "JavaScript": around("const path = [", each("{{x: {x}, y: {y}}}", ", "), "];"),
    "C": around("float path[8][2] = {", each("{{{x}f, {y}f}}", ", "), "};"),
    "R": apart("x <- c({x})\ny <- c({y})", ", "),
    "R matrix": around("     [,1] [,2]\n", each("[{k},]  {x}  {y}")),
    "Mathematica": around("{", each("{{{x}, {y}}}", ", "), "}"),
    "a row of x over a row of y": apart("{x}\n{y}", ","),
    "two rows with tabs": apart("{x}\n{y}", "\t"),
    "two named rows": apart("y: {y}\nx: {x}", ", "),
    "two rows assigned": apart("x = {x}\ny = {y}"),
    "two rows with units": apart("X (mm);{x}\nY (mm);{y}", ";"),
    "with z": each("({x}, {y}, 0)", ", "),
    "in the xz plane": each("{x} 5 {y}"),
    "with row numbers": each("{k},{x},{y}"),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("factor", [1, -0.25])
def test_each_way_of_writing_the_same_points(form, factor, write):
    x, y = ([factor * value + 0 for value in axis] for axis in (X, Y))
    text = FORMS[form](x, y)
    assert read_task(text) == read_task(write(text.replace("\n", "\r\n"))) == Task(x, y)


coordinate = st.integers(-9999, 9999).map(lambda hundredths: hundredths / 100)
points = st.lists(st.tuples(coordinate, coordinate), min_size=2, max_size=12, unique=True)


@settings(max_examples=15)
@given(points)
def test_any_points_are_read_right_or_refused(points):
    x, y = map(list, zip(*points, strict=True))
    for name, form in FORMS.items():
        if (len(x) == 2 and "rows" in name) or name in ("NumPy, one by one",) or "row of x" in name:
            continue  # two rows of two are two points
        try:
            task = read_task(form(x, y))
        except InputError:
            continue
        assert task == Task(x, y), name


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x = [0 20 45] * 2\ny = [0 1 2]", r"line 1: '\*' is not evaluated"),
        ("x = [0 20 45]\ny = -[0 1 2]", "line 2: '-' is not evaluated"),
        ("x = [0 20 45]\ny = [0 1 2]\ny = -y", "line 3: 'y = -y' is not evaluated"),
        ("x = [0 20 45]\ny = [0 1 2]\ny *= k", "line 3"),
        ("x = [0 20 45]\ny = [0 1 2]\ny(2) = 5", "more than once"),
        ("x = [0, 20, 45]\ny = [0, 1, 2]\nx.reverse()", "line 3"),
        ("x = [0, 20, 45]\ny = [0, 1, 2]\nx.append(5)", "line 3"),
        ("x = [0, 20, 45]\ny = [0, 1, 2][::-1]", "line 2"),
        ("x = [0 20 45]\ny = [0 1 2]\ncrank = 0:30:60", "line 3: a range"),
        ("x = [0 20 45]\ny = [0 1 2]\ncrank = [0:30:60]", "line 3: a range"),
        ("crank = linspace(0, 60, 3)\nx = [0 20 45]\ny = [0 1 2]", "'linspace' is not evaluated"),
        ("crank = t\nx = [0 20 45]\ny = [0 1 2]", "line 1"),
        ("coupler = 0\nx = [0 20 45]\ny = [0 1 2]", "'coupler' has one value"),
        ("x = [0 20 45]\ny = [0 1 2]\ncrank = np.radians([0, 1, 2])", "not evaluated"),
        ("x = [0 20 45]\ny = [0 1 2]\nalpha = [0 10 30]", "'alpha' holds data"),
        ("x = [0 20 45]\ny = [0 1]", "'x' has 3, 'y' has 2"),
        ("x = [0 20 45 70 84 62]", "needs two columns"),
        ("(0,0), (1/2,1), (2,3)", "'/' is not evaluated"),
        ("(0,0), (pi,1), (2,3)", "'pi' is not a number"),
        ("(0,0), (20), (2,3), (4,5)", "x without y"),
        ("(0,0), (20,1,7), (2,3)", "3 columns"),
        ("(0,0), (20,1, (2,3)", "never closed"),
        ("(0,0), 20,1, (2,3), (4,5)", "outside the brackets"),
        ("A = (0,0)\nB = 20, 1\nC = (2,3)\nD = (4,5)", "line 2"),
        ("A = (0,0)\nB = 20\nC = (2,3)\nD = (4,5)", "'B' has one number"),
        ("20, 1\n(0,0) (2,3) (4,5)", "line 1"),
        ("[[0,0],[1,2]]\n[[5,5],[6,8],[7,7]]", "2 lists of points"),
        ("[[0, 0], [1, NaN], [2, 3]]", "not a finite"),
        (str(np.zeros((900, 2))), "middle left out"),
        (repr(np.zeros(2000, complex)), "middle left out"),
        (str(pd.DataFrame({"x": range(99), "y": range(99)})), r"\.\.|cells"),
        ("P =\n\n   1.0e+03 *\n\n  0.1 0.2\n  0.3 1.4\n", "common factor"),
        ("x=0, y=0\nx=1, y=2*3\nx=4, y=5", r"row 2, y: '2\*3'"),
        ("x=0, y=0\n1, 2\nx=4, y=5\nx=6, y=7", "row 2"),
        ("x 45 70]';\ny = [0 1 2 0 10]';", "line 1"),
        ("0,0 20,1 45,2 70", "4 numbers"),
        ('points="0,0 20,1 45,2"', "column 1 holds data"),
        ("P = [0 0; 20 1; 45 2];\nx = P(:,1);", "line 2: ':' is not evaluated"),
        ("0,20,45,70,84,62\n0,1,2,0,10", "6 and 5 numbers"),
        ("__import__('os').getcwd()\n[[0, 0], [1, 2]]\nexit(1, 2)", "not evaluated"),
    ],
    ids=lambda value: ascii(value)[-30:],
)
def test_nothing_is_evaluated_or_dropped(text, cause):
    with pytest.raises(InputError, match=cause):
        read_task(text + "\n")


@pytest.mark.parametrize(
    ("text", "hint", "options", "expected"),
    [
        ("0,20,45\n0,1,2", "--transpose", {"transpose": True}, Task(X[:3], Y[:3])),
        ("0 0 20 1 45 2\n", "--columns x,y", {"columns": "x,y"}, Task(X[:3], Y[:3])),
        ("0 0 20 1\n45 2 70 0\n84 10 62 24\n30 26 2 12", "x,y,x,y", {"columns": "x,y,x,y"}, FOOT),
        ("0,0 20,1\n45,2 70,0\n84,10 62,24\n30,26 2,12", "--decimal", {"decimal": "."}, FOOT),
        (
            json.dumps({"left": pairs(Y, X), "right": pairs(X, Y)}),
            "--curve from 'left', 'right'",
            {"curve": "right"},
            FOOT,
        ),
        (
            apart("{x}\n{y}\n0 10 20 30 40 50 60 70")(X, Y),
            "--transpose",
            {"transpose": True, "columns": "x,y,crank"},
            Task(X, Y, range(0, 80, 10)),
        ),
    ],
    ids=range(6),
)
def test_an_ambiguous_list_names_the_option_that_settles_it(text, hint, options, expected):
    with pytest.raises(InputError, match=hint):
        read_task(text)
    assert read_task(text, **options) == expected


def test_naming_two_long_rows_names_the_rows():
    text = apart("{x}\n{y}", ",")(X, Y)
    assert read_task(text, columns="x,y") == read_task(text, columns="x=1,y=2") == FOOT
    assert read_task(text, columns="y,x") == Task(Y, X)
    assert read_task("0,0,0\n1,2,90", columns="x,y,crank") == Task([0, 1], [0, 2], [0, 90])
    for rows, columns in (("0,20,45\n0,1,2", "x,y"), (f"{text}\n{text[:21]}", "x,y,crank")):
        with pytest.raises(InputError, match="--transpose"):
            read_task(rows, columns=columns)


@pytest.mark.parametrize(
    "text",
    [
        '{"units": "in", "points": [[0, 0], [1, 2], [3, 1]], "crank": [0, null, 90]}',
        '[{"x_in":0,"y":0,"crank":0}, {"x_in":1,"y":2}, {"x_in":3,"y":1,"crank":90}]',
        'units = "in"\nx = [0, 1, 3]\ny = [0, 2, 1]\ncrank_deg = [0, None, 90]',
        '(0", 0") crank=0\n(1", 2")\n(3", 1") crank=90',
        "x=0 in, y=0 in, crank=0°\nx=1 in, y=2 in\ncrank=90°, x=3 in, y=1 in",
    ],
    ids=range(5),
)
def test_lists_carry_angles_and_units(text):
    task = read_task(text)
    assert (task, task.units) == (Task([0, 1, 3], [0, 2, 1], [0, None, 90]), "in")


def test_decimal_commas_stay_decimal():
    expected = Task([0.5, 1.25, 3], [1.5, 2, 0.75])
    for text in (
        "(0,5; 1,5) (1,25; 2) (3; 0,75)",
        "0,50 1,50\n1,25 2,00\n3,00 0,75",
        "A 0,5 1,5\nB 1,25 2,0\nC 3,0 0,75",
        "P1: 0,5 1,5\nP2: 1,25 2,0\nP3: 3,0 0,75",
        "% cycle;x;y\n0,0;0,50;1,5\n12,5;1,25;2,0\n25,0;3,0;0,75",
    ):
        assert read_task(text) == expected


def test_pythons_own_containers():
    point = namedtuple("point", "y x")
    for source in (
        records(X, Y),
        {"points": pairs(X, Y)},
        {f"P{k}": pair for k, pair in enumerate(pairs(X, Y))},
        list(map(point, Y, X)),
        (X, Y),
        np.array([X, Y]),
        np.array(pairs(X, Y))[:, np.newaxis],
    ):
        assert read_task(source) == FOOT
    assert len(read_task(np.random.default_rng(0).random((2, 3000)))) == 3000


def test_masked_cells_are_not_prescribed():
    crank, expected = np.ma.array([0, 7, 90], mask=[0, 1, 0]), Task(X[:3], Y[:3], [0, None, 90])
    assert Task(X[:3], Y[:3], crank) == read_task({"x": X[:3], "y": Y[:3], "crank": crank})
    assert Task(X[:3], Y[:3], crank) == expected
    assert read_task(np.ma.column_stack([X[:3], Y[:3], crank]), columns="x,y,crank") == expected
    named = np.genfromtxt(
        ["x,y,crank", "0,0,0", "20,1,", "45,2,90"], int, delimiter=",", names=True, usemask=True
    )
    assert read_task(named) == expected
    assert read_task(np.ma.array([0, 9j, 1 + 1j], mask=[0, 1, 0])) == Task([0, 1], [0, 1])
    assert Task(X, Y, units=None).units == ""
