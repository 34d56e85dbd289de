"""What was written against a release still runs, and what a release stored still opens.

`data/README.md` says what each release's archive holds.
"""

import inspect
import json
import pickle
import pkgutil
import re
import shutil
import zipfile
from argparse import ArgumentParser
from importlib import import_module

import pytest

import mechsynth
import mechsynth_core
from mechsynth import Kit, Scorecard, as_built, export, loads, read_solution


def unpacked(archive, root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with zipfile.ZipFile(root / "tests/data" / archive) as content:
        content.extractall(folder)
    shutil.copytree(root / "examples", folder / "examples")
    return folder


@pytest.fixture(scope="module")
def released(root, tmp_path_factory):
    """The first release, c2d4b20."""
    return unpacked("released.zip", root, tmp_path_factory)


@pytest.fixture(scope="module")
def second(root, tmp_path_factory):
    """The second release, 0172fa0."""
    return unpacked("released_0172fa0.zip", root, tmp_path_factory)


def unpickled(path):
    return pickle.loads(path.read_bytes())


@pytest.mark.parametrize(("release", "count"), [("released", 197), ("second", 181)])
def test_every_name_is_there_and_takes_the_same_arguments(release, count, request):
    interface = json.loads((request.getfixturevalue(release) / "interface.json").read_bytes())
    assert len(interface) == count
    for name, old in interface.items():
        thing = pkgutil.resolve_name(name)
        if old is None:
            continue
        signature = inspect.signature(thing)
        assert list(signature.parameters)[: len(old["positional"])] == old["positional"], name
        signature.bind(**dict.fromkeys(old["required"]))
        signature.bind(**dict.fromkeys(old["positional"] + old["keywords"]))
        for parameter, default in old.get("defaults", {}).items():
            assert signature.parameters[parameter].default == default, name


def test_every_option_of_every_command_is_still_accepted(second):
    lines = (second / "commands.txt").read_text("utf-8").splitlines()
    assert len(lines) == 124
    for line in lines:
        name, *words = line.split()
        parser = ArgumentParser(allow_abbrev=False)
        import_module(f"mechsynth.cli.{name}").configure(parser)
        _, unknown = parser.parse_known_args(words)
        assert not unknown, line


def test_an_old_name_is_the_new_thing_itself():
    from mechsynth.paper import printed
    from mechsynth_core.paper import printed as forwarded

    assert forwarded is printed and printed.__spec__.name == "mechsynth.paper.printed"
    for name in mechsynth_core.__all__:
        assert getattr(mechsynth_core, name) is getattr(mechsynth, name)
    with pytest.raises(ModuleNotFoundError):
        pkgutil.resolve_name("mechsynth_core.paper.nothing:x")


@pytest.mark.slow
def test_the_released_notebooks_run(released, root, python):
    scripts = sorted(released.glob("notebooks/*.py"))
    shown = python(root / "tests/run_cells.py", *scripts, cwd=released)
    assert len(re.findall("^ran ", shown, re.MULTILINE)) == 13
    assert json.loads((released / "results/scorecard.json").read_bytes())


def test_the_released_programs_and_commands_run(released, python):
    pages = "".join(
        (released / name).read_text("utf-8") for name in ("README.md", "docs/python.md")
    )
    programs = re.findall(r"```python\n(.*?)```", pages, re.DOTALL)
    assert len(programs) == 3 and "crank-rocker" in python("-c", "\n".join(programs), cwd=released)
    words = "-m", "mechsynth_core", "solve", "examples/walking_foot.csv", "--top", "1"
    assert "crank-rocker" in python(*words, cwd=released)


def test_a_sections_claims_can_still_be_made_without_runs():
    from mechsynth_core.paper.fourbar_claims import hybrid_claims

    assert "fob of Table 2" in [claim.claim for claim in hybrid_claims([])]


def test_a_pickled_solution_opens(released):
    solution = unpickled(released / "design.pickle")
    assert isinstance(solution, mechsynth.Solution) and "crank-rocker" in repr(solution)


@pytest.mark.slow
def test_the_programs_in_the_second_releases_docs_run(second, python):
    assert "crank-rocker" in python("docs.py", cwd=second)


@pytest.mark.parametrize(
    ("name", "design_file"), [("kit", "kit/design.json"), ("six_bar", "six_bar.json")]
)
def test_a_pickle_and_a_design_file_give_what_the_release_found(name, design_file, second):
    stored = json.loads((second / design_file).read_bytes())["designs"]
    from_pickle = unpickled(second / f"{name}.pickle")
    from_file = read_solution(second / design_file)
    assert from_pickle.settings == from_file.settings and from_pickle.task == from_file.task
    for solution in (from_pickle, from_file):
        assert solution.best.type in repr(solution)
        for design, entry in zip(solution, stored, strict=True):
            built = as_built(design, solution.settings.tolerance)
            assert design.fob == pytest.approx(entry["fob"])
            assert built.rms_error == pytest.approx(entry["rms_error_as_built"])


def test_a_pickled_solution_keeps_its_boxes_and_can_be_made_into_its_kit(second, tmp_path):
    solution = unpickled(second / "kit.pickle")
    settings = solution.settings
    assert str(settings.keep_in) == "y=30:inf" and str(settings.keep_out[0]) == "y=-inf:0"
    assert settings.kit == Kit(thickness=4, screw="M2.5")
    export(solution, tmp_path, kit=settings.kit)
    new = json.loads((tmp_path / "kit.json").read_bytes())
    old = json.loads((second / "kit/kit.json").read_bytes())
    assert new["layers"] == old["layers"] and new["hardware"] == old["hardware"]


def test_a_pickled_error_as_built_is_what_is_computed_today(second):
    old = unpickled(second / "as_built.pickle")
    new = as_built(unpickled(second / "six_bar.pickle").best, 0.1)
    assert type(old) is type(new) and old.rms_error == pytest.approx(new.rms_error)
    assert old.holes == pytest.approx(new.holes, abs=1e-6)


def test_pickled_loads_are_what_is_computed_today(second):
    old = unpickled(second / "loads.pickle")
    new = loads(unpickled(second / "kit.pickle").best, rpm=60, force=(0, 5))
    assert old.crank_torque == pytest.approx(new.crank_torque)
    assert old.shears.keys() == new.shears.keys() and repr(old) == repr(new)


def test_an_export_removes_the_files_that_a_released_kit_lists(second, tmp_path):
    folder = shutil.copytree(second / "kit", tmp_path / "kit")
    document = json.loads((folder / "kit.json").read_bytes())
    assert document["format"] == 1 and "kit.dxf" in document["files"]
    (folder / "stl").mkdir()
    for name in document["files"]:
        (folder / name).touch()
    written = export(read_solution(folder / "design.json"), folder, kit=False)
    assert set(folder.iterdir()) - set(written) <= {folder / "design.json"}


def test_a_released_scorecard_opens(second):
    scorecard = Scorecard.from_json((second / "scorecard.json").read_bytes())
    assert len(list(scorecard)) == 46 and len(scorecard.summary) == 5
