"""A kit with a pen, a motor, a bed, boxes and a compact size, as its files describe it."""

import json
import math
import re
from html import unescape
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from kits import CRANK_ROCKER, DRAWING, at_100_mm, exported_kit, scaled
from test_kit_files import center, from_dxf, hole_center, xy
from test_linkage import SLIDER

from mechsynth import (
    FourBar,
    InputError,
    Kit,
    NoDesignError,
    Task,
    export,
    read_solution,
    read_task,
    synthesize,
    write_solution,
)
from mechsynth.analysis.as_built import as_built_with
from mechsynth.analysis.verify import find_defects
from mechsynth.building.kit.planning import plan_stack
from mechsynth.designer.files.command import _kit_flags
from mechsynth.model.solution import as_design


def written(given, folder, **options):
    document, design = exported_kit(given, folder, **options)
    pose = design.linkage.pose(np.linspace(*design.sweep, 240))

    def swept(solid):
        """Its outline at each step."""
        outline = np.array(solid["outline"]) @ [1, 1j]
        moved = np.array([pose.frames[solid["link"]](z) + 0 * pose.psi for z in outline]).T
        return shapely.polygons(np.stack([moved.real, moved.imag], -1))

    def named(pattern):
        return [solid for solid in document["solids"] if re.fullmatch(pattern, solid["name"])]

    sheet = unescape((folder / "sheet.html").read_text())
    return SimpleNamespace(**document, pose=pose, swept=swept, named=named, sheet=sheet)


@pytest.mark.parametrize(
    ("mechanism", "motor"),
    [("four-bar", None), ("four-bar", "servo"), ("slider-crank", None), ("six-bar", "nema17")],
)
def test_nothing_touches_the_pen_or_stands_on_the_paper(mechanism, motor, root, tmp_path):
    kit, task = Kit(pen=9, motor=motor, bed="220x220"), at_100_mm(root, "teardrop40")
    solution = synthesize(task, mechanism=mechanism, kit=kit, effort=0.2, top=2)
    assert len(solution) == 2 and solution.best.rms_error < 4
    for number in 1, 2:
        made = written(solution, tmp_path, design=number)
        (pen,), paper = made.named("pen"), shapely.Polygon(made.paper)
        assert pen["z"][0] == 3 and pen["z"][1] == max(solid["z"][1] for solid in made.solids)
        assert np.ptp(pen["outline"], axis=0) == pytest.approx([9, 9]) and made.named("pen holder")
        assert paper.buffer(-3).contains(shapely.linestrings(xy(made.pose.point)))
        base = shapely.union_all([made.swept(piece)[0] for piece in made.named(r"base.*")])
        assert (paper - base.buffer(0.01)).area < 1
        for solid in (s for s in made.solids if s["z"][1] > 3 and s["link"] != pen["link"]):
            assert shapely.distance(made.swept(solid), made.swept(pen)).min() > 1, solid["name"]
            if solid["z"][0] <= 3:
                assert not shapely.intersects(made.swept(solid), paper).any(), solid["name"]


@pytest.mark.parametrize(
    ("linkage", "kit", "said"),
    [
        (FourBar(0, 0, 80, 20, 70, 60, 50, -25, 0), Kit(pen=9), "would hit the pen"),
        (FourBar(0, 0, 80, 20, 70, 60, 8, 0, 0), Kit(pen=9), "would hit the pen"),
        (FourBar(0, 0, 80, 20, 70, 60, 0, 50, 0), Kit(pen=9, motor="servo"), "motor would stand"),
        (FourBar(0, 0, 32, 12, 30, 28, 20, 20, 0), Kit(motor="nema17"), "nema17 motor needs 32"),
        (CRANK_ROCKER, Kit(bed="70x70"), "coupler is 80 mm long, and does not fit a bed"),
        (scaled(SLIDER, 60), Kit(bed="100x100"), "does not fit a bed"),
    ],
)
def test_a_design_without_room_says_what_is_in_the_way(linkage, kit, said, tmp_path):
    with pytest.raises(NoDesignError, match=said + ".*Solve with"):
        export(linkage, tmp_path, kit=kit)
    assert not list(tmp_path.iterdir())


_ROUND = 50 + 50j + 50 * np.exp(1j * math.tau * np.arange(12) / 12)
CIRCLE = Task(_ROUND.real, _ROUND.imag)
BESIDE_THE_ROCKER = {"r3": (80, 80), "rcx": (105, 105), "rcy": (0, 0)}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"kit": Kit(bed="70x70"), "bounds": {"r3": (90, 200)}}, "such as --bed 140x140"),
        ({"kit": Kit(pen=9), "bounds": {"rcx": (9, 9), "rcy": (0, 0)}}, "drop --pen"),
        ({"kit": Kit(pen=40), "bounds": BESIDE_THE_ROCKER}, "thinner pen"),
        ({"kit": Kit(motor="nema17"), "bounds": {"r1": (25, 25)}}, "smaller --motor n20"),
    ],
)
def test_a_search_that_fails_says_what_to_change(options, said):
    with pytest.raises(NoDesignError, match=said):
        synthesize(CIRCLE, effort=0.25, **options)


@pytest.mark.slow
def test_pivots_that_must_stand_on_the_drawing_are_named_as_the_cause(caplog):
    middle = "x=40:60,y=40:60"
    synthesize(CIRCLE, effort=0.25, kit=Kit(pen=9), pivots_in=middle)
    assert "room for the pivots beside the drawing" in caplog.text


@pytest.mark.parametrize(
    ("motor", "distances", "opening", "shaft"),
    [
        ("nema17", [31, 31, 31, 31, 43.84, 43.84], 22, 4.5),
        ("28byj-48", [35], 9, 3),
        ("n20", [9], 4, 2.5),
        ("servo", [10, 10, 48.5, 48.5, 49.52, 49.52], 21, 6),
    ],
)
def test_the_base_and_the_crank_fit_the_motor(motor, distances, opening, shaft, tmp_path):
    """With screws of another size than the motor's, its holes can be told apart."""
    made = written(CRANK_ROCKER, tmp_path, kit=Kit(screw="M4", kerf=0, motor=motor))
    layers = from_dxf(tmp_path / "kit.dxf")

    def holes_of(name):
        area = shapely.Polygon(made.named(name)[0]["outline"]).area
        outline = min(layers["CUT_OUTLINES"], key=lambda each: abs(each.area - area))
        holes = (hole for hole in layers["CUT_HOLES"] if outline.contains(hole))
        return [(h, 2 * shapely.maximum_inscribed_circle(h, 1e-3).length) for h in holes]

    screws = np.array([hole_center(h) for h, width in holes_of("base") if width < 3.5])
    apart = abs(screws[:, None] - screws)[np.triu_indices(len(screws), 1)]
    assert sorted(apart) == pytest.approx(distances, abs=0.01)
    assert any(opening < width < opening + 2.5 for _, width in holes_of("base"))
    assert any(width == pytest.approx(shaft, abs=0.01) for _, width in holes_of("crank"))
    (body,), (crank,) = made.named("motor"), made.named("crank")
    (turning,), hub = made.named("motor's shaft|servo's horn"), made.named("hub")
    lowest = min(solid["z"][0] for solid in [crank, *hub])
    assert body["z"][1] <= 0 and body["z"][0] > made.named("standoff")[0]["z"][0]
    assert lowest + (motor != "servo") * 2.5 <= turning["z"][1] <= crank["z"][1]


@pytest.mark.parametrize(("motor", "deepest"), [("n20", 1.3), ("nema17", 4.5)])
@pytest.mark.parametrize("thickness", [2, 2.6, 3, 3.6, 5])
def test_no_screw_goes_further_into_a_motor_than_its_maker_allows(motor, deepest, thickness):
    mounting = plan_stack(as_design(CRANK_ROCKER), Kit(thickness, "M2", motor=motor)).motor
    assert 0.3 * deepest <= mounting.screw_length - mounting.setback - thickness <= deepest


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--motor 28byj-48 --force 5", r"28byj-48 motor is too weak.*Give --motor nema17"),
        ("--motor 28BYJ48 --rpm 60", "cannot turn at 60 rpm"),
        ("--motor servo --rpm 100 --force 20", "turns only.*cannot turn at 100.*too weak"),
        ("--motor servo", "must turn 360°, but a servo turns only 180°"),
        ("--motor nema17 --force 500", "Use a stronger motor"),
        ("--motor nema17 --force 1 --rpm 60", None),
    ],
)
def test_a_motor_that_cannot_do_the_job_is_warned_of(words, said, command, tmp_path, caplog):
    path = write_solution(CRANK_ROCKER, tmp_path / "mine.json")
    for more in [], ["--out", tmp_path / "out", "--no-gif"]:
        caplog.clear()
        status, _, _ = command("show", path, "--kit", *words.split(), *more)
        assert status == 0 and caplog.text.count("warning:") == bool(said)
        assert not said or re.search(said, caplog.text)
    assert not said or re.search(said, unescape((tmp_path / "out/sheet.html").read_text()))


def test_a_servo_gets_an_input_that_rocks_within_its_travel(caplog, tmp_path):
    task = Task(x=[0, 20, 40, 60, 80], y=[0, 12, 16, 12, 0], units="mm")
    solution = synthesize(task, kit=Kit(motor="servo"), top=3)
    assert all(abs(design.psi[-1] - design.psi[0]) < math.pi + 1e-6 for design in solution)
    export(solution, tmp_path)
    assert "turns only" not in caplog.text and solution.best.rms_error < 0.5


@pytest.mark.parametrize(("bed", "pieces"), [("150x130", 2), ("110x90", 3)])
def test_a_large_base_is_made_of_pieces_that_screw_together(bed, pieces, tmp_path):
    made = written(DRAWING, tmp_path, kit=Kit(pen=9, motor="nema17", bed=bed))
    shapes = [shapely.Polygon(piece["outline"]) for piece in made.named(r"base \d+")]
    assert len(shapes) >= pieces
    assert shapely.union_all(shapes).area == pytest.approx(shapely.area(shapes).sum(), abs=0.1)
    screws = shapely.points(xy([center(s) for s in made.named(r".* x .* screw, shank")]))
    joined = [{0}]
    for strap in made.named("strap"):
        own = screws[shapely.contains(shapely.Polygon(strap["outline"]), screws)]
        counts = [shapely.contains(shape.buffer(-3), own).sum() for shape in shapes]
        assert sorted(counts)[-2:] == [2, 2] and strap["z"] == [-3, 0]
        joined.append(set(np.flatnonzero(counts)))
    reached = {0}
    for _ in shapes:
        reached = reached.union(*(pair for pair in joined if pair & reached))
    assert len(reached) == len(shapes) and "Join the base" in made.sheet


def test_an_export_on_fewer_sheets_removes_the_others(tmp_path):
    export(DRAWING, tmp_path, kit=Kit(pen=9, bed="130x100"))
    assert (tmp_path / "kit-2.3mf").exists()
    paths = export(DRAWING, tmp_path, kit=Kit(pen=9))
    assert set(tmp_path.rglob("*.*")) == set(paths)


@pytest.mark.parametrize(("floor", "has_hole"), [(0, False), (-5, True)])
def test_a_legs_real_plates_keep_to_its_boxes(floor, has_hole, root, tmp_path, caplog):
    foot = read_task(root / "examples/walking_foot.csv")
    solution = synthesize(foot, keep_in="y=30:inf", keep_out=f"y=-inf:{floor}", kit=True, top=2)
    assert solution.best.rms_error < 2
    for number in 1, 2:
        made = written(solution, tmp_path, design=number)
        for solid in made.solids:
            lowest = shapely.bounds(made.swept(solid))[:, 1].min()
            assert lowest > (floor if solid["name"] == "coupler" else 30) - 0.01, solid["name"]
        assert ("The tracing point is P." in made.sheet) == has_hole
    assert "warning" not in caplog.text


def test_real_plates_and_the_base_keep_out_of_a_box(root, tmp_path):
    task = at_100_mm(root, "teardrop40")
    free = synthesize(task, kit=True, top=1)
    shaft = free.best.linkage.crank_pivot
    left, bottom = round(shaft.real) + 3, round(shaft.imag) + 3
    box = f"x={left}:{left + 30},y={bottom}:{bottom + 30}"
    solution = synthesize(task, kit=True, keep_out=box, top=1)
    assert any("enters" in defect for defect in find_defects(free.best, solution.settings))
    made = written(solution, tmp_path)
    for solid in made.solids:
        inside = shapely.box(left, bottom, left + 30, bottom + 30).buffer(-0.01)
        assert not shapely.intersects(made.swept(solid), inside).any(), solid["name"]


def test_a_design_that_was_boxed_without_a_kit_is_warned_of(root, tmp_path, caplog):
    foot = read_task(root / "examples/walking_foot.csv")
    export(synthesize(foot, keep_in="y=30:inf", aim="built"), tmp_path, kit=Kit(screw="M2"))
    assert re.search("the plate at joint .* leaves y=30:inf", caplog.text)


@pytest.mark.parametrize(("name", "is_compact"), [("teardrop40", True), ("square40", False)])
def test_the_smaller_machine_is_first_unless_the_larger_is_clearly_better(
    name, is_compact, root, caplog
):
    solution = synthesize(at_100_mm(root, name), kit=Kit(pen=9), closed=True)
    small, large = sorted(solution[:2], key=lambda design: design.extent)
    errors = [as_built_with(design, solution.settings).rms_error for design in (small, large)]
    assert small.extent < 195 and (solution.best is small) == is_compact
    assert (errors[0] < 1.3 * errors[1]) == is_compact
    assert ("Give --design 2" in caplog.text) == (large.extent > 1.15 * small.extent)


@pytest.mark.parametrize(
    ("given", "bed"),
    [("220x220", (220, 220)), ("250 X 210", (250, 210)), ("12x8in", (304.8, 203.2)),
     ("30cm×200mm", (300, 200)), ([180, "18cm"], (180, 180)), ("235,5*235", (235.5, 235))],
)  # fmt: skip
def test_a_bed_as_people_type_it(given, bed):
    assert Kit(bed=given).bed == bed


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"bed": "220"}, "two lengths"),
        ({"bed": 220}, "two lengths"),
        ({"bed": "8x8"}, "from 70 to"),
        ({"bed": "axb"}, "must be a length"),
        ({"pen": 0}, "pen must be from 2"),
        ({"motor": "nema23"}, "nema17"),
        ({"motor": 17}, "nema17"),
        ({"material": "cheese"}, "plywood"),
        ({"motor": "n20", "d_shaft": 3}, "leave out --d-shaft"),
        ({"motor": "n20", "thickness": 9}, "too short"),
        ({"bushings": True, "screw": "M2"}, "needs one of the screws"),
        ({"bushings": True, "thickness": 1.5}, "at least 2.25 mm thick"),
        ({"bushings": "yes"}, "bushings"),
    ],
)
def test_bad_options_are_named(options, said):
    with pytest.raises(InputError, match=said):
        Kit(**options)


def test_a_pen_needs_points_and_a_motor_needs_a_crank():
    with pytest.raises(InputError, match="no x and y"):
        flap = Task(crank_deg=[0, 80], rocker_deg=[0, 69])
        synthesize(flap, bounds={"r1": (60, 60)}, kit=Kit(pen=9))
    with pytest.raises(InputError, match="--motor needs an input that turns"):
        synthesize(Task(x=[0, 90], y=[0, 50]), actuator="100:150", kit=Kit(motor="n20"))


def test_the_design_file_keeps_every_option_and_omits_those_at_their_defaults(root, tmp_path):
    task = read_task(root / "examples/bean.svg")
    full = Kit(pen=9, motor="n20", bed="220x200", material="PLA", bushings=True)
    for kit, count in (full, 12), (Kit(), 7):
        path = write_solution(synthesize(task, kit=kit, top=1), tmp_path / "design.json")
        assert read_solution(path).settings.kit == kit
        assert len(json.loads(path.read_text())["settings"]["kit"]) == count
    flags = "--kit --pen 9 --motor n20 --bed 220x200 --material pla --bushings"
    assert list(_kit_flags(full, task)) == flags.split()
