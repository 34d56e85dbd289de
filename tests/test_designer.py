"""The Designer's Python side, given the messages that the browser would send."""

import io
import json
import re
import shlex
import zipfile

import numpy as np
import pytest
from designer_driver import HEART
from designer_messages import answer, choose, download, read, shown, tell, upload

from mechsynth import Designer, InputError, Task, read_solution, read_task, write_solution
from mechsynth.analysis.verify import find_defects
from mechsynth.designer.examples import EXAMPLES
from mechsynth.designer.state import searching
from mechsynth.designer.state.sketching import sketched

FOOT = EXAMPLES["walking foot"][0]


@pytest.fixture
def designer():
    designer = Designer(FOOT)
    yield designer
    designer.close()


def test_a_blank_canvas_has_nothing_until_it_is_sketched_on():
    designer = Designer()
    assert (designer.task, designer.design, designer.solution, designer.command) == (None,) * 4
    tell(designer, "sketch", stroke=[[z.real, -z.imag] for z in HEART / 1.6])
    assert designer.design.closed and designer.design.rms_error < 0.06 * designer.task.size
    assert "--kit" in designer.command and not designer.defects


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name != "hatch"])
def test_each_example_gives_a_kit(name):
    designer = Designer()
    tell(designer, "example", name=name)
    assert designer.design.rms_error < 0.03 * designer.task.size
    assert designer.solution.settings.kit and not designer.defects


def test_the_hatch_opens_on_its_actuator():
    designer = Designer()
    tell(designer, "example", name="hatch")
    assert designer.design.type == "lever" and designer.design.max_angle_error_deg < 0.5
    assert not designer.defects and len(shown(designer)["arms"]) == 2


def test_a_sketch_keeps_its_corners_and_knows_if_it_is_closed():
    corners = np.array([0, 100, 100 + 60j, 60j, 0])
    stroke = np.interp(np.linspace(0.3, 4.25, 300), range(5), corners, period=4)
    points, closed = sketched(stroke)
    assert closed and abs(points[:, None] - corners).min(axis=0).max() < 1.5
    points, closed = sketched(stroke[:200])
    assert not closed and points[[0, -1]] == pytest.approx(stroke[[0, 199]], abs=0.1)


def test_a_drag_deforms_the_chosen_design_and_searches_once(designer, monkeypatch):
    searches, synthesize = [], searching.synthesize
    monkeypatch.setattr(
        searching, "synthesize", lambda task, **kw: searches.append(task) or synthesize(task, **kw)
    )
    tell(designer, "pick", number=1)
    chosen = designer.design
    assert chosen is designer.solution[1]
    for y in np.linspace(24, 26, 10):
        tell(designer, "move", live=True, row=6, x=62, y=y)
        assert designer.design.task.y[6] == y and designer.design.resembles(chosen)
    tell(designer, "move", row=6, x=62, y=26)
    dropped = designer.design
    assert len(designer.solution) > 1 and searches == [designer.task]
    assert designer.design is dropped and not designer._front.outcome["fit"]
    tell(designer, "go", steps=-1)
    assert designer.design is chosen


@pytest.mark.parametrize("options", [{}, {"mechanism": "six-bar", "kit": True}], ids=str)
def test_a_long_drag_keeps_the_linkage_on_the_task(options):
    """All but its first picture reuse the set-up, which was made for the task as it was then."""
    designer = Designer(FOOT, **options)
    for y in np.linspace(24, 44, 40):
        tell(designer, "move", live=True, row=6, x=62, y=y)
    dragged = designer.design
    assert dragged.task.y[6] == 44 and not designer._front.picture["captions"]
    tell(designer, "move", row=6, x=62, y=44)
    assert not designer.defects and designer.design.resembles(dragged)
    assert dragged.rms_error < 1.1 * designer.design.rms_error
    designer.close()


def test_everything_can_be_undone_and_redone(designer):
    def state():
        return designer.task, designer.command, designer.design

    states = [state()]
    for event, given in [
        ("add", {"x": 10, "y": 0}),
        ("delete", {"row": 3}),
        ("type_cell", {"row": 0, "column": "y", "text": "0.1 cm"}),
        ("turn", {"row": 0, "degrees": 10}),
        ("pin", {"pivot": 0, "x": 200, "y": -10}),
        ("unpin", {"pivot": 0}),
        ("set_box", {"name": "keep_out", "number": None, "box": "x=900:950,y=0:9"}),
        ("set_option", {"name": "min_transmission", "value": "25"}),
        ("set_option", {"name": "mechanism", "value": "slider-crank"}),
        ("example", {"name": "figure eight"}),
        ("clear", {}),
    ]:
        assert tell(designer, event, **given) is None
        states.append(state())
        assert states[-1] != states[-2], event
    assert states[3][0].points[:3] == pytest.approx([1j, 10, 20])
    for steps, expected in (-1, states[-2::-1]), (1, states[1:]):
        for each in expected:
            tell(designer, "go", steps=steps)
            assert state() == each
    designer.reset()
    assert state() == states[0]


def test_a_cancelled_drag_or_a_bad_entry_changes_nothing(designer):
    before = designer.design
    tell(designer, "move", live=True, row=0, x=9, y=9)
    tell(designer, "cancel")
    assert "abc" in tell(designer, "type_cell", row=0, column="x", text="abc")
    error = tell(designer, "set_option", name="min_transmission", value="95")
    assert "“Least transmission angle”" in error
    assert designer.design is before and designer.task == FOOT and not designer._desk.can_undo


def test_only_a_verified_design_is_built(designer, write):
    tell(designer, "pick", number=1)
    name, content = download(designer, "design")
    saved = read_solution(write(content, name))
    assert saved.best.linkage.lengths == pytest.approx(designer.design.linkage.lengths)
    assert not find_defects(saved.best, saved.settings)

    tell(designer, "set_option", name="max_ratio", value="1.5")
    tell(designer, "set_option", name="min_transmission", value="85")
    assert designer.defects and not designer._front.picture["verified"]
    assert designer.solution is None
    assert "“Least transmission angle”" in designer._front.picture["problem"]
    refusal = "only a design that keeps to every limit can be built"
    assert download(designer, "drawings") == download(designer, "kit") == refusal
    assert answer(designer, "preview") == refusal


def test_the_kit_is_of_the_design_on_show(designer, write):
    tell(designer, "set_option", name="kit", value=True)
    assert len(designer.solution) > 2
    tell(designer, "pick", number=1)
    archive = zipfile.ZipFile(io.BytesIO(download(designer, "kit")[1]))
    assert any(name.endswith("kit.json") for name in archive.namelist())
    saved = read_solution(write(archive.read("design.json"), "design.json"))
    assert saved.best.linkage.lengths == pytest.approx(designer.design.linkage.lengths)


def test_the_preview_describes_the_kit_that_is_downloaded():
    designer = Designer()
    choose(designer, pen="10", motor="nema17", bed="220x220")
    tell(designer, "sketch", stroke=[[z.real, -z.imag] for z in HEART / 3])
    designer.wait()
    preview, _ = answer(designer, "preview")
    archive = zipfile.ZipFile(io.BytesIO(download(designer, "kit")[1]))
    kit = json.loads(archive.read(next(n for n in archive.namelist() if n.endswith("kit.json"))))
    assert {"pen", "motor", "bed"} <= kit["hardware"].keys()
    assert all(picture.startswith("<svg") for picture in preview["pictures"])
    assert "NEMA 17" in preview["text"] and "pen that is 10 mm thick" in preview["text"]
    sides = map(int, re.search(r"base is (\d+) × (\d+)", preview["text"]).groups())
    assert "pieces" in preview["text"] or max(sides) <= 220


@pytest.mark.parametrize("source", ["walking_foot.csv", "pick_and_place.csv", "heart.svg"])
def test_the_command_gives_the_same_task_and_options(source, root, command, write, monkeypatch):
    designer = Designer()
    upload(designer, root / "examples" / source)
    tell(designer, "pin", pivot=0, x=-30.5, y=-120)
    tell(designer, "set_box", name="keep_out", number=None, box="x=900:950")
    tell(designer, "set_option", name="screw", value="M2")
    tell(designer, "set_option", name="min_transmission", value="15")
    name, content = download(designer, "task")
    monkeypatch.chdir(write(content, name).parent)
    status, out, _ = command(*shlex.split(designer.command)[1:], "--json")
    solution = read_solution(write(out, "design.json"))
    assert status == 0 and solution.settings == designer.solution.settings
    slack = 0 if designer.task.drawn is None else 1e-5 * designer.task.size  # it is sampled anew
    np.testing.assert_allclose(solution.task.table, designer.task.table, atol=slack)
    assert solution.task.units == designer.task.units


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("<b>ragged.csv", b"x,y\n0,0\n1,one\n2,2\n"),
        ("empty.csv", b""),
        ("broken.svg", b"<svg"),
        ("picture.png", b"\x89PNG\r\n\x1a\n\0\0"),
        ("long.csv", b"0,1\n" * 6_000_000),
    ],
    ids=lambda value: value[:12],
)
def test_an_upload_is_refused_in_a_files_words(designer, name, content, write, monkeypatch):
    monkeypatch.chdir((path := write(content, name)).parent)
    with pytest.raises(InputError) as refusal:
        read_task(name)
    assert upload(designer, path) == str(refusal.value)
    assert designer.task == FOOT


def test_a_design_file_brings_its_designs_and_options(designer, solution, tmp_path, root):
    write_solution(solution, tmp_path / "saved.json")
    assert upload(designer, tmp_path / "saved.json") is None
    assert len(designer.solution) == len(solution) and designer.task == solution.task
    assert designer.solution.settings == solution.settings
    (tmp_path / "noted.json").write_text("// mine\n" + (tmp_path / "saved.json").read_text())
    assert "it is not a design file" in upload(designer, tmp_path / "noted.json")
    for old in root.glob("tests/data/design_format_*.json"):
        assert upload(designer, old) is None
        assert designer.design.fob == read_solution(old).best.fob


def test_reading_options_apply_to_an_upload(designer, root):
    heart = root / "examples/heart.svg"
    assert upload(designer, heart, points="12") is None and len(designer.task) == 12
    assert "“Number of targets”" in upload(designer, heart, points="a dozen")


def test_a_file_that_cannot_be_read_shows_its_columns(designer, write):
    path = write("sample;east;north;note\n1;0;0;a\n2;10;5;b\n3;20;0;c\n4;10;-5;d\n")
    refused = read(designer, path)
    assert refused["error"] and "--" not in refused["error"] and designer.task == FOOT
    assert [column["name"] for column in refused["columns"]] == ["sample", "east", "north", "note"]
    assert refused["columns"][2]["cells"] == ["0", "5", "0", "-5"]
    assert upload(designer, path, columns="x=2,y=3") is None
    assert designer.task.points == pytest.approx([0, 10 + 5j, 20, 10 - 5j])


def test_a_task_with_no_points_is_edited_in_the_table():
    designer = Designer(Task(crank_deg=[0, 30, 60], rocker_deg=[0, 20, 35]))
    tell(designer, "type_cell", row=2, column="rocker_deg", text="37")
    assert designer.design.task.rocker_deg[2] == 37 and designer.design.max_angle_error_deg < 0.5


def test_a_task_with_an_actuator_is_edited_and_saved(command, tmp_path, monkeypatch):
    designer = Designer(Task(actuator=[0, 230], rocker_deg=[0, 90]), actuator="400:630")
    assert designer._front.panel["table"]["hidden"] == ["shock"]
    tell(designer, "type_cell", row=1, column="rocker_deg", text="85")
    assert designer.design.type == "lever" and not designer.defects
    assert designer.design.task.rocker_deg[1] == 85 and designer.design.max_angle_error_deg < 0.5
    name, content = download(designer, "task")
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_bytes(content)
    status, out, _ = command(*shlex.split(designer.command)[1:])
    assert status == 0 and "actuator, 400 to 630" in out and "85°" in out


def test_a_rocking_design_that_the_search_chose_follows_a_drag_and_stays_level():
    designer = Designer(Task([0, 250], [0, 150], coupler_deg=[0, 0]), aim="drawn")
    assert designer.design.rocking and designer.solution.settings.holds
    tell(designer, "move", row=1, x=252, y=150)
    on_the_way = designer.design.linkage.pose(np.linspace(*designer.design.sweep))
    assert designer.design.rocking and not designer.defects and np.ptp(on_the_way.theta) < 0.01


def test_the_command_refuses_a_bad_file_before_it_serves(command, write):
    status, _, error = command("design", write("x,y\n0,0\n1,one\n"))
    assert status == 2 and "one" in error
    assert "--points needs a FILE" in command("design", "--points", "9")[2]


def test_unprintable_names_are_shown_as_codes(root, write):
    text = (root / "examples/klann.json").read_text().replace("knee", r"k\u001b\ud800")
    text = text.replace('"kind"', r'"type": "\ud800", "kind"')
    extras = r'"units": "\ud800", "settings": {"keep_in": "x=0:0.1"}, "format"'
    designer = Designer()
    assert upload(designer, write(text.replace('"format"', extras), "named.json")) is None
    front = designer._front
    assert any(r"k\x1b\ud800" in defect for defect in front.picture["defects"])
    error = upload(designer, write(text.replace(': "foot"', ': "toe"'), "wrong.json"))
    assert r"k\x1b\ud800" in error
    sent = [front.picture, front.panel, front.outcome, repr(designer)]
    assert json.dumps(sent, ensure_ascii=False, default=len).encode()


def test_an_unexpected_error_is_shown_with_its_cause(designer):
    assert "fault in mechsynth: IndexError" in tell(designer, "pick", number=99)
