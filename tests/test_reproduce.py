import json
import re
import shutil
import signal
import subprocess
import sys

import nbformat
import psutil
import pytest

from mechsynth.paper.suite import catalogue
from mechsynth.paper.suite.report import write_report

# The command as a terminal starts it. A shell's background job ignores Ctrl-C, and its children
# inherit that. It also reports at every tick, so that the test need not wait for the next line.
AS_IN_A_TERMINAL = """
import signal
from mechsynth import __main__, progress
signal.signal(signal.SIGINT, signal.default_int_handler)
progress._BETWEEN_LINES = 0
raise SystemExit(__main__.run())
"""


def test_the_suite_leaves_every_table_and_figure(report, root):
    assert sorted(path.name[6] for path in report.glob("tables/table_*.csv")) == list("12345678")
    for kind in ("png", "pdf"):
        assert sorted(path.name[7] for path in report.glob(f"figures/*.{kind}")) == list("1234567")
    # The searches are judged on the stored seeds, so neither seed nor budget changes a verdict.
    verdicts = [
        [(entry["claim"], entry["verdict"]) for entry in json.loads(path.read_text())]
        for path in (report / "scorecard.json", root / "docs/scorecard.json")
    ]
    assert verdicts[0] == verdicts[1]


def test_the_sentences_follow_the_runs(report):
    page = (report / "04_hybrid_task.html").read_text()
    assert "With Cr = 0.9, none of the 3 runs reached" in page
    assert "run with budget = 0.002, seed = 5" in page


def test_no_sentence_of_a_tiny_run_is_garbled(report):
    garbled = r"\b(nan|inf|None)\b|(?<![\d,.])1 (runs|generations|designs|seeds)|(needed|of) never"
    for path in report.glob("notebooks/*.ipynb"):
        for cell in nbformat.read(path, 4).cells:
            for output in cell.get("outputs", ()):
                sentence = " ".join(output.get("data", {}).get("text/markdown", "").split())
                assert not re.search(garbled, sentence), sentence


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


@pytest.mark.slow
def test_progress_names_the_cell_and_ctrl_c_stops_inside_it(tmp_path):
    (tmp_path / "notebooks").mkdir()
    earlier = shutil.copy(catalogue.SOURCE / "04_hybrid_task.ipynb", tmp_path / "notebooks")
    cells = nbformat.read(earlier, 4).cells
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    searching = 2 + next(k for k, source in enumerate(code) if "watched(settings)" in source)
    # That cell would take hours.
    words = "-c", AS_IN_A_TERMINAL, "reproduce", "04", "-p", "budget", "10000", "--out", tmp_path
    with subprocess.Popen([sys.executable, *words], stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any(f"04_hybrid_task: cell {searching} of" in line for line in process.stderr)
            kernels = psutil.Process(process.pid).children(recursive=True)
            ports = max(len(kernel.net_connections("inet")) for kernel in kernels)
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=60) == 130
        finally:
            process.kill()
        assert [line for line in process.stderr if "cell" not in line] == [
            "mechsynth: interrupted\n"
        ]
    assert kernels and not any(kernel.is_running() for kernel in kernels)
    assert ports <= 1  # on which ipykernel only receives. Open channels would be five more
    assert nbformat.read(earlier, 4).cells == cells


@pytest.mark.parametrize("damaged", [False, True])
def test_the_report_is_made_beside_a_released_or_damaged_scorecard(damaged, tmp_path):
    row = {"section": "IV", "claim": "<b>", "printed": 1.0, "recomputed": None, "reason": "why"}
    text = json.dumps([row | {"status": "differs"}])
    (tmp_path / "scorecard.json").write_text(text[:20] if damaged else text)
    page = write_report(tmp_path).read_text()
    assert "To see the verdict, run" in page
    assert ("1 claim: 1 differs" in page and "&lt;b&gt;" in page) != damaged


@pytest.mark.slow
def test_plain_papermill_from_any_folder_with_a_task_file(tmp_path, write, python):
    write("x;y\n0;0\n1,5;2\n3;1\n")
    notebook = nbformat.read(catalogue.SOURCE / "design_your_own.ipynb", 4)
    # The cells after this one solve fixed examples, whatever the task.
    (last,) = (k for k, cell in enumerate(notebook.cells) if '"my_design"' in cell.source)
    notebook.cells = notebook.cells[: last + 1]
    nbformat.write(notebook, tmp_path / "in.ipynb")
    python("-m", "papermill", "in.ipynb", "out.ipynb", "-p", "task_file", "task.csv", cwd=tmp_path)
    design = json.loads((tmp_path / "results/my_design/design.json").read_text())
    assert design["task"]["x"] == [0, 1.5, 3]


@pytest.mark.slow
def test_the_claims_notebook_can_rerun_its_studies(command, tmp_path):
    words = ["claims", "-p", "rerun", "true", "-p", "seeds", 2, "-p", "budget", 0.003]
    assert command("reproduce", *words, "--out", tmp_path)[0] == 0
    assert (tmp_path / "studies/ordering/runs.csv").read_text().count("\n") == 1 + 2 * 16
    assert "0/2 (" in str(nbformat.read(tmp_path / "notebooks/claims.ipynb", 4))


@pytest.mark.parametrize("source", ["wheel", "git"])
@pytest.mark.slow
def test_it_runs_when_installed_elsewhere_and_braces_are_only_braces(
    source, root, tmp_path, python
):
    pip = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index"]
    if source == "wheel":
        python("-m", "pip", "wheel", *pip, root, cwd=tmp_path)
        (package,) = tmp_path.glob("*.whl")
    elif shutil.which("git") and (root / ".git").exists():
        package = f"git+{root.as_uri()}"
    else:
        pytest.skip("this is not a git checkout")
    site = tmp_path / "site"
    python("-m", "pip", "install", *pip, "--target", site, package, cwd=tmp_path)
    assert len(list(site.glob("mechsynth/notebooks/*"))) == 17
    # Marking the installed copy shows that it, not the checkout, is what runs.
    notebook = site / "mechsynth/notebooks/03_notation.ipynb"
    notebook.write_text(notebook.read_text().replace("# 3. Notation", "# Installed"))
    # One notebook needs the widgets' scripts, and the other every stored study.
    out = tmp_path / "out/r{1}{seed}"
    words = "-m", "mechsynth", "reproduce", "03", "08", "--out", out
    python(*words, cwd=tmp_path, PYTHONPATH=str(site))
    assert "Installed" in (out / "index.html").read_text()
    assert list(out.parent.iterdir()) == [out] and (out / "03_notation.html").exists()


@pytest.mark.slow
def test_another_cpu_without_the_compilers_shortcuts_gives_the_same_bits(
    tmp_path, python, cache, capsys
):
    probe = (
        "from mechsynth import synthesize\n"
        "from mechsynth.paper import problems, recipes\n"
        "print(recipes.HYBRID.scaled(0.05).run().vector.tolist())\n"
        "print(recipes.run_steering(0.3, 0, 0.02).x.tolist())\n"
        "print([each.linkage for each in synthesize(problems.UNTIMED.task)])\n"
    )
    exec(probe, {})
    # Like the ordinary kernels, these are kept from one test run to the next.
    kernels = str(cache.mkdir("plain_kernels"))
    plain = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": kernels, "OMP_NUM_THREADS": "1"}
    # This is what a numba without the private parts would lead to.
    probe = f"import sys; sys.modules['mechsynth.search.jit.shortcuts'] = None\n{probe}"
    assert python("-c", probe, cwd=tmp_path, **plain) == capsys.readouterr().out
