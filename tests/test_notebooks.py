"""What is committed agrees with itself. nbval then holds it to what the code gives."""

import json
import re
import subprocess
import sys

import jupytext
import nbformat
import pytest
from PIL import Image
from refresh import readme_scorecard, sources

from mechsynth.paper.claims.claim import Claim, claims_table
from mechsynth.paper.suite.catalogue import SOURCE, defaults, select_notebooks

NOTEBOOKS = select_notebooks([])
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def outputs(path):
    return [output for cell in nbformat.read(path, 4).cells for output in cell.get("outputs", [])]


def test_every_script_has_its_notebook():
    assert sorted(SOURCE.glob("*.py")) == [path.with_suffix(".py") for path in NOTEBOOKS]
    assert len(NOTEBOOKS) == 13


@each_notebook
def test_the_pair_is_in_sync(path):
    assert sources(nbformat.read(path, 4)) == sources(jupytext.read(path.with_suffix(".py")))


@each_notebook
def test_every_cell_ran_and_is_checked(path):
    notebook = nbformat.read(path, 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert {"seed", "budget", "output_dir"} <= set(defaults(path))
    assert not re.search("nbval.(ignore|skip)", path.read_text(), re.IGNORECASE)
    assert "widgets" not in notebook.metadata
    for output in outputs(path):
        assert output.output_type != "error" and output.get("name") != "stderr"
        if "image/png" in output.get("data", {}):
            assert re.search("(plotted data|motion) [0-9a-f]{12}", output.data["text/plain"])
        assert not re.search(r"/(home|tmp|Users)/", output.get("text") or output.data["text/plain"])


def test_figures_is_current(root):
    texts = [
        output.get("data", {}).get("text/plain", "")
        for path in NOTEBOOKS
        for output in outputs(path)
    ]
    figures = {text[1:].partition(",")[0]: text for text in texts if text.startswith("<figure_")}
    assert sorted(name[7] for name in figures) == list("1234567")
    assert {path.stem for path in root.glob("figures/figure_*")} == set(figures)
    for name, text in figures.items():
        with Image.open(root / f"figures/{name}.png") as image:
            assert image.info["Title"] == text
        assert text.encode() in (root / f"figures/{name}.pdf").read_bytes()


def test_the_readmes_animation_is_current(root, table_2, tmp_path):
    from mechsynth import save_animation

    fresh = save_animation(table_2, tmp_path / "hybrid.svg", title="The hybrid task")
    assert fresh.read_bytes() == (root / "figures/hybrid.svg").read_bytes()


def test_the_scorecard_and_the_readmes_rows_are_current(root):
    scorecard = json.loads((root / "docs/scorecard.json").read_text())
    assert readme_scorecard(scorecard) in (root / "README.md").read_text()
    shown = "".join(
        each.data.get("text/html", "") for each in outputs(SOURCE / "08_conclusions.ipynb")
    )
    stored = claims_table(Claim(**entry) for entry in scorecard)._repr_html_()
    assert re.findall("<tr><td.*", shown) == re.findall("<tr><td.*", stored)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("(4, 1.5, 3.5, 3), (1.5", "(4, 1.5, 3.5, 3.1), (1.5"),
        (
            "notation_figure())",
            "(f := notation_figure(), f.axes[0].lines[0].set_xdata([1.3, 6.1]))[0])",
        ),
        ("replace(linkage, branch=1)", "replace(linkage, branch=1, rcy=1.61)"),
    ],
    ids=["unchanged", "table value", "plotted data", "widget's design"],
)
def test_nbval_fails_on_drift(tmp_path, old, new):
    text = (SOURCE / "03_notation.ipynb").read_text()
    assert not old or text.count(old) == 1
    (tmp_path / "copy.ipynb").write_text(text.replace(old, new))
    words = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "copy.ipynb"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == bool(old), done.stdout
    assert not old or ("1 failed" in done.stdout and "Cell outputs differ" in done.stdout)
