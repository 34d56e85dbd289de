"""What is committed agrees with itself. nbval then holds it to what the code gives."""

import ast
import re
import subprocess
import sys
import tomllib
from functools import cache

import jupytext
import nbconvert
import nbformat
import pytest
import yaml
from PIL import Image
from refresh import readme_scorecard, sources

import mechsynth
from mechsynth import Scorecard, Study
from mechsynth.paper.claims.claim import anchor
from mechsynth.paper.suite.catalogue import SOURCE, defaults, select_notebooks
from mechsynth.paper.suite.report import write_report

NOTEBOOKS = select_notebooks([])
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@cache
def cells_of(path):
    return nbformat.read(path, 4).cells


@pytest.fixture(scope="module")
def scorecard():
    return Scorecard.compute()


def only_writes_prose(cell):
    return cell.cell_type == "code" and "say(" in cell.source


def outputs(path):
    return [output for cell in cells_of(path) for output in cell.get("outputs", [])]


def test_every_script_has_its_notebook():
    assert sorted(SOURCE.glob("*.py")) == [path.with_suffix(".py") for path in NOTEBOOKS]
    assert len(NOTEBOOKS) == 17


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


def test_the_scorecard_and_the_readmes_verdict_are_current(root, scorecard):
    assert scorecard.to_json() == (root / "docs/scorecard.json").read_text()
    assert readme_scorecard(scorecard) in (root / "README.md").read_text()


@each_notebook
def test_every_picture_and_table_is_followed_by_a_sentence(path):
    cells = [cell for cell in cells_of(path) if "live" not in cell.metadata.get("tags", ())]
    for cell, following in zip(cells, [*cells[1:], None], strict=True):
        shown = {kind for output in cell.get("outputs", ()) for kind in output.get("data", ())}
        if shown & {"image/png", "text/html"}:
            is_prose = following.cell_type == "markdown" and not following.source.startswith("#")
            assert is_prose or "say(" in following.source, cell.source
        # A cell either only writes prose and is hidden, or is code that a reader can see.
        hidden = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert hidden == only_writes_prose(cell) == (shown == {"text/markdown", "text/plain"})
        assert hidden == cell.metadata.get("transient", {}).get("remove_source", False)


@each_notebook
def test_it_opens_with_what_the_reader_will_learn(path):
    opening = "After this notebook you will be able to"
    if path not in select_notebooks(["0", "appendix"]):
        opening += "|In this notebook you will learn"
    assert re.match(rf"# .*\n\n({opening}):\n\n- ", cells_of(path)[0].source)


def test_the_introduction_names_the_parts_before_any_symbol():
    cells = cells_of(NOTEBOOKS[0])
    first = next(k for k, cell in enumerate(cells) if cell.cell_type == "code")
    (output,) = cells[first].outputs
    animation = output.data["image/svg+xml"]
    assert "<animate " in animation and "image/png" in output.data
    _, *labels = reversed(re.findall("<text .*?>(.*?)</text>", animation))  # the title is last
    assert set(labels) == {"ground", "crank", "coupler", "rocker", "tracing point", "fixed pivot"}
    explained = "".join(cell.source for cell in cells[: first + 2])
    assert all(f"**{label}" in explained for label in labels)
    assert not re.search(r"[$=α-ω]|\b(fob|r\d|psi|seed|budget)\b", explained)


def test_the_citations_agree(root, tmp_path):
    citation = yaml.safe_load((root / "CITATION.cff").read_bytes())
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    assert [citation[key] for key in ("title", "version", "license")] == [
        project[key] for key in ("name", "version", "license")
    ]
    (paper,) = citation["references"]
    parts = [f"{author['given-names']} {author['family-names']}" for author in paper["authors"]]
    parts += [paper["title"], paper["journal"]]
    parts += ["{volume}({issue}), {start}–{end}, {year}, doi:{doi}".format(**paper)]
    introduction = " ".join(cell.source for cell in cells_of(NOTEBOOKS[0]))
    for text in introduction, write_report(tmp_path).read_text("utf-8"):
        assert [part for part in parts if part not in " ".join(text.split())] == []


@pytest.mark.parametrize("form", ["html", "markdown"])
def test_an_export_shows_each_result_once(form):
    notebook = nbformat.read(SOURCE / "03_notation.ipynb", 4)
    document, _ = nbconvert.get_exporter(form)().from_notebook_node(notebook)
    assert document.count("The two versions agree on") == 1  # a `say`
    assert document.count("non-Grashof</td>") == document.count("0.00971") == 1  # two tables
    assert "plotted data" not in document and "[motion " not in document  # a picture's fallback
    assert "paper_fc" in document


def test_a_script_without_the_prose_cells_still_has_every_name(tmp_path):
    """nbconvert leaves those cells out of a script too."""
    for path in NOTEBOOKS:
        code = [cell for cell in cells_of(path) if cell.cell_type == "code"]
        kept = (cell.source for cell in code if not only_writes_prose(cell))
        (tmp_path / f"{path.stem}.py").write_text("\n".join(kept), "utf-8")
    words = [sys.executable, "-m", "ruff", "check", "--no-cache", "--select", "F821", tmp_path]
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@each_notebook
def test_only_documented_names_are_used(path, root):
    documented = (root / "docs/python.md").read_text()
    code = "\n".join(cell.source for cell in cells_of(path) if cell.cell_type == "code")
    prose = "\n".join(cell.source for cell in cells_of(path) if cell.cell_type == "markdown")
    code = "\n".join([code, *re.findall(r"(?s)```python\n(.*?)```", prose)])
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("mechsynth"):
            assert node.module == "mechsynth"
            assert {each.name for each in node.names} <= set(mechsynth.__all__)
    for module, name in re.findall(r"\b(figures|problems|recipes|remarks|tables)\.(\w+)", code):
        # A module's row of the table may go on in rows whose first cell is empty.
        rows = re.search(rf"(?m)^\| `{module}` \|.*(\n\| \|.*)*", documented)[0]
        assert f"`{name}`" in rows, f"{module}.{name}"


@pytest.mark.parametrize(
    "term",
    ["crank-rocker", "change-point", "DE/rand/1/bin", "sound", "second stage", "elitist", "fob"],
)
def test_a_term_is_defined_where_a_reader_first_meets_it(term):
    prose = (
        cell.source if cell.cell_type == "markdown" else str(cell.outputs)
        for path in NOTEBOOKS
        for cell in cells_of(path)
    )
    spelt = term.replace(" ", r"\s+")
    first = next(text for text in prose if re.search(rf"(?<![\w+/]){spelt}(?![\w+/])", text))
    assert re.search(rf"\*\*{spelt}\*\*", first)


def test_every_link_leads_to_its_heading(scorecard):
    headings = {
        path.name: {
            anchor(heading)
            for cell in cells_of(path)
            for heading in re.findall(r"(?m)^##+ (.*)", cell.source)
        }
        for path in NOTEBOOKS
    }
    text = "".join(path.with_suffix(".py").read_text() for path in NOTEBOOKS)
    links = re.findall(r"\]\((\w+\.ipynb[^)]*)\)", text)
    for link in links + [claim.evidence for claim in scorecard]:
        name, _, heading = link.partition("#")
        assert heading in headings[name] | {""}, link


def test_the_code_on_the_page_agrees_with_the_compiled_code():
    def said(prefix):
        (path,) = select_notebooks([prefix])
        data = [output.get("data", {}) for output in outputs(path)]
        return [each.get("text/markdown") or each.get("text/plain", "") for each in data]

    assert any("finds no difference" in text for text in said("02"))
    assert [said(prefix).count("True") for prefix in ("03", "04", "05")] == [1, 1, 2]
    for prefix in ("03", "07"):
        assert re.search(r"versions agree on ([\d,]+) of \1 vectors", "".join(said(prefix)))
    # The searches on the page are the ones whose 30 seeds are scored.
    for prefix, problem in ("04", "hybrid"), ("05", "timed"), ("06", "untimed"):
        runs = re.findall(r"(?m)^(0\.[39]) +(\d) +[\d,+ ]+ (0\.\d+) ", "\n".join(said(prefix)))
        assert len(runs) == 6
        for rate, seed, fob in runs:
            stored = Study("crossover").one(problem, "paper", float(rate)).column("fob")
            assert float(fob) == pytest.approx(stored[int(seed)], rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", [path for path in NOTEBOOKS if "**Try" in path.read_text()], ids=lambda path: path.stem
)
def test_the_suggestions_run_as_written(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    # The exercises need the notebook's names, but not what its cells show: nbval checks that.
    for cell in cells_of(path):
        if cell.cell_type == "code" and not only_writes_prose(cell):
            steps = [step for step in ast.parse(cell.source).body if not isinstance(step, ast.Expr)]
            exec(compile(ast.Module(steps, []), path.name, "exec"), names)
            names["budget"] = 0.002
    prose = "\n".join(cell.source for cell in cells_of(path) if cell.cell_type == "markdown")
    exercises = re.findall(r"```python\n(.*?)```", prose, re.DOTALL)
    assert len(exercises) == prose.count("**Try") > 0
    for exercise in exercises:
        *steps, shown = exercise.splitlines()
        exec("\n".join(steps), names)
        assert repr(eval(shown, names))


@pytest.mark.slow
def test_nbval_fails_on_drift_in_exactly_the_cells_that_drifted(tmp_path):
    moved = "(f := figures.notation_figure(), f.axes[0].lines[0].set_xdata([1.3, 6.1]))[0]"
    drifts = {
        "figures.notation_figure()": moved,  # plotted data
        "(4, 1.5, 3.5, 3), (1.5": "(4, 1.5, 3.5, 3.1), (1.5",  # a table's value
        "replace(linkage, branch=1)": "replace(linkage, branch=1, rcy=1.61)",  # a widget's design
        "{agree.sum():,}": "{agree.sum() - 1:,}",  # a number in a sentence
    }
    notebook = nbformat.read(SOURCE / "03_notation.ipynb", 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    drifted = set()
    for old, new in drifts.items():
        (number,) = (k for k, cell in enumerate(code) if old in cell.source)
        code[number].source = code[number].source.replace(old, new)
        drifted.add(number)
    nbformat.write(notebook, tmp_path / "copy.ipynb")
    words = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "copy.ipynb"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    failed = re.findall(r"Cell (\d+): Cell outputs differ", done.stdout)
    assert done.returncode == 1 and set(map(int, failed)) == drifted, done.stdout
    assert f"4 failed, {len(code) - 4} passed" in done.stdout
