"""The one model of a linkage, and everything that is made from it."""

import cmath
import json
import math
from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pandas as pd
import pytest
from random_tasks import random_crank_rocker, random_linkage
from test_views import drag

from mechsynth import (
    AssemblyError,
    Design,
    InputError,
    Linkage,
    LinkageViewer,
    Task,
    WattSteering,
    export,
    read_solution,
    read_task,
    save_animation,
    write_solution,
)
from mechsynth.paper import printed

TURN = np.linspace(0, math.tau, 36, endpoint=False)
BASE = {"ground": ["A"], "crank": ["A", "B"]}
SLIDER = Linkage(
    {"A": 0, "B": 1, "C": 4 + 1j, "P": 2 + 2j},
    BASE | {"rod": ["B", "C", "P"]},
    [("C", "ground", 0.0)],
    point="P",
)
INVERTED = Linkage(
    {"A": 0, "B": 1, "D": 3 + 0.5j, "P": -1 + 1j},
    BASE | {"ground": ["A", "D"], "rod": ["B", "P"]},
    [("D", "rod", 0.1)],
    point="P",
)
YOKE = Linkage(
    {"A": 0, "B": 1, "C": 3 - 1j, "D": 6 - 1j},
    BASE | {"yoke": ["C", "D"]},
    [("C", "ground", 0), ("D", "ground", math.pi), ("B", "yoke", math.pi / 2)],
)
SHAPER = Linkage(
    {"A": 0, "B": 1, "D": -2j, "E": 2 + 2j, "F": 5 + 3j},
    BASE | {"ground": ["A", "D"], "lever": ["D", "E"], "rod": ["E", "F"]},
    [("B", "lever", math.atan2(2, 1)), ("F", "ground", 0)],
)


def jansen(triangles):
    """From the lengths alone. Its two triangles are plates, or three bars each."""

    def meet(a, from_a, b, from_b):
        gap = abs(b - a)
        turn = math.acos((from_a**2 + gap**2 - from_b**2) / (2 * from_a * gap))
        return a + (b - a) / gap * cmath.rect(from_a, turn)

    at = {"O": 0, "M": 15, "Z": -38 - 7.8j}
    at |= {"Y": meet(at["Z"], 41.5, at["M"], 50), "X": meet(at["M"], 61.9, at["Z"], 39.3)}
    at["W"] = meet(at["Z"], 40.1, at["Y"], 55.8)
    at["V"] = meet(at["X"], 36.7, at["W"], 39.4)
    at["F"] = meet(at["X"], 49, at["V"], 65.7)
    links = {"ground": "OZ", "crank": "OM"} | {
        each: each for each in ("MY", "MX", "ZX", "WV", *triangles)
    }
    return Linkage(at, {name: list(each) for name, each in links.items()}, point="F")


PLATES, BARS = ("ZYW", "XVF"), ("ZY", "YW", "ZW", "XV", "VF", "XF")
LINKAGES = {"slider": SLIDER, "inverted": INVERTED, "yoke": YOKE, "shaper": SHAPER}
LINKAGES |= {"jansen": jansen(PLATES), "bars": jansen(BARS)}
each_linkage = pytest.mark.parametrize("linkage", LINKAGES.values(), ids=LINKAGES)


def test_klanns_foot(root):
    leg = read_solution(root / "examples/klann.json").best.linkage
    wanted = read_task(root / "benchmarks/paths/klann36.csv").points
    assert leg.pose(math.pi + TURN).point == pytest.approx(wanted, abs=1e-5)
    assert leg.type == "Stephenson III"


@pytest.mark.parametrize("triangles", [PLATES, BARS])
def test_jansens_foot(root, triangles):
    leg, wanted = jansen(triangles), read_task(root / "benchmarks/paths/jansen36.csv").points
    assert leg.pose(TURN).point == pytest.approx(wanted, abs=1e-4)
    assert leg.type.startswith("eight-bar")
    assert leg.worst_transmission_deg() == pytest.approx(jansen(PLATES).worst_transmission_deg())


def test_the_steering_linkage_gives_table_8():
    delta1, _, delta2 = np.transpose(printed.TABLE_8)
    linkage = WattSteering(*printed.TABLE_7).as_linkage()
    assert np.degrees(linkage.pose(np.radians(delta1)).phi) == pytest.approx(delta2, abs=1e-3)
    assert linkage.type == "Watt II"


def test_slides_follow_their_formulas():
    pin, rod = np.exp(1j * TURN), abs(3 + 1j)
    x = pin.real + np.sqrt(rod**2 - (1 - pin.imag) ** 2)
    assert SLIDER.pose(TURN).travel() == pytest.approx(x - 4)
    assert SLIDER.worst_transmission_deg() == pytest.approx(math.degrees(math.acos(2 / rod)))
    assert YOKE.pose(TURN).travel() == pytest.approx(pin.real - 1)
    lever = SHAPER.pose(TURN).joints["E"] + 2j
    assert np.angle(lever) == pytest.approx(np.angle(pin + 2j))
    pose = INVERTED.pose(TURN)
    offset = ((pose.joints["D"] - pin) * np.exp(-1j * (pose.theta + 0.1))).imag
    assert offset == pytest.approx(np.full(36, ((2 + 0.5j) * cmath.rect(1, -0.1)).imag))
    assert (SLIDER.type, INVERTED.type) == ("slider-crank", "inverted slider-crank")


@pytest.mark.parametrize("seed", range(10))
def test_a_four_bar_is_the_same_as_a_linkage(seed):
    rng = np.random.default_rng(seed)
    four_bar, task = random_crank_rocker(rng), Task(*rng.random((5, 4)))
    design = Design(four_bar, task, np.sort(rng.uniform(0, 6, 4)), rng.random(3), closed=True)
    other = design.as_linkage()
    assert other.psi[0] == 0 and other.type == design.type
    for figure in ("fob", "strays", "transmission_deg", "max_angle_error_deg"):
        assert getattr(other, figure) == pytest.approx(getattr(design, figure))


def test_the_chains_are_named():
    rng = np.random.default_rng(0)
    for _ in range(12):
        linkage = random_linkage(rng, "six-bar", 1.0, False)
        ternary = [name for name in linkage.links if len(linkage.pins(name)) == 3]
        joined = set(linkage.links[ternary[0]]) & set(linkage.links[ternary[1]])
        names = ("Watt I", "Watt II") if joined else ("Stephenson I", "Stephenson III")
        assert linkage.type == names["ground" in ternary]


FOUR = {"ground": "AD", "crank": "AB", "coupler": "BC", "rocker": "DC"}
PLACES = {"A": 0, "B": 1j, "C": 3 + 2j, "D": 4, "E": 2 + 4j, "F": 5 + 5j, "G": 7 + 1j}


@pytest.mark.parametrize(
    ("links", "slides", "cause"),
    [
        (FOUR | {"brace": "AC"}, [], "locked: joints A and C"),
        (FOUR | {"brace": "BD"}, [], "locked: joints B and D"),
        (FOUR, [("C", "ground", 0)], "locked: joint C"),
        (FOUR | {"crank": "ABD"}, [], "locked: the ground holds joints A and D"),
        (FOUR | {"coupler": "BE", "more": "EC"}, [], "loose.* joints C and E"),
        (FOUR | {"flag": "CE"}, [], "loose.* joint E"),
        (
            {"ground": "ADG", "crank": "AB", "a": "BE", "b": "DC", "c": "GF", "plate": "CEF"},
            [],
            "triad: joints C, E and F",
        ),
        (
            {"ground": "AD", "crank": "AB", "first": "BCE", "b": "CG", "c": "EF", "out": "DFG"},
            [],
            "triad: joints C, E, F and G",
        ),
        (FOUR | {"coupler": "BZ"}, [], "coupler names 'Z'"),
        ({"frame": "AD", "crank": "AB"}, [], 'named "ground"'),
        (FOUR, [("C", "rocker", 0)], "C is fixed in the link rocker"),
        (
            {"ground": "A", "crank": "AB", "rod": "BC"},
            [("C", "ground", math.atan2(3, -1))],
            "dead point at joints B and C",
        ),
    ],
)
def test_what_is_no_chain_of_dyads_is_refused_by_name(links, slides, cause):
    joints = {name: at for name, at in PLACES.items() if name in "".join(links.values())}
    with pytest.raises(InputError, match=cause):
        Linkage(joints, {name: list(each) for name, each in links.items()}, slides)


def test_a_linkage_that_cannot_turn_says_where_and_is_shown_rocking(tmp_path):
    short = replace(SLIDER, joints=SLIDER.joints | {"C": 2 + 1j})
    with pytest.raises(AssemblyError, match="joint C with the crank turned by -90"):
        short.pose([0, -math.pi / 2])
    export(short, tmp_path)
    design = read_solution(tmp_path / "design.json").best
    limit = math.asin(math.sqrt(2) - 1)
    assert design.rocking and design.sweep == pytest.approx((-limit, math.pi + limit), rel=0.04)


@each_linkage
def test_it_is_the_same_in_any_pose_and_in_any_order(linkage):
    shuffled = {
        name: dict(reversed(getattr(linkage, name).items())) for name in ("joints", "links")
    }
    other = replace(linkage.turned(2.0), **{"links": shuffled["links"]}).pose(TURN - 2.0)
    for joint, places in linkage.pose(TURN).joints.items():
        assert other.joints[joint] == pytest.approx(places)
        assert replace(linkage, **shuffled).pose(TURN).joints[joint] == pytest.approx(places)


@each_linkage
def test_every_output_exists_and_is_right(linkage, tmp_path):
    assert len(export(linkage, tmp_path)) == 8
    assert read_solution(tmp_path / "design.json").best.linkage == linkage
    motion = pd.read_csv(tmp_path / "motion.csv")
    rates = {"_x": "_vx", "_y": "_vy", "_travel": "_travel_per_s", "_deg": "_rad_per_s"}
    for column in motion.columns.drop(["time_s", "transmission_deg"]):
        name, _, kind = column.rpartition("_")
        if speed := rates.get(f"_{kind}"):
            values = np.radians(motion[column]) if kind == "deg" else motion[column]
            slope = np.gradient(values, motion.time_s, edge_order=2)
            assert slope == pytest.approx(motion[name + speed], abs=0.01 * abs(slope).max() + 1e-9)
    drawing = ezdxf.readfile(tmp_path / "links.dxf").modelspace()
    for link, joints in linkage.links.items():
        circles = drawing.query(f"CIRCLE[layer=='{link.upper()}']")
        holes = np.array([complex(*circle.dxf.center.vec2) for circle in circles])
        given = np.array([linkage.joints[joint] for joint in joints])
        # Products with the first side are the same for a turned shape, but not for a mirrored one.
        cut, drawn = (
            (z - z[0]) * (z[min(1, len(z) - 1)] - z[0]).conjugate() for z in (holes, given)
        )
        assert cut == pytest.approx(drawn)
        slots = sum(slide.link == link for slide in linkage.slides)
        assert len(drawing.query(f"LWPOLYLINE[layer=='{link.upper()}']")) == 1 + slots
    frames = ElementTree.parse(save_animation(linkage, tmp_path / "a.svg")).find(
        "{*}path/{*}animate"
    )
    assert len(set(frames.get("values").split(";"))) > 50


def test_a_typed_design_is_shown_without_a_task(command, write, tmp_path):
    entry = json.loads(write_solution(SLIDER, tmp_path / "d.json").read_text())["designs"][0]
    entry = {name: entry[name] for name in ("kind", "joints", "links", "slides", "point")}
    for document in (entry, {"format": 2, "designs": [entry | {"psi": [0, 0.5], "fob": 0}]}):
        status, out, err = command("show", write(json.dumps(document), "typed.json"))
        assert (status, err) == (0, "") and "slider-crank" in out and "time ratio" in out
    twice = json.dumps(entry).replace('"C": [4', '"B": [9, 9], "C": [4')
    assert "'B' is given twice" in command("show", write(twice, "typed.json"))[2]
    entry["slides"] = []
    status, _, err = command("show", write(json.dumps(entry), "typed.json"))
    assert status == 2 and "loose" in err and "joints C and P" in err


def test_names_stay_text(tmp_path):
    name = '=<script>"$x$"\n\x1b'
    joints = {"A": 0, "B": 1, name: 4 + 1j}
    export(Linkage(joints, BASE | {name: ["B", name]}, [(name, "ground", 0)], type=name), tmp_path)
    assert "<script" not in (tmp_path / "sheet.html").read_text()
    assert all(ElementTree.parse(path) for path in tmp_path.glob("*.svg"))
    assert not ezdxf.readfile(tmp_path / "links.dxf").audit().has_errors
    assert not any(each.startswith("=") for each in pd.read_csv(tmp_path / "motion.csv"))


@pytest.mark.parametrize("joint", ["A", "B", "C", "P"])
def test_a_joint_can_be_dragged_or_slid(joint):
    viewer = LinkageViewer(SLIDER)
    wanted = {name: points[30] for name, points in viewer._scene.handles.items()}
    wanted[joint] += 0.1 - 0.2j
    drag(viewer, joint, wanted[joint], frame=30)
    assert {name: at[30] for name, at in viewer._scene.handles.items()} == pytest.approx(wanted)
    viewer.reset()
    viewer._sliders["C x"].value = 0.5
    assert "other branch" in viewer._status.value and viewer.design == SLIDER
    viewer._sliders["P y"].value = 3
    assert viewer.linkage.joints["P"] == 2 + 3j


def test_the_error_under_a_tolerance_is_the_worst_extreme():
    rng = np.random.default_rng(1)
    linkage = random_linkage(rng, "six-bar", math.tau, False)
    z = linkage.pose(TURN).point
    worst, _ = Design(linkage, Task(z.real, z.imag), TURN).errors_within(1e-4)
    # This small, each dimension acts on its own, so the worst extreme is a sum over them.
    moves = []
    for link, joints in linkage.links.items():
        along = linkage.span(link) / abs(linkage.span(link))
        for k, joint in enumerate(joints[1:]):
            for way in (along, 1j * along)[: 1 + (k > 0)]:
                moves.append(linkage.built(TURN, {(link, joint): 1e-4 * way}).point - z)
    seen = (np.array(moves)[..., np.newaxis] * np.exp(1j * np.linspace(0, math.pi, 400))).real
    assert worst == pytest.approx(np.abs(seen).sum(axis=0).max(), rel=0.01)
