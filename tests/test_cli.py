import json
import subprocess
import sys

import pytest

TASK = "x,y,crank_deg\n0,0,0\n3,1,60\n5,4,120\n4,6,180\n1,5,240\n-1,2,300\n"


def test_json_is_all_that_is_printed_and_nothing_is_written(write, tmp_path):
    words = [
        sys.executable,
        "-m",
        "mechsynth_core",
        "solve",
        "-",
        "--json",
        "--top",
        "2",
        "--seed",
        "3",
    ]
    noted = TASK.replace("\n", ",note\n")
    done = subprocess.run(
        words, input=noted, cwd=tmp_path, capture_output=True, text=True, check=True
    )
    document = json.loads(done.stdout)
    assert (document["format"], document["settings"]["seed"], len(document["designs"])) == (1, 3, 2)
    assert document["task"]["rocker_deg"] == [None] * 6
    assert len(document["designs"][0]["cognates"]) == 2
    assert "not used: 'note'" in done.stderr
    assert not list(tmp_path.iterdir())


def test_the_options_reach_the_solver(write, command):
    words = (
        "--linkage any --angles ground --min-transmission 35 --max-ratio 6 --reach 20 --weight 2"
    )
    _, out, _ = command("solve", write(TASK), "--json", "--bound", "x0=-2:-2", *words.split())
    document = json.loads(out)
    expected = {"linkage": "any", "angles": "ground", "min_transmission": 35, "max_ratio": 6}
    expected |= {"reach": 20, "weight": 2, "bounds": {"x0": [-2, -2]}}
    assert expected.items() <= document["settings"].items()
    assert document["designs"][0]["x0"] == -2


def test_show_repeats_what_solve_said_and_spares_its_input(write, tmp_path, command):
    out = tmp_path / "out"
    status, table, _ = command("solve", write(TASK), "--out", out, "--cognates")
    assert status == 0 and "RMS distance" in table and "cognate 2" in table
    edited = (out / "design.json").read_text() + "\n\n"
    (out / "design.json").write_text(edited)
    assert command("show", out / "design.json", "--out", out, "--cognates")[:2] == (0, table)
    assert (out / "design.json").read_text() == edited
    assert (out / "animation.gif").exists()


def test_show_warns_of_a_design_that_was_spoilt(write, command):
    document = json.loads(command("solve", write(TASK), "--json")[1])
    document["designs"][0]["r2"] *= 9
    assert (
        "design 1: the linkage locks" in command("show", write(json.dumps(document), "d.json"))[2]
    )


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ("--min-transmission 89", 1, "lower --min-transmission"),
        ("--bound x0=1", 2, "NAME=LO:HI"),
        ("--bound x0=2:1", 2, "reversed"),
        ("--bound x0=0:1 --bound x0=1:2", 2, "twice"),
        ("--reach nan", 2, "finite"),
        ("--curve 2", 2, "does not apply"),
        ("--units mm", 2, "--out"),
        ("--design 99", 2, "no design 99"),
    ],
)
def test_refusals(write, command, words, status, cause):
    found, out, err = command("solve", write(TASK), *words.split())
    assert (found, out) == (status, "") and cause in err


def test_a_missing_file(command, tmp_path):
    for name in ("solve", "show"):
        status, _, err = command(name, tmp_path / "absent")
        assert status == 2 and "absent: cannot read it" in err
