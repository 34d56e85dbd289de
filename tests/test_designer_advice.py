"""What the Designer says about a design, and what it does with the numbers that are typed."""

import re
from dataclasses import replace

import numpy as np
import pytest
from designer_driver import HEART
from designer_messages import choose, shown, tell, upload

from mechsynth import Designer, Task, synthesize
from mechsynth.analysis.room import room_defects
from mechsynth.analysis.surprises import detours
from mechsynth.designer.examples import EXAMPLES
from mechsynth.designer.showing.controls import CONTROLS
from mechsynth.designer.showing.wording import plain

FOOT = EXAMPLES["walking foot"].task


def follow(designer, button):
    suggestion = shown(designer)["suggestion"]
    assert suggestion["button"] == button
    event, given = suggestion["message"]
    assert tell(designer, event, **given) is None
    designer.wait()


def lengths(designer):
    return [float(row["texts"][0]) for row in designer._front.panel["numbers"]["lengths"]]


def test_the_verdict_measures_the_miss_against_the_shape():
    designer = Designer(FOOT, tolerance=0)
    verdict = shown(designer)["verdict"]
    miss, percent = map(float, re.findall(r"[\d.]+(?= mm|%)", verdict["miss"]))
    assert miss == pytest.approx(designer.design.max_error, rel=0.05)
    assert f"strays by up to {designer.design.strays:.2g} mm" in verdict["facts"]
    assert percent == pytest.approx(100 * designer.design.max_error / 84, rel=0.05)
    grades = ["Very good.", "Good.", "Fair.", "Poor."]
    assert verdict["grade"] == grades[np.searchsorted([2, 5, 10], percent)]


def test_a_design_that_edits_have_spoilt_is_poor_and_a_far_better_one_is_offered():
    designer = Designer(Task([0, 40, 80, 40], [0, 20, 0, -20], units="mm"), tolerance=0)
    for number, length in enumerate(lengths(designer)):  # so that it cannot follow
        tell(designer, "type_length", number=number, text=str(length))
    for pivot in shown(designer)["pivots"][:1]:
        tell(designer, "pin", pivot=0, x=pivot["at"][0], y=pivot["at"][1])
    tell(designer, "move", row=1, x=40, y=70)
    tell(designer, "unpin", pivot=0)
    spoilt = designer.design
    assert shown(designer)["verdict"]["grade"] == "Poor." and designer.design is spoilt
    follow(designer, "Use that one")
    assert designer.design.max_error < 0.2 * spoilt.max_error


def test_six_bars_are_offered_for_a_shape_that_four_cannot_draw():
    designer = Designer()
    tell(designer, "sketch", stroke=[[z.real, -z.imag] for z in HEART / 2])
    best = min(design.rms_error for design in designer.solution)
    if shown(designer)["suggestion"]["button"] == "Use that one":
        follow(designer, "Use that one")
    follow(designer, "Try six bars")
    assert len(designer.design.linkage.links) == 6 and designer.design.rms_error < best


def test_a_lid_that_a_box_has_sent_on_a_detour_is_offered_a_direct_way():
    designer = Designer()
    tell(designer, "add_pose", x=-46, y=-23, degrees=0, length=116)
    tell(designer, "add_pose", x=-28, y=9, degrees=90, length=116)
    designer.wait()
    tell(designer, "set_box", name="pivots_in", number=None, box="x=-41:64,y=-93:-31")
    if (suggestion := shown(designer)["suggestion"]) and suggestion["button"] == "Use that one":
        follow(designer, "Use that one")
    assert "overshoots" not in str(detours(designer.design, designer.solution.settings))


def test_a_broken_limit_marks_its_box_and_its_joints():
    designer = Designer(FOOT)
    tell(designer, "set_box", name="pivots_in", number=None, box="x=-900:900,y=-900:900")
    assert "faults" not in [layer for layer, *_ in shown(designer)["shapes"]]
    tell(designer, "set_box", name="keep_out", number=None, box="x=-500:500,y=-500:500")
    picture = shown(designer)
    assert {box["name"]: box["broken"] for box in picture["boxes"]} == {
        "pivots_in": False,
        "keep_out": True,
    }
    assert "faults" in [layer for layer, *_ in picture["shapes"]]
    assert picture["verdict"]["grade"] == "Breaks a limit."


@pytest.mark.parametrize(
    "name, box, words",
    [
        ("keep_out", "x=-500:500,y=-500:500", "enters the red “Keep out” box"),
        ("keep_in", "x=9000:9001,y=9000:9001", "leaves the red “Keep in” box"),
        ("pivots_in", "x=9000:9001,y=9000:9001", "is outside the red “Pivots in” box"),
    ],
)
def test_a_broken_box_is_named_as_on_its_button(name, box, words):
    solution = synthesize(FOOT, top=1)
    broken = room_defects(solution.best, replace(solution.settings, **{name: box}))
    assert words in plain(next(broken))


@pytest.mark.parametrize("example", ["walking foot", "figure eight", "lid", "hatch"])
def test_a_typed_length_is_kept_exactly_while_the_task_changes(example):
    designer = Designer()
    tell(designer, "example", name=example)
    designer.wait()
    for number, length in enumerate(lengths(designer)):
        wanted = round(1.05 * length, 1)
        assert tell(designer, "type_length", number=number, text=f"{wanted} mm") is None
        assert lengths(designer)[number] == pytest.approx(wanted, abs=1e-3)
        column = "y" if designer.task.has("y") else "rocker_deg"
        tell(designer, "type_cell", row=0, column=column, text="1")
        assert lengths(designer)[number] == pytest.approx(wanted, abs=1e-3)
        tell(designer, "go", steps=-2)
    designer.close()


def test_a_length_that_cannot_be_had_changes_nothing():
    designer = Designer(FOOT)
    before = designer.design
    for text in "0", "-3", "abc", "3 deg", "1e9":
        error = tell(designer, "type_length", number=0, text=text)
        assert error and "fault" not in error and designer.design is before


def test_a_typed_pivot_is_pinned_there():
    designer = Designer(FOOT)
    x, y = np.round(shown(designer)["pivots"][1]["at"]) + 3
    tell(designer, "type_pivot", pivot=1, x=f"{x / 10} cm", y=str(y))
    assert designer.design.linkage.rocker_pivot == pytest.approx(complex(x, y))
    assert shown(designer)["pivots"][1]["pinned"] and not designer.defects


@pytest.mark.parametrize("example", ["walking foot", "lid", "hatch"])
def test_another_unit_converts_every_length(example):
    designer = Designer()
    tell(designer, "example", name=example)
    before, sizes = shown(designer), lengths(designer)
    task = designer.task
    choose(designer, units="in")
    after = shown(designer)
    assert designer.task.units == "in" and not designer.defects
    np.testing.assert_allclose(designer.task.points, task.points / 25.4)
    np.testing.assert_allclose(designer.task.actuator, task.actuator / 25.4)
    assert lengths(designer) == pytest.approx(np.divide(sizes, 25.4), rel=1e-4)
    for name in {"body", "shortest", "tolerance"} & before["options"].keys():
        old, new = (float(each["options"][name]) for each in (before, after))
        assert new == pytest.approx(old / 25.4, rel=1e-4)
    for old, new in zip(before["boxes"], after["boxes"], strict=True):
        np.testing.assert_allclose(
            np.array(new["sides"], float) * 25.4, np.array(old["sides"], float)
        )
    assert after["numbers"]["effort"]["text"] == before["numbers"]["effort"]["text"]


def test_a_linkage_without_a_task_can_be_scaled_and_then_built(root):
    designer = Designer()
    upload(designer, root / "examples/klann.json")
    choose(designer, kit=True)
    assert "times as large, with “Size”" in shown(designer)["defects"][0]
    choose(designer, size="250")
    assert designer.design.extent == pytest.approx(250) and not designer.defects


def test_the_torque_is_what_lifts_the_load():
    designer = Designer(FOOT)
    choose(designer, load="5", load_acts="down")
    turn, torque = np.transpose(shown(designer)["numbers"]["effort"]["points"])
    # By virtual work: the crank lifts the weight.
    design = designer.design
    psi = design.sweep[0] + np.radians(turn) * np.sign(design.sweep[1] - design.sweep[0])
    lift = (design.linkage.pose(psi + 1e-6).point - design.linkage.pose(psi).point).imag / 1e-6
    assert abs(torque) == pytest.approx(abs(5 * lift / 1000), abs=1e-4)


def test_the_hatch_shows_the_force_that_lifts_it():
    designer = Designer()
    tell(designer, "example", name="hatch")
    length, push = np.transpose(shown(designer)["numbers"]["effort"]["points"])
    # 200 N rises by 0.4 m, at the middle of a hatch that is 800 mm long.
    assert abs(np.trapezoid(push, length / 1000)) == pytest.approx(200 * 0.4, rel=0.02)


def test_each_control_has_one_line_of_help_and_no_flag():
    for control in CONTROLS.values():
        assert control.help.endswith(".") and len(control.help) < 60
        assert not re.search(r"--|_", control.label + control.help)


@pytest.mark.parametrize(
    ("message", "said"),
    [
        ("Give --between line to go on.", "Set “Between targets” to “Go straight” to go on."),
        ("A higher --min-transmission helps", "A higher “Least transmission angle” helps"),
        ("Widen --keep-in x=0:5,y=-1.5:inf.", "Widen the “Keep in” box."),
    ],
)
def test_a_message_names_controls_and_not_flags(message, said):
    assert plain(message) == said
