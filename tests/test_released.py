"""What was written against the released version, c2d4b20, still runs.

`data/released.zip` holds its notebooks' scripts, its README and its page on Python. In it too are
`interface.json`, with the parameters of every name that those import or reach through an imported
module or class, and `design.pickle`, a Solution that it pickled.
"""

import inspect
import json
import pickle
import pkgutil
import re
import zipfile

import pytest

import mechsynth
import mechsynth_core


@pytest.fixture(scope="module")
def released(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with zipfile.ZipFile(root / "tests/data/released.zip") as archive:
        archive.extractall(folder)
    (folder / "examples").symlink_to(root / "examples")
    return folder


def test_every_name_is_there_and_takes_the_same_arguments(released):
    interface = json.loads((released / "interface.json").read_text())
    assert len(interface) == 197
    for name, old in interface.items():
        thing = pkgutil.resolve_name(name)
        if old is None:
            continue
        signature = inspect.signature(thing)
        assert list(signature.parameters)[: len(old["positional"])] == old["positional"], name
        signature.bind(**dict.fromkeys(old["required"]))
        signature.bind(**dict.fromkeys(old["positional"] + old["keywords"]))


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
    assert json.loads((released / "results/scorecard.json").read_text())


def test_the_released_programs_and_commands_run(released, python):
    pages = "".join((released / name).read_text() for name in ("README.md", "docs/python.md"))
    programs = re.findall(r"```python\n(.*?)```", pages, re.DOTALL)
    assert len(programs) == 3 and "crank-rocker" in python("-c", "\n".join(programs), cwd=released)
    words = "-m", "mechsynth_core", "solve", "examples/walking_foot.csv", "--top", "1"
    assert "crank-rocker" in python(*words, cwd=released)


def test_a_sections_claims_can_still_be_made_without_runs():
    from mechsynth_core.paper.fourbar_claims import hybrid_claims

    assert "fob of Table 2" in [claim.claim for claim in hybrid_claims([])]


def test_a_pickled_solution_opens(released):
    solution = pickle.loads((released / "design.pickle").read_bytes())
    assert isinstance(solution, mechsynth.Solution) and "crank-rocker" in repr(solution)
