import errno
import json
import math
import os
import stat
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pandas as pd
import pytest
import svgelements
from kits import CRANK_ROCKER
from test_linkage import SLIDER, YOKE

from mechsynth import (
    Design,
    FourBar,
    InputError,
    Linkage,
    Solution,
    Task,
    export,
    loads,
    read_solution,
    read_task,
    synthesize,
    write_solution,
)
from mechsynth.files import write_atomically, write_together
from mechsynth.model.settings import Settings
from mechsynth.table import Table
from mechsynth.text import printable

LINKS = ("GROUND", "CRANK", "COUPLER", "ROCKER")
MARKUP = '<script>alert(1)</script> & "$x$" \x1b'


def holes(path, layer):
    circles = ezdxf.readfile(path).modelspace().query(f"CIRCLE[layer=='{layer}']")
    return [complex(*circle.dxf.center.vec2) for circle in circles], {
        2 * c.dxf.radius for c in circles
    }


@pytest.mark.parametrize(
    ("units", "scale", "code"), [(None, 1, 4), ("in", 1 / 25.4, 1), ("m", 1e-3, 6)]
)
def test_the_holes_are_a_link_apart(solution, tmp_path, units, scale, code):
    export(solution, tmp_path, design=2, units=units, hole_diameter=3 * scale, link_width=8 * scale)
    linkage, drawing = solution[1].linkage, ezdxf.readfile(tmp_path / "links.dxf")
    assert drawing.units == code and not drawing.audit().has_errors
    page = svgelements.SVG.parse(tmp_path / "links.svg")
    for name, length in zip(LINKS, linkage.lengths, strict=True):
        centers, diameters = holes(tmp_path / "links.dxf", name)
        assert abs(centers[1] - centers[0]) == pytest.approx(scale * length, rel=1e-12)
        assert list(diameters) == pytest.approx([3 * scale])
        first, second, *_ = (
            e for e in page.get_element_by_id(name) if isinstance(e, svgelements.Circle)
        )
        assert math.dist((first.cx, first.cy), (second.cx, second.cy)) * 25.4 / 96 == pytest.approx(
            length, rel=1e-5
        )
    pin, _, point = holes(tmp_path / "links.dxf", "COUPLER")[0]
    assert point - pin == pytest.approx(scale * complex(linkage.rcx, linkage.rcy))


@pytest.mark.parametrize("suffix", ["dxf", "svg"])
def test_the_outlines_are_closed_apart_and_as_wide_as_asked(solution, tmp_path, suffix):
    export(solution, tmp_path, link_width=8)
    outlines = [read_task(tmp_path / f"links.{suffix}", curve=k, points=2000) for k in range(1, 5)]
    spans = sorted((outline.y.min(), outline.y.max()) for outline in outlines)
    assert (np.diff(np.ravel(spans)) > 0).all()
    assert sorted(np.ptp(spans, axis=1))[:3] == pytest.approx([8] * 3, abs=1e-3)
    assert min(np.ptp(outline.x) for outline in outlines) == pytest.approx(
        solution.best.linkage.r2 + 8, abs=1e-2
    )


def test_the_assembly_stands_in_the_tasks_coordinates(solution, tmp_path):
    export(solution, tmp_path)
    linkage, (pins, _) = solution.best.linkage, holes(tmp_path / "assembly.dxf", "PINS")
    assert np.abs(np.diff(pins[:4], prepend=pins[3])) == pytest.approx(linkage.lengths)
    assert (pins[0], pins[4]) == pytest.approx((linkage.crank_pivot, solution.best.poses.point[0]))
    assert holes(tmp_path / "assembly.dxf", "TARGETS")[0] == pytest.approx(solution.task.points)
    assert {*LINKS, "COUPLER_CURVE"} < {
        layer.dxf.name for layer in ezdxf.readfile(tmp_path / "assembly.dxf").layers
    }


@pytest.mark.parametrize("sense", [1, -1])
def test_the_velocities_are_the_rates_of_the_positions(solution, tmp_path, sense):
    export(synthesize(Task(*solution.task.table[::sense].T)), tmp_path)
    motion = pd.read_csv(tmp_path / "motion.csv")
    assert motion.crank_deg.iloc[-1] - motion.crank_deg[0] == pytest.approx(360 * sense)
    pairs = [
        (f"{joint}_{a}", f"{joint}_v{a}", 1)
        for joint in ("crank_pin", "rocker_pin", "point")
        for a in "xy"
    ]
    pairs += [
        (f"{link}_deg", f"{link}_rad_per_s", math.pi / 180)
        for link in ("crank", "coupler", "rocker")
    ]
    for place, speed, unit in pairs:
        rate = unit * np.gradient(motion[place], motion.time_s, edge_order=2)
        assert rate == pytest.approx(motion[speed], abs=5e-3 * motion[speed].abs().max())


def test_a_rocking_function_generator_exports(tmp_path):
    solution = synthesize(
        Task(crank_deg=[0, 20, 40, 60, 80, 100], rocker_deg=[0, 30, 50, 62, 70, 75])
    )
    assert len(export(solution, tmp_path)) == 8
    assert len(holes(tmp_path / "links.dxf", "COUPLER")[0]) == 2
    assert read_solution(tmp_path / "design.json") == solution


def test_users_text_stays_text(solution, tmp_path):
    task = Task(*solution.task.table.T, units=MARKUP)
    designs = tuple(replace(design, task=task) for design in solution)
    export(replace(solution, task=task, designs=designs), tmp_path, title=MARKUP)
    assert "<script" not in (tmp_path / "sheet.html").read_text()
    for path in tmp_path.glob("*.svg"):
        assert ElementTree.parse(path).find("{*}title").text == MARKUP.replace("\x1b", "\\x1b")
    assert Table(["=1+1"], [["@x"], [-1.5], ["-1+cmd"]]).to_csv() == "'=1+1\n'@x\n-1.5\n'-1+cmd\n"


def test_holes_must_fit(solution, tmp_path):
    with pytest.raises(InputError, match="does not fit"):
        export(solution, tmp_path, hole_diameter=5, link_width=4)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["motion.csv", "design.json", "links.svg"])
def test_the_input_is_never_overwritten(write, tmp_path, command, name):
    content = (
        '<svg><path d="M0 0 L1 2 L3 1"/></svg>' if name.endswith("svg") else "x,y\n0,0\n1,2\n3,1\n"
    )
    path = write(content, name)
    status, _, err = command("solve", path, "--out", tmp_path / "." / "sub" / "..")
    assert status == 2 and "will not be overwritten" in err
    assert path.read_text() == content
    assert [each for each in tmp_path.iterdir() if each.is_file()] == [path]


def test_a_folder_describes_one_design(solution, tmp_path, caplog):
    export(solution, tmp_path, gif=True)
    export(old := read_solution(tmp_path / "design.json"), tmp_path)
    assert (tmp_path / "animation.gif").exists()
    new = synthesize(old.task, min_transmission=60, top=2)
    assert new.best.linkage != old.best.linkage
    paths = export(new, tmp_path, design=2)
    assert sorted(tmp_path.iterdir()) == sorted(paths) and "animation.gif" in caplog.text
    assert read_solution(tmp_path / "design.json") == new
    centers, _ = holes(tmp_path / "links.dxf", "CRANK")
    assert abs(centers[1] - centers[0]) == pytest.approx(new[1].linkage.r2)
    assert "design 2 of 2" in (tmp_path / "sheet.html").read_text()


def test_files_that_are_not_an_exports_are_kept(solution, tmp_path, write):
    own = write("mine", "animation.gif")
    export(solution, tmp_path)
    assert own.read_text() == "mine"
    points = write('{"x": [0, 1, 3], "y": [0, 2, 1]}', "design.json")
    with pytest.raises(InputError, match="will not be overwritten"):
        export(synthesize(read_task(points)), tmp_path)


def test_an_export_that_fails_replaces_nothing(solution, tmp_path):
    export(solution, tmp_path)
    (tmp_path / "sheet.html").unlink()
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    (tmp_path / "sheet.html").mkdir()
    with pytest.raises(IsADirectoryError):
        export(solution, tmp_path, design=2)
    assert {path: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()} == before


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "No space left"), KeyboardInterrupt()])
@pytest.mark.parametrize(("call", "count"), [("fsync", 3), ("replace", 6)])
@pytest.mark.parametrize("is_done", [False, True])
def test_a_failure_at_any_step_leaves_the_old_files(
    tmp_path, write, monkeypatch, error, call, count, is_done
):
    stale = [write("stale", "stale.txt")]
    paths = [write("old a", "a.txt"), tmp_path / "new/deep/b.txt", write("old c", "c.txt")]
    before, real = contents(tmp_path), getattr(os, call)

    def failing(*arguments):
        if next(steps) != failing_step:
            return real(*arguments)
        if is_done:  # Ctrl-C can come just after a step, too
            real(*arguments)
        raise error

    monkeypatch.setattr(os, call, failing)
    for failing_step in range(count):  # noqa: B007
        steps = iter(range(99))
        with pytest.raises(type(error)):
            write_together(dict.fromkeys(paths, "new"), stale)
        assert contents(tmp_path) == before
    steps, failing_step = iter(range(99)), count
    write_together(dict.fromkeys(paths, "new"), stale)
    assert {p: text for p, text in contents(tmp_path).items() if text} == dict.fromkeys(
        paths, b"new"
    )


def test_old_files_that_cannot_go_back_are_kept_and_named(tmp_path, write, monkeypatch):
    def refuse(*_):
        raise PermissionError

    path, real = write("old"), os.replace
    monkeypatch.setattr(os, "replace", lambda a, b: refuse() if Path(b) == path else real(a, b))
    monkeypatch.setattr(os, "rename", refuse)
    with pytest.raises(OSError, match=r"Rename .* to task\.csv") as raised:
        write_together({path: "new"})
    (kept,) = tmp_path.iterdir()
    assert kept.read_text() == "old" and str(kept) in str(raised.value)


@pytest.fixture(scope="module")
def old_kit(tmp_path_factory):
    export(CRANK_ROCKER, folder := tmp_path_factory.mktemp("old"), kit=True)
    (folder / "animation.gif").write_text("of the old design")
    return folder


@pytest.mark.parametrize("name", ["motion.csv", "animation.gif", "stl/3-rocker.stl", "kit.json"])
@pytest.mark.parametrize("trouble", ["open", "read-only"])
def test_a_locked_file_leaves_the_old_export_whole(old_kit, monkeypatch, request, name, trouble):
    locked, before, real = old_kit / name, contents(old_kit), os.replace

    def as_on_windows(source, target):
        if locked in (Path(source), Path(target)):
            raise PermissionError(errno.EACCES, "Another process is using the file")
        real(source, target)

    if trouble == "open":
        monkeypatch.setattr(os, "replace", as_on_windows)
    else:
        locked.chmod(0o444)
        request.addfinalizer(lambda: locked.chmod(0o644))
    with pytest.raises(PermissionError, match="old files are unchanged") as raised:
        export(SLIDER, old_kit)
    assert str(locked) in str(raised.value) and contents(old_kit) == before


def test_a_kit_whose_list_cannot_be_read_is_not_mixed_with_a_new_export(old_kit, monkeypatch):
    def opened(path, *arguments, **options):
        if path.name == "kit.json":
            raise PermissionError(errno.EACCES, "Another process is using the file")
        return real(path, *arguments, **options)

    before, real = contents(old_kit), Path.open
    with monkeypatch.context() as patch, pytest.raises(PermissionError, match=r"kit\.json"):
        patch.setattr(Path, "open", opened)
        export(SLIDER, old_kit)
    assert contents(old_kit) == before


def test_a_file_in_a_folders_place_is_named(tmp_path, write):
    write("mine", "stl")
    with pytest.raises(NotADirectoryError, match="stl is a file"):
        export(CRANK_ROCKER, tmp_path, kit=True)
    assert contents(tmp_path) == {tmp_path / "stl": b"mine"}


def renamed(linkage, **names):
    """The same linkage, with other names for some of its links and joints."""

    def new(name):
        return names.get(name, name)

    return Linkage(
        {new(joint): at for joint, at in linkage.joints.items()},
        {new(link): [*map(new, joints)] for link, joints in linkage.links.items()},
        [(new(joint), new(link), direction) for joint, link, direction in linkage.slides],
        point=new(linkage.point),
    )


@pytest.mark.parametrize(
    ("linkage", "names"),
    [
        (SLIDER, {"rod": "transmission"}),
        (YOKE, {"C": "a\x1b", "D": "a\\x1b", "B": "\ud800"}),
        (YOKE, {"C": "a b", "D": "a\r\nb"}),
    ],
)
def test_no_name_costs_a_column(tmp_path, linkage, names):
    export(renamed(linkage, **names), tmp_path, force=1)
    motion, plain = pd.read_csv(tmp_path / "motion.csv"), loads(linkage, force=1).table()
    expected = np.array([[float(cell or "nan") for cell in row] for row in plain.rows])
    assert motion.to_numpy() == pytest.approx(expected, nan_ok=True)
    assert list(motion).index("transmission_deg") == plain.header.index("transmission_deg")
    assert not any("." in name for name in motion), "pandas marks a repeated name with a dot"


def test_a_joint_in_two_slots_has_the_travel_of_both():
    joints = {"A": 0, "B": 1j, "C": 3 + 3j}
    links = {"ground": ["A"], "crank": ["A", "B"]}
    slides = [("C", "ground", 0.0), ("C", "crank", math.pi / 4)]
    design = Design(Linkage(joints, links, slides), Task.blank(2), (0, 0.5), rocking=True)
    table = loads(design).table()
    last = dict(zip(table.header, map(float, table.rows[-1]), strict=True))
    assert last["C_travel"] == pytest.approx(3 / math.tan(math.pi / 4 + 0.5) - 3)
    assert last["C_travel_2"] == pytest.approx(3 / math.sin(math.pi / 4 + 0.5) - 3 * 2**0.5)


@pytest.mark.parametrize("name", ["Defpoints", "pins", "Labels", "Crank", "0"])
def test_every_link_has_a_layer_of_its_own(tmp_path, name):
    export(renamed(SLIDER, rod=name), tmp_path)
    drawing = ezdxf.readfile(tmp_path / "assembly.dxf")
    outlines = [e.dxf.layer.upper() for e in drawing.query("LWPOLYLINE") if e.closed]
    assert len(set(outlines) - {"0", "DEFPOINTS", "PINS", "LABELS"}) == 3


@pytest.mark.parametrize(
    "name", ["%%c 50% %%%d %%u", "a^Jb^", r"\U+0041 \M+18140", r"{\P}\fArial;", "\ud800\x00\x1b"]
)
def test_a_name_stays_text_in_a_dxf(tmp_path, name):
    export(renamed(SLIDER, P=name, rod=name), tmp_path, title=name)
    for file in ("assembly.dxf", "links.dxf"):
        drawing = ezdxf.readfile(tmp_path / file)
        texts = [text.plain_text() for text in drawing.query("TEXT")]
        assert not any(map(ezdxf.lldxf.encoding.has_mif_encoding, texts))
        # ezdxf drops a caret that ends a text, even when it is escaped.
        assert printable(name).rstrip("^") in map(ezdxf.decode_dxf_unicode, texts)
        assert not drawing.audit().has_errors


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_a_replaced_file_keeps_its_permissions(write, mode):
    (path := write("old")).chmod(mode)
    write_atomically(path, "new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)


@pytest.mark.parametrize(
    ("units", "scale", "said"),
    [
        ("dm", 100, "1 dm = 100 mm"),
        ("px", 25.4 / 96, "1 px = 0.264583 mm"),
        ("Inches", 25.4, "1 in = 25.4 mm"),
    ],
)
def test_a_scale_is_applied_and_stated(tmp_path, caplog, units, scale, said):
    found = synthesize(Task([0, 1, 3], [0, 2, 1], [0, 60, 130], units=units), top=1)
    export(found, tmp_path, units="mm")
    centers, _ = holes(tmp_path / "links.dxf", "CRANK")
    assert abs(centers[1] - centers[0]) == pytest.approx(scale * found.best.linkage.r2)
    assert said in caplog.text and said in (tmp_path / "sheet.html").read_text()
    assert ("--scale" in caplog.text) == (units == "px")


@pytest.mark.parametrize("psi", [np.linspace(-1.1, -0.55, 12), np.linspace(0.55, 1.1, 12)])
def test_the_cognates_are_on_the_designs_circuit(tmp_path, psi):
    linkage = FourBar(0, 0, 4, 3.5, 1.5, 3, 1, 1, 0)
    z = linkage.pose(psi).point
    design = Design(linkage, Task(z.real, z.imag), psi, rocking=True)
    found = Solution(design.task, Settings(linkage="any"), (design,))
    entries = json.loads(write_solution(found, tmp_path / "d.json").read_text())["designs"]
    names, turn = vars(found.best.linkage), np.linspace(0, math.tau, 100_000)
    for entry in entries[0]["cognates"]:
        curve = FourBar(**{name: entry[name] for name in names}).pose(turn, strict=False).point
        assert np.nanmin(np.abs(curve - z[:, np.newaxis]), axis=1).max() < 1e-3


def test_a_failed_write_leaves_the_old_file(write, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError("no space")

    path = write("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="no space"):
        write_atomically(path, "new")
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_the_design_file_reads_back_exactly(table_2, tmp_path):
    solution = synthesize(table_2.task, angles="world", bounds={"x1": (0, 9)}, seed=4)
    first = write_solution(solution, tmp_path / "a.json")
    assert read_solution(first) == solution
    assert (
        write_solution(read_solution(first), tmp_path / "b.json").read_bytes() == first.read_bytes()
    )


def test_a_format_1_file_opens(root):
    path = root / "tests/data/design_format_1.json"
    stored, solution = json.loads(path.read_text()), read_solution(path)
    assert solution.task.to_dict() == stored["task"] and solution.task.units == "mm"
    assert [design.fob for design in solution] == pytest.approx(
        [entry["fob"] for entry in stored["designs"]]
    )


def test_a_format_2_file_opens(root):
    path = root / "tests/data/design_format_2.json"
    stored, solution = json.loads(path.read_text()), read_solution(path)
    assert (
        solution.task.to_dict() == stored["task"] and str(solution.settings.keep_in) == "y=-90:inf"
    )
    for design, entry in zip(solution, stored["designs"], strict=True):
        assert (design.type, design.fob) == (entry["type"], pytest.approx(entry["fob"]))


def test_a_file_with_only_the_required_fields_opens(solution, tmp_path, write):
    document = json.loads(write_solution(solution, tmp_path / "a.json").read_text())
    required = ["kind", *vars(solution.best.linkage), "psi", "fob"]
    designs = [{name: document["designs"][0][name] for name in required}]
    bare = {"format": 1, "task": document["task"], "settings": {}, "designs": designs}
    best = read_solution(write(json.dumps(bare).encode("utf-16"))).best
    assert (best.fob, *np.cos(best.offsets)) == pytest.approx(
        (solution.best.fob, *np.cos(solution.best.offsets))
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"format": 4}', "newer.*upgrade"),
        ('{"format": 1}', "'task' is missing"),
        ("[1]", "not a design file"),
        ("x,y", "not a design file"),
        ("[" * 100_000, "not a design file"),
        ("[" + "[]," * 1_000_000 + "0]", "over the limit"),
    ],
    ids=range(6),
)
def test_other_files_are_refused(text, cause, write):
    with pytest.raises(InputError, match=cause):
        read_solution(write(text))
