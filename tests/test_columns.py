"""What each column and row is taken for. Nothing that looks like data may vanish."""

import re

import numpy as np
import pytest

from mechsynth import InputError, Task, read_task

X, Y = np.array([[0, 20, 45, 70, 84, 62, 30, 2], [0, 1, 2, 0, 10, 24, 26, 12]])
FOOT, ROWS, WOBBLE = Task(X, Y), np.arange(8), np.array([3, 1, 4, 1, 5, 9, 2, 6])


def table(header, *columns, between=","):
    rows = np.broadcast_arrays(*columns)
    return "\n".join([header, *(between.join(map(str, row)) for row in zip(*rows, strict=True))])


def suggested(text):
    """The last complete --columns in a message."""
    return re.findall(r"--columns[ =](-?\w+=\d[\w=,-]*\d)(?:\s|$)", text)[-1]


@pytest.mark.parametrize(
    ("text", "units"),
    [
        (table('"Time (ms)","Foot/0/X","Foot/0/Y"', 40 * ROWS, X, Y), ""),
        (table("frame,foot_y_px,foot_x_px,likelihood", ROWS, Y, X, WOBBLE / 9), "px"),
        (table("POSITION_X,POSITION_Y,POSITION_Z,QUALITY", X, Y, 0, WOBBLE), ""),
        (table("toe.x [mm],toe.y [mm]", X, Y), "mm"),
        (table("footX,footY", X, Y), ""),
        (table("pt1_cam1_X,pt1_cam1_Y", X, Y), ""),
        (table("x1,y1", X, Y), ""),
        (table("mass A\nt,x_{A},y_{A},v_{x},v_{y}", ROWS / 30, X, Y, WOBBLE, -WOBBLE), ""),
        (table("t,x,y,vx,vy,ax,ay", ROWS / 9, X, Y, *[WOBBLE] * 4), ""),
        (table(" ,Area,Mean,Min,Max,X,Y,Slice", ROWS + 1, 0, *[WOBBLE] * 3, X, Y, 1), ""),
        (table("note,x,y", '"[1, 2, 3, 4]"', X, Y), ""),
        (table("x,y,F (N),note", X, Y, WOBBLE, "a"), ""),
        (table("x (mm),y (mm)\nmm,mm", X, Y), "mm"),
        (table("x_mm (mm),y [mm] (mm)", X, Y), "mm"),
        (table("t,x,y,v\ns,cm,cm,m/s", ROWS, X, Y, WOBBLE), "cm"),
        (table("x,y,unit", X, Y, "inches"), "in"),
        (table('x ("),y (")', X, Y), "in"),
        (table("x (dm),y (dm)", X, Y), "dm"),
        *(
            (
                table(f"x{gap}y", *(np.char.add(a.astype(str), mark) for a in (X, Y)), between=gap),
                "in",
            )
            for mark in ('"', "″", "”", "''", " in")
            for gap in ",; \t"
        ),
        (table("x,y,z", X, Y, 7), ""),
        (table("x,y,z", X, 5, Y), ""),
        (table("z,y,x", Y, X, 1e-16 * WOBBLE), ""),
        (table("X (m),Z (m)", X, Y), "m"),
        ("0,0,start\n" + table("", X[1:], Y[1:]), ""),
        ("x,y\n0,0,start\n" + table("", X[1:], Y[1:]), ""),
        ("0 0 start of the stride\n" + table("", X[1:], Y[1:], between=" "), ""),
        ("Foot\n0;0;first;of 8\n" + table("", X[1:], Y[1:], between=";"), ""),
        (table("#TODO\n# 9,9\n#9.5,9\n#####\nx,y", X, Y), ""),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_tables_that_hold_the_same_path(text, units):
    task = read_task(text)
    assert (task, task.units) == (FOOT, units)


def test_fractions_of_an_inch():
    for text in (
        '1 1/2",3/8"\n-2-1/4",1½"',
        '1 1/2" 3/8"\n-2-1/4" 1½"',
        '(1 1/2", 3/8") (-2-1/4", 1½")',
    ):
        assert read_task(text) == Task([1.5, -2.25], [0.375, 1.5])


def test_units_given_twice_with_angles():
    task = read_task("x (mm),y (mm),crank (deg),coupler\nmm,mm,-,-\n0,0,0,0\n20,45,,\n9,2,180,-20")
    assert (task, task.units) == (
        Task([0, 20, 9], [0, 45, 2], [0, None, 180], [0, None, -20]),
        "mm",
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *(
            (f"x;y\n1;2\n{error};{other}\n4;5", "row 3, x")
            for error in ("#NV", "#WERT!", "#N/D", "#Н/Д", "#¡VALOR!", "#SAKNAS", "#NEW", "#####")
            for other in (error, 3)
        ),
        ("x y\n1 2\n#NV #NV\n4 5", "row 3, x"),
        ("#NV;#NV\n1;2\n4;5", "row 1"),
        (",0,start\n1,2\n4,5", "row 1 has y without x"),
        ("n/a 0 start\n1 2\n4 5", "row 1 has y without x"),
        ("0;1;#NV;3;4;5\n0;2;#NV;1;7;3", "'#NV' is not a number"),
        ("0,2o,start\n1,2\n4,5", "row 1, y"),
        ("0,0\n1,2\nx,y\n4,5\n6,7", "row 1 looks like data"),
        ("x (mm),y (mm)\nin,in\n1,2\n3,4", "two units: mm, in"),
        ("x,y,unit\n1,2,mm\n3,4,in", "mix the units in, mm"),
        ("x (px),y (mm)\n1,2\n3,4", "convert y from 'mm' to 'px'"),
        (table("x,y,z", X, Y, WOBBLE), "z varies by 8.* --plane xy"),
        (table("x,y,z", X, WOBBLE, Y), "--plane xz"),
        (table("", X, 0, 10 * ROWS), "they have no names"),
        (table("", ROWS, Y, 10 * ROWS), "they have no names"),
        (table("r,theta", X, Y), "does not name x and y"),
        (table("vx,vy", X, Y), "--columns"),
        (table("x1,y1,x2,y2", X, Y, X + WOBBLE, Y), "not on one rigid body"),
        ("x1,y1,x2,y2\n0,0,1,0\n1,0,1,1\n1,1,0,1", "segments"),
        (table("x,y,cos,sin", X, Y, WOBBLE, 1), "not 1"),
        (table("x,y,cos", X, Y, 1), "go together"),
        (table("x,y,crank (%)", X, Y, ROWS / 8), "--period"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_what_cannot_be_used_stops_the_run(text, cause):
    with pytest.raises(InputError, match=cause):
        read_task(text)


@pytest.mark.parametrize(
    "name", ["Winkel", "crnk", "spin (deg)", "point 2 angle", "theta5", "", "heading"]
)
def test_a_column_that_is_not_understood_is_used_or_left_out_by_choice(name):
    text = table(f"x,y,{name}", X, Y, WOBBLE)
    with pytest.raises(InputError, match=r"column 3.*x=1,y=2,NAME=3") as refusal:
        read_task(text)
    assert read_task(text, columns=suggested(str(refusal.value))) == FOOT
    expected = Task(X, Y, coupler_deg=WOBBLE)
    assert read_task(text, columns="x=1,y=2,coupler=3") == expected
    assert read_task(text, columns="coupler=3") == expected


@pytest.mark.parametrize(
    "header",
    [
        "hip x,hip y,hip score,toe x,toe y",
        "Hip/0/X,Hip/0/Y,time,Toe/0/X,Toe/0/Y",
        "hip,hip,hip,toe,toe\nx,y,likelihood,x,y",
        "hip,,,toe,\nx,y,likelihood,x,y",
    ],
)
def test_of_several_markers_one_is_chosen(header):
    text = table(header, WOBBLE, 1, ROWS, X, Y)
    with pytest.raises(InputError, match="takes 'toe") as refusal:
        read_task(text)
    assert read_task(text, columns=suggested(str(refusal.value))) == FOOT
    assert read_task(text, columns="x=4-1,y=5-2") == Task(X - WOBBLE, Y - 1)


@pytest.mark.parametrize("columns", ["x=X,y=-Y", "y=-Y", "-y=Y", "x=2, y=−3", "-,x,-y", "y = - y"])
def test_a_minus_negates(columns):
    assert read_task(table(" ,X,Y", ROWS + 1, X, Y), columns=columns) == Task(X, -Y)


@pytest.mark.parametrize("columns", ["x,-y", "y=-y", "y=-2"])
def test_a_minus_negates_without_a_header(columns):
    assert read_task(table("", X, Y), columns=columns) == Task(X, -Y)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("x,y", "--columns x=2,y=3 picks them"),
        ("y=480-y", "--flip-y"),
        ("x=x*2,y=y", "--scale"),
        ("x=x,y=", "not one column"),
        ("x=x,y=y-", "not one column"),
        ("-,x,--y", "none of"),
        ("crank_deg,x,y", "a time.*--period"),
        ("time,x,y", "a time.*--period"),
    ],
)
def test_an_option_that_would_mislead_is_refused(columns, cause):
    with pytest.raises(InputError, match=cause):
        read_task(table("t (s),x,y", ROWS / 8, X, Y), columns=columns)


def test_a_flip_mirrors_the_angles_too_and_a_scale_sets_the_unit():
    text = table("x (px),y (px),crank,coupler", X, Y, 45 * ROWS, WOBBLE)
    assert read_task(text, flip_y=True) == Task(X, -Y, -45 * ROWS, -WOBBLE)
    for scale, units in ((0.25, "px"), ("0.25 mm", "mm"), ("0,25mm/px", "mm"), ('2"/8px', "in")):
        task = read_task(text, scale=scale)
        assert (task, task.units) == (Task(X / 4, Y / 4, 45 * ROWS, WOBBLE), units)
    assert read_task(Task(X, Y, units="cm"), scale="1m/20mm") == Task(X / 2, Y / 2)
    for scale in (0, -1, "", "2 apples", "mm/0", "1mm/2in", "nan", [2]):
        with pytest.raises(InputError, match="scale"):
            read_task(text, scale=scale)


def test_a_view_of_points_in_space():
    assert read_task(table("x,y,z", X, WOBBLE, Y), plane="xz") == FOOT
    assert read_task(table("", WOBBLE, X, Y), plane="yz") == FOOT


@pytest.mark.parametrize(
    ("header", "clock", "options"),
    [
        ("t (s),x,y", 3 + ROWS / 4, {"period": 2}),
        ("Time (ms),x,y", 40 * ROWS, {"period": 320}),
        ("frame,x,y", ROWS + 1, {"period": 8}),
        ("% gait cycle,x,y", 12.5 * ROWS, {"period": 100}),
        ("% gait cycle,x,y", 12.5 * ROWS, {"columns": "crank,x,y"}),
        ("crank (%),x,y", 12.5 * ROWS, {}),
        ("crank,x,y", np.char.add((12.5 * ROWS).astype(str), "%"), {}),
        ("crank (rev),x,y", ROWS / 8, {"period": 1}),
        ("", 12.5 * ROWS, {"columns": "percent,x,y"}),
        ("", -ROWS, {"columns": "time,x,y", "period": -8}),
    ],
)
def test_time_or_a_share_of_the_cycle_turns_the_crank(header, clock, options):
    assert read_task(table(header, clock, X, Y), **options) == Task(X, Y, 45 * ROWS)


def test_time_that_is_not_used_names_the_option(caplog):
    assert read_task(table("t (s),x,y", ROWS / 7, X, Y)) == FOOT
    assert "--period" in caplog.text


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("x1,y1,x2,y2", None),
        ("x,y,x2,y2", None),
        ("Ax,Ay,Bx,By", None),
        ("P1 x,P1 y,P2 x,P2 y", None),
        ("", "x1,y1,x2,y2"),
        ("heel x,heel y,toe x,toe y", "x=heel x,y=heel y,x2=toe x,y2=toe y"),
        ("x,y,cos,sin", None),
        ("x,y,cos(theta),sin(theta)", None),
        ("x,y,dx,dy", "x,y,cos,sin"),
    ],
)
def test_poses(header, columns):
    degrees = np.array([0, 20, 60, 150, 200])
    place, turn = X[:5] + 1j * Y[:5], np.exp(1j * np.radians(degrees))
    other = turn if "cos" in f"{header}{columns}" else place + 40 * turn
    task = read_task(table(header, X[:5], Y[:5], other.real, other.imag), columns=columns)
    assert task == Task(X[:5], Y[:5], coupler_deg=degrees)


@pytest.mark.parametrize(
    ("header", "angles"),
    [
        ("x,y,crank", np.radians(45 * ROWS)),
        ("x,y,crank_deg", np.radians(45 * ROWS)),
        ("x,y,crank (rad)", 45 * ROWS),
    ],
)
def test_angles_in_the_other_unit_get_a_notice_whose_option_mends_them(header, angles, caplog):
    text = table(header, X, Y, angles)
    read_task(text)
    assert "angles look like" in caplog.text
    columns = suggested(caplog.text)
    caplog.clear()
    assert read_task(text, columns=columns) == Task(X, Y, 45 * ROWS)
    read_task(table("x,y,crank,coupler", X, Y, 45 * ROWS, WOBBLE / 2))
    assert not caplog.text


def loops(shape, count, rows, noise=0.0):
    t = 2 * np.pi * np.arange(round(count * rows)) / rows + 0.4
    z = {
        "bean": 50 * np.cos(t) + 8 * np.cos(2 * t) + 14j * np.sin(t),
        "eight": np.sin(t - 0.4) + 0.5j * np.sin(2 * t - 0.8),
        "line": np.sin(t) * (3 + 1j),
        "looped": np.exp(1j * t) * (1 + 2 * np.cos(t)),
    }[shape]
    jitter = np.random.default_rng(0).normal(size=(len(t), 2)) @ [1, 1j]
    return z + noise * np.ptp(z.real) * jitter


@pytest.mark.parametrize("shape", ["bean", "eight", "line", "looped"])
@pytest.mark.parametrize(("rows", "noise"), [(12, 0), (20.4, 0), (300, 0.003)])
def test_cycles_are_counted_and_one_is_taken(shape, rows, noise, caplog):
    for count in (0.7, 1, 1 + 1 / rows):
        once = loops(shape, count, rows, noise)
        assert len(read_task(once, cycle=1)) == len(read_task(once))
    assert "--cycle" not in caplog.text
    for count in (1.5, 3):
        caplog.clear()
        z = loops(shape, count, rows, noise)
        assert len(read_task(z)) == len(z)
        assert float(re.search(r"round ([\d.]+) times", caplog.text)[1]) == pytest.approx(
            count, abs=0.2
        )
        assert len(read_task(z, cycle=1)) == pytest.approx(rows, abs=1, rel=0.02)
    assert z.tolist().index(read_task(z, cycle=2).points[0]) == pytest.approx(rows, abs=1, rel=0.02)
    with pytest.raises(InputError, match="no cycle 4"):
        read_task(z, cycle=4)


def test_cycles_of_a_timed_recording(caplog):
    x, y, rows = np.tile(X, 3), np.tile(Y, 3), np.arange(24)
    for text, options in (
        (table("t,x,y", rows / 8, x, y), {"period": 1}),
        (table("crank,x,y", 45 * rows % 360, x, y), {}),
    ):
        caplog.clear()
        read_task(text, **options)
        assert "round 3 times" in caplog.text
        assert read_task(text, cycle=1, **options) == Task(X, Y, 45 * ROWS)


@pytest.mark.parametrize(
    ("header", "columns", "said"),
    [
        ("x,y,angle (deg)", "x y coupler_deg", "the angle of the body"),
        ("Rotation;X;Y", "coupler_deg x y", "the angle of the body"),
        ("theta2,theta4", "crank_deg rocker_deg", ""),
        ("θ₄ (°),θ₃ (°),θ₂ (°)", "rocker_deg coupler_deg crank_deg", ""),
        ("theta_2,theta_3", "crank_deg coupler_deg", ""),
        ("x,y,θ2", "x y crank_deg", ""),
        ("theta,phi", "crank_deg rocker_deg", "'theta' is read as the input's angle"),
        ("φ,θ", "crank_deg rocker_deg", "'φ' is read as the input's angle"),
        ("phi,psi", "rocker_deg crank_deg", "as in the paper"),
        ("psi,theta", "crank_deg coupler_deg", "as in the paper"),
        ("theta,input", "rocker_deg crank_deg", "'theta' as the output's"),
        ("servo,flap angle", "crank_deg rocker_deg", "'flap angle' as the output's"),
        ("coupler,rocker", "coupler_deg rocker_deg", ""),
        ("x,y,theta", "x y coupler_deg", "as in the paper"),
        ("cylinder stroke,angle", "actuator rocker_deg", "is read as rocker_deg"),
        ("theta,slider", "crank_deg slider", "is read as crank_deg"),
    ],
)
def test_an_angles_name_is_read_in_its_company(header, columns, said, caplog):
    values = {
        name: [10 * k + 5, 20 * k + 30, 30 * k + 80] for k, name in enumerate(columns.split())
    }
    rows = (",;"[";" in header].join(map(str, row)) for row in zip(*values.values(), strict=True))
    assert read_task("\n".join([header, *rows])) == Task(**values)
    assert said in caplog.text and bool(said) == bool(caplog.text)


@pytest.mark.parametrize(
    "text",
    [
        "(\n  p1x: 0.0,\n  p1y: 0.0,\n  l1: 80.0,\n  l2: 30.0,\n  l3: 70.0,\n)",
        '{"x": 1, "y": 2, "ground": 80, "coupler_length": 70, "arm": 55}',
        "x,y,length 1,length 2,length 3\n1,2,80,30,70\n",
    ],
)
def test_one_row_among_many_unused_numbers_is_a_misreading(text):
    with pytest.raises(InputError, match="only one row was found"):
        read_task(text + "\n")


def test_one_row_that_is_meant_is_read():
    assert read_task("# on 2 May\nx;y\n1.5;2.5\n") == Task([1.5], [2.5])
    assert read_task("x,y,a,b,c\n1,2,80,30,70\n", columns="x=1,y=2") == Task([1], [2])
