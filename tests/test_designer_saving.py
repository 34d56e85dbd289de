"""The Designer's work can be saved and opened again, whatever state it is in."""

import json

import numpy as np
import pytest
from designer_messages import choose, download, shown, tell, upload

from mechsynth import Designer, read_solution
from mechsynth.designer.examples import EXAMPLES

FOOT = EXAMPLES["walking foot"].task
KEPT = "targets", "boxes", "pivots", "body", "units", "options", "table", "command", "defects"


def reopened(designer, write):
    """From the file that Save gives. The copy that the browser keeps must give the same."""
    copies = []
    for content in download(designer, "design")[1], designer._front.work:
        copies.append(Designer())
        assert upload(copies[-1], write(content, "design.json")) is None
    assert_same(*copies)
    copies.pop().close()
    return copies[0]


def assert_same(one, other):
    a, b = ({**each._front.picture, **each._front.panel} for each in (one, other))
    for name in KEPT if a["verified"] or a["defects"] else set(KEPT) - {"pivots"}:
        assert rounded(a[name]) == rounded(b[name]), name


def rounded(value):
    return json.loads(json.dumps(value), parse_float=lambda text: round(float(text), 6))


def random_edit(rng, rows):
    row, (x, y) = int(rng.integers(max(rows, 1))), rng.uniform(0, 80, 2).round(1).tolist()
    edits = [
        ("add", {"x": x, "y": y}),
        ("add_pose", {"x": x, "y": y, "degrees": x, "length": 50}),
        ("insert", {"row": 0}),
        ("pin", {"pivot": row % 2, "x": x, "y": -y}),
        ("set_box", {"name": "keep_out", "number": None, "box": f"x={x}:{x + 30},y={y}:inf"}),
        ("set_option", {"name": "units", "value": ["in", "mm"][row % 2]}),
        ("set_option", {"name": "pen", "value": "8"}),
        ("set_option", {"name": "load", "value": str(x + 1)}),
        ("set_option", {"name": "linkage", "value": "actuator"}),
        ("set_option", {"name": "between", "value": "line"}),
    ]
    if rows:
        edits += [("move", {"row": row, "x": x, "y": y}), ("delete", {"row": row})]
    return edits[rng.integers(len(edits))]


@pytest.mark.parametrize("seed", range(8))
def test_work_comes_back_after_any_edits(seed, write, monkeypatch):
    designer, rng = Designer(FOOT if seed % 2 else None), np.random.default_rng(seed)
    monkeypatch.setattr("mechsynth.designer.state.searching.Search.start", lambda search: None)
    for _ in range(6):
        event, given = random_edit(rng, designer._front.panel["table"]["count"])
        assert "fault in mechsynth" not in (tell(designer, event, **given) or "")
        assert_same(designer, reopened(designer, write))


def test_a_design_that_breaks_a_limit_is_saved_as_it_is(write, command):
    designer = Designer(FOOT)
    tell(designer, "set_box", name="keep_out", number=None, box="x=-500:500,y=-500:500")
    assert designer.defects and designer.solution is None
    again = reopened(designer, write)
    assert again.defects == designer.defects
    path = write(download(designer, "design")[1], "design.json")
    assert read_solution(path).best.linkage.lengths == pytest.approx(
        designer.design.linkage.lengths
    )
    status, _, warnings = command("show", path)
    assert status == 0 and designer.defects[0] in warnings


def test_work_without_a_design_is_refused_clearly_by_show(write, command):
    designer = Designer()
    tell(designer, "add", x=1, y=2)
    status, _, error = command("show", write(download(designer, "design")[1], "design.json"))
    assert status == 2 and "mechsynth design" in error


def test_a_typed_length_and_the_payload_are_kept(write):
    designer = Designer()
    tell(designer, "example", name="lid")
    designer.wait()
    choose(designer, load="12")
    first = shown(designer)["numbers"]["lengths"][0]
    tell(designer, "type_length", number=0, text=f"{float(first['texts'][0]):.0f}")
    before, after = shown(designer), shown(reopened(designer, write))
    assert after["numbers"]["lengths"] == before["numbers"]["lengths"]
    assert after["numbers"]["lengths"][0]["held"]
    assert (after["body"], after["options"]["load"]) == (300, "12")


def test_stored_work_opens_whole(root):
    designer = Designer()
    assert upload(designer, root / "tests/data/designer_work.json") is None
    lid = shown(designer)
    crank = lid["numbers"]["lengths"][0]
    assert (crank["texts"], crank["held"]) == (["229"], True)
    assert (lid["body"], lid["options"]["load"]) == (300, "12")
    assert [target["degrees"] for target in lid["targets"]] == pytest.approx([0, 45, 90])
    assert [box["name"] for box in lid["boxes"]] == ["keep_in", "pivots_in"]

    assert upload(designer, root / "tests/data/designer_work_begun.json") is None
    begun = shown(designer)
    [target], [box] = begun["targets"], begun["boxes"]
    assert begun["units"] == "in" and target["at"] == pytest.approx([1 / 25.4, 2 / 25.4])
    assert box["sides"][0] == pytest.approx([10 / 25.4, 40 / 25.4])


@pytest.mark.parametrize(
    "own",
    [
        [1],
        {"payload": {}},
        {"options": {"colour": 1}, "rows": []},
        {"options": [], "rows": []},
        {"options": {}, "rows": [[1, 2]]},
        {"options": {}, "rows": "many"},
        {"options": {}, "rows": [], "payload": {"length": -1}},
        {"options": {}, "rows": [[0] * 8], "drawn": [[1], [1, 2]]},
    ],
    ids=json.dumps,
)
def test_damaged_work_is_refused_and_nothing_is_lost(own, write):
    designer = Designer(FOOT)
    document = {"format": 2, "units": "mm", "designs": [], "designer": own}
    error = upload(designer, write(json.dumps(document), "work.json"))
    assert error.startswith("work.json") and designer.task == FOOT
