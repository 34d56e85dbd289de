import json
import os
import shutil
import subprocess
import sys

import nbformat
import pytest

from mechsynth.paper.suite import catalogue


def run(*words, cwd, **environment):
    command = [sys.executable, "-m", *map(str, words)]
    done = subprocess.run(
        command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_suite_leaves_every_table_and_figure(report):
    assert sorted(path.name[6] for path in report.glob("tables/table_*.csv")) == list("12345678")
    for kind in ("png", "pdf"):
        assert sorted(path.name[7] for path in report.glob(f"figures/*.{kind}")) == list("1234567")
    claims = {
        entry["claim"]: entry for entry in json.loads((report / "scorecard.json").read_text())
    }
    # The short budget shows, so the scorecard is computed.
    assert claims["Hybrid task, DE with Cr = 0.9"]["status"] == "differs"
    assert claims["fob of Table 4"]["status"] == "reproduced"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("99", "no notebook's name starts with '99'"),
        ("-p sead 1", "unknown parameter 'sead'"),
        ("05 -p rerun true", "unknown parameter 'rerun'"),
        ("-p seed 1.5", "whole number"),
        ("-p seed -1", "at least 0"),
        ("-p budget nan", "finite"),
        ("-p budget 0", "greater than 0"),
        ("-p rerun perhaps", "true or false"),
        ("-p output_dir x", "--out"),
    ],
)
def test_bad_parameters_are_refused_before_anything_runs(words, cause, command, tmp_path):
    status, _, err = command("reproduce", *words.split(), "--out", tmp_path)
    assert status == 2 and cause in err
    assert not list(tmp_path.iterdir())


def test_the_committed_notebooks_are_not_a_place_to_write(command, root):
    status, _, err = command("reproduce", "03", "--out", root)
    assert status == 2 and "would overwrite" in err


def test_a_failure_names_the_notebook_and_cell_and_text_stays_text(command, tmp_path):
    words = ["design", "-p", "task_file", "<img src=x>.csv", "--out", tmp_path]
    status, _, err = command("reproduce", *words)
    assert status == 1
    assert "design_your_own failed in cell [4]: InputError: <img src=x>.csv" in err
    assert "<img src=x" not in (tmp_path / "design_your_own.html").read_text()
    assert "(failed)" in (tmp_path / "index.html").read_text()


def test_braces_in_the_folders_name_are_only_braces(command, tmp_path):
    assert command("reproduce", "03", "--out", tmp_path / "r{1}{seed}")[0] == 0
    assert [path.name for path in tmp_path.iterdir()] == ["r{1}{seed}"]
    assert (tmp_path / "r{1}{seed}/03_notation.html").exists()


def test_plain_papermill_from_any_folder_with_a_task_file(tmp_path, write):
    write("x;y\n0;0\n1,5;2\n3;1\n")
    notebook = catalogue.SOURCE / "design_your_own.ipynb"
    run("papermill", notebook, "out.ipynb", "-p", "task_file", "task.csv", cwd=tmp_path)
    assert json.loads((tmp_path / "results/my_design/design.json").read_text())["task"]["x"] == [
        0,
        1.5,
        3,
    ]


def test_the_claims_notebook_can_rerun_its_studies(command, tmp_path):
    words = ["claims", "-p", "rerun", "true", "-p", "seeds", 2, "-p", "budget", 0.003]
    assert command("reproduce", *words, "--out", tmp_path)[0] == 0
    assert (tmp_path / "studies/ordering/runs.csv").read_text().count("\n") == 1 + 2 * 16
    assert "0/2 (" in str(nbformat.read(tmp_path / "notebooks/claims.ipynb", 4))


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_runs_when_installed_elsewhere(source, root, tmp_path):
    pip = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index"]
    if source == "wheel":
        run("pip", "wheel", *pip, root, cwd=tmp_path)
        (package,) = tmp_path.glob("*.whl")
    elif shutil.which("git") and (root / ".git").exists():
        package = f"git+{root.as_uri()}"
    else:
        pytest.skip("this is not a git checkout")
    site = tmp_path / "site"
    run("pip", "install", *pip, "--target", site, package, cwd=tmp_path)
    assert len(list(site.glob("mechsynth/notebooks/*"))) == 13
    # Marking the installed copy shows that it, not the checkout, is what runs.
    notebook = site / "mechsynth/notebooks/03_notation.ipynb"
    notebook.write_text(notebook.read_text().replace("# 3. Notation", "# Installed"))
    run("mechsynth", "reproduce", "03", "claims", cwd=tmp_path, PYTHONPATH=str(site))
    assert "Installed" in (tmp_path / "results/index.html").read_text()


def test_another_cpu_and_thread_count_give_the_same_bits(tmp_path, write):
    write(
        "from mechsynth import synthesize\n"
        "from mechsynth.paper import problems, recipes\n"
        "print(recipes.HYBRID.scaled(0.05).run().vector.tolist())\n"
        "print(recipes.run_steering(0.3, 0, 0.02).x.tolist())\n"
        "print([each.linkage for each in synthesize(problems.UNTIMED.task)])\n",
        "probe.py",
    )
    plain = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path), "OMP_NUM_THREADS": "1"}
    assert run("probe", cwd=tmp_path, **plain) == run("probe", cwd=tmp_path)
