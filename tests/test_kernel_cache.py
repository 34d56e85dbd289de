import ast
import math
import os
import re
import shutil
import subprocess
import sys

import pytest

from mechsynth_core import kernel_cache
from mechsynth_core.kernel_cache import dependencies

PROBE = """
import os, pwd
if not os.environ.get("HOME", "unset"):
    del os.environ["HOME"]
    pwd.getpwuid = {}.__getitem__
import numba
from mechsynth import Objective, Task
from mechsynth_core.tasks.objective import _costs
objective = Objective(Task([0, 1], [0, 1], [0, 90]))
print(objective([0, 0, 4, 1, 3, 3, 1, 1, 0, 0]), bool(_costs.stats.cache_hits))
assert not numba.config.CACHE_DIR
if "HOME" not in os.environ:
    from mechsynth import read_task
    read_task(b"0\\nSECTION\\n2\\nENTITIES\\n0\\nCIRCLE\\n40\\n1\\n0\\nENDSEC\\n0\\nEOF")
"""


@pytest.fixture
def installed(root, tmp_path):
    """A copy of the package, and a function that evaluates an objective with it."""
    package = tmp_path / "mechsynth_core"
    for name in ("mechsynth", package.name):
        shutil.copytree(root / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))

    def probe(**changes):
        environment = {name: value for name, value in os.environ.items() if "CACHE" not in name}
        words = [sys.executable, "-B", "-c", PROBE]
        done = subprocess.run(
            words, cwd=tmp_path, env=environment | changes, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.split()

    return package, probe


@pytest.mark.slow
def test_a_change_in_a_callees_file_is_compiled(installed):
    package, probe = installed
    cost, _ = probe()
    assert probe() == [cost, "True"]
    callee = package / "kinematics/fourbar.py"
    callee.write_text(callee.read_text().replace("across = -branch *", "across = +branch *"))
    changed, from_cache = probe()
    assert changed != cost and from_cache == "False"
    assert len(list(package.glob("__pycache__/kernels/*/*/objective._costs-*.nbi"))) == 1


@pytest.mark.slow
def test_it_runs_where_no_cache_can_be_written(installed, write):
    package, probe = installed
    # A file in each folder's place stops root too, as permissions would not.
    for folder in [package, *filter(lambda path: path.is_dir(), package.rglob("*"))]:
        (folder / "__pycache__").touch()
    for home in (write("") / "home", ""):
        assert float(probe(HOME=str(home))[0]) > 0
    assert not list(package.parent.rglob("*.nbi"))


def test_a_cached_files_path_fits_in_what_windows_allows(solution, monkeypatch, tmp_path):
    home = kernel_cache._home()
    longest = max(len(str(path.relative_to(home))) for path in home.glob("*/*/*.nbc"))
    while_written = len("/") + len(".tmp.0123456789abcdef")
    assert 90 < longest + while_written <= kernel_cache.LONGEST_ENDING

    deep, shallow = tmp_path / ("deep" * 40), tmp_path / "user"
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(deep))
    monkeypatch.setattr(kernel_cache, "__file__", str(deep / "kernel_cache.py"))
    monkeypatch.setattr(kernel_cache, "user_cache_path", lambda *_, **__: shallow)
    assert kernel_cache._home.__wrapped__().is_relative_to(tmp_path)
    monkeypatch.setattr(kernel_cache, "LONGEST_PATH", len(str(tmp_path)) + 200)
    assert kernel_cache._home.__wrapped__() == shallow / "kernels"


PLAIN = """
import sys, numba, numpy as np, mechsynth_core.compiled, mechsynth.search.jit
from unittest.mock import patch
with {upgrade}:
    from mechsynth.search.jit import compiling
import mechsynth.search.solver
from mechsynth.search.kernels import positions, workspace
assert compiling.shortcuts is None
work = np.zeros((workspace.WORK_ROWS, 4))
with compiling.hurrying():
    numba.njit(lambda *arrays: positions.place_ground(*arrays, 0, 4))(np.array([1, 2, 0.5]), work)
print(*work[workspace.ROWS["turn"]][:2, 3])
"""


@pytest.mark.parametrize(
    "upgrade",
    [
        "patch('numba.__version__', '0.99.0')",
        "patch.dict(sys.modules, {'numba.core.compiler': None})",
    ],
)
def test_kernels_compile_without_numbas_private_parts(upgrade, python, root):
    printed = python("-c", PLAIN.format(upgrade=upgrade), cwd=root)
    assert [*map(float, printed.split())] == pytest.approx([math.cos(0.5), math.sin(0.5)])


def test_only_two_files_import_numbas_private_parts(root):
    private = re.compile(r"numba\.(core|np|cpython|misc)\b")
    users = {
        p.name for p in root.glob("mechsynth*/**/*.py") if private.search(p.read_text("utf-8"))
    }
    assert users == {"shortcuts.py", "compiled.py"}  # both are ready for an ImportError


def test_every_import_of_ours_is_seen(root):
    for path in [
        *root.glob("mechsynth_core/*/[!_]*.py"),
        *root.glob("mechsynth/search/**/[!_]*.py"),
    ]:
        seen = dependencies(".".join(path.relative_to(root).with_suffix("").parts))
        for node in ast.parse(path.read_text()).body:
            if isinstance(node, ast.Import):
                assert not any(each.name.startswith("mechsynth") for each in node.names), path
            elif isinstance(node, ast.ImportFrom) and node.module.startswith("mechsynth"):
                named = {f"{node.module}.{each.name}" for each in node.names}
                assert node.module in seen or named <= seen, path
