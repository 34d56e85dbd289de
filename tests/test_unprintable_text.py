"""Names and units may hold any character. Files keep them, and messages show their codes."""

import io
import json

import pytest

from mechsynth import InputError, read_solution, read_task, write_solution

# A terminal's escape, its one-character form, half a UTF-16 pair, and a change of direction.
pytestmark = pytest.mark.parametrize("odd", ["\x1bc", "\x9b", "\ud800", "\u202e"], ids=ascii)


def linkage(name):
    return {
        "joints": {"A": [0, 0], "B": [0, 1], name: [3, 2], "D": [4, 0]},
        "links": {"ground": ["A", "D"], "crank": ["A", "B"], name: ["B", name], "r": [name, "D"]},
        "type": name,
        "units": name,
    }


def test_a_design_file_keeps_any_name(odd, write, tmp_path):
    solution = read_solution(write(json.dumps(linkage(odd)), "first.json"))
    again = read_solution(write_solution(solution, tmp_path / "second.json"))
    assert again.best.linkage == solution.best.linkage
    assert odd in again.best.linkage.joints and again.task.units == again.best.type == odd


def test_a_faulty_design_file_is_refused_in_printable_words(odd, write):
    good = linkage(odd)
    for fault in (
        {"joints": good["joints"] | {odd: "nowhere"}},
        {"links": good["links"] | {odd: []}},
        {"links": good["links"] | {"r": ["D"]}},
        {"slides": [{"joint": odd, "link": odd, "direction": 0}]},
        {"point": "unknown"},
        {"kind": odd},
    ):
        with pytest.raises(InputError) as refusal:
            read_solution(write(json.dumps(good | fault), "faulty.json"))
        assert str(refusal.value).isprintable() and ascii(odd)[1:-1] in str(refusal.value)


def test_what_is_said_of_a_table_is_printable(odd, caplog):
    refusals = []
    for text, columns in (
        (f"Title {odd}\n0,0\n1,2", None),
        (f"x,y,note {odd}\n0,0,a\n1,2,b", None),
        (f"x ({odd}),y\n0mm,0\n1,2", None),
        (f"x ({odd}),y (mm)\n0,0\n1,2", None),
        (f"x,y,crank ({odd})\n0,0,0\n1,2,9", None),
        (f"x,y,{odd}\n0,0,3\n1,2,9", None),
        (f"x,y\n0,0\n1,2{odd}", None),
        ("t,x,y\n0,0,0\n1,1,2", f"x ({odd}),y"),
        (json.dumps({odd: [[0, 0], [1, 2]], "b": [[0, 0], [1, 3]]}), None),
    ):
        for source in (text, io.StringIO(text)):
            try:
                read_task(source, columns=columns)
            except InputError as error:
                refusals.append(str(error))
    assert refusals and caplog.messages
    assert all(message.isprintable() for message in refusals + caplog.messages)
