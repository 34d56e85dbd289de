"""The exercises of the paper's notebooks: each has a folded solution, which checks itself."""

import ast
import re
import subprocess
import sys
from dataclasses import dataclass, replace

import nbconvert
import nbformat
import pytest

from mechsynth.paper.suite.catalogue import select_notebooks
from mechsynth.paper.suite.cells import EXERCISE, cell_html

PAPER = select_notebooks(["0", "appendix"])
each_notebook = pytest.mark.parametrize("path", PAPER, ids=lambda path: path.stem)
PYTHON = re.compile(r"(?s)```python\n(.*?)```")


@dataclass(frozen=True)
class Exercise:
    name: str
    question: str
    explanation: str
    code: str

    def run(self, names):
        """In a copy of the notebook's names, so that no solution can lean on another."""
        for given in PYTHON.findall(self.question):
            exec(compile(given, self.name, "exec"), dict(names))
        after = dict(names)
        exec(compile(self.code, self.name, "exec"), after)
        # A reader has no copy, and the next exercise must still work.
        replaced = [name for name in names if after[name] is not names[name]]
        assert not replaced, f"{self.name} replaces the notebook's {replaced}"

    @property
    def unchecked(self):
        """The numbers that the explanation brings in, and that the code does not have."""
        return numbers(self.explanation) - numbers(self.question) - numbers(self.code)


def numbers(text):
    """Without those of one digit, which are mostly the exponents and subscripts of formulas."""
    plain = re.sub(r"(?<=\d)[,_](?=\d{3})", "", text)
    return {float(each) for each in re.findall(r"\d+\.\d+(?:e-\d+)?|\d\d+", plain)}


def sources(path, kind):
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def exercises(path):
    found = []
    for source in sources(path, "markdown"):
        if re.search("### Exercise|<details|```python", source):
            name = f"{path.stem}_exercise_{len(found) + 1}"
            parts = EXERCISE.fullmatch(source)
            assert parts, f"{name} has no folded solution"
            explanation, code, _ = PYTHON.split(parts["solution"])
            found.append(Exercise(name, parts["question"], explanation, code))
    return found


def names_of(path):
    """What a reader has after running every cell with the default parameters."""
    names = {}
    for source in sources(path, "code"):
        exec(compile(source, path.name, "exec"), names)
    return names


@each_notebook
def test_there_are_three_exercises_of_mixed_kinds_with_solutions(path):
    kinds = set()
    for number, exercise in enumerate(exercises(path), 1):
        heading = rf"### Exercise {number}\. (Derive|Predict|Code|Break): .+\n\n"
        kinds.add(re.match(heading, exercise.question)[1])
        assert exercise.explanation.strip()
        assert any(isinstance(node, ast.Assert) for node in ast.walk(ast.parse(exercise.code)))
    assert len(PAPER) == 10 and len(kinds) >= 3
    assert "**Try" not in path.read_text("utf-8")


@each_notebook
def test_every_number_in_an_explanation_is_in_its_code(path):
    assert {each.name: each.unchecked for each in exercises(path) if each.unchecked} == {}


@pytest.mark.slow
@each_notebook
def test_every_solution_passes_its_checks(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = names_of(path)
    for exercise in exercises(path):
        exercise.run(names)


@pytest.mark.slow
def test_a_wrong_solution_fails(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path,) = select_notebooks(["03"])
    names, right = names_of(path), exercises(path)[0]
    right.run(names)
    for old, new in ("(3.2 + 3) ** 2", "(3.2 - 1) ** 2"), ("124.06", "124.6"):
        with pytest.raises(AssertionError):
            replace(right, code=right.code.replace(old, new)).run(names)
    with pytest.raises(AssertionError, match="replaces the notebook's"):
        replace(right, code=f"{right.code}psi = 0").run(names)
    with pytest.raises(AssertionError):  # the notebook has drifted away from the solution
        right.run(names | {"angles": lambda *lengths_and_psi: (lengths_and_psi[-1], None)})
    drifted = replace(right, explanation=right.explanation.replace("124.06", "124.6"))
    assert drifted.unchecked == {124.6}


def test_the_solutions_pass_ruff(root, tmp_path):
    alone, in_place = tmp_path / "alone", tmp_path / "in_place"
    alone.mkdir()
    in_place.mkdir()
    for path in PAPER:
        notebook = "\n\n".join(sources(path, "code"))
        for exercise in exercises(path):
            (alone / f"{exercise.name}.py").write_text(exercise.code, "utf-8")
            (in_place / f"{exercise.name}.py").write_text(f"{notebook}\n\n{exercise.code}", "utf-8")
    # Cells that are joined into one file have bare expressions, and imports in several places.
    for words in ["format", "--diff", alone], ["check", "--ignore", "B018,E402,I001", in_place]:
        ruff = [sys.executable, "-m", "ruff", *words, "--no-cache", "--config", "pyproject.toml"]
        done = subprocess.run(ruff, cwd=root, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stdout + done.stderr


def test_the_report_and_nbconvert_fold_each_solution():
    (path,) = select_notebooks(["03"])
    notebook = nbformat.read(path, 4)
    exported, _ = nbconvert.get_exporter("html")().from_notebook_node(notebook)
    for page in "".join(map(cell_html, notebook.cells)), exported:
        folds = re.findall(r"(?s)<details([^>]*)><summary>Solution</summary>(.*?)</details>", page)
        assert len(folds) == len(exercises(path))
        for attributes, inside in folds:
            assert "open" not in attributes and "<p>" in inside and "<pre" in inside
            assert "```" not in inside and "Exercise" not in inside


@pytest.mark.parametrize(
    "source",
    [
        "<img src=x>\n\n<details><summary>Solution</summary>\n\n<img src=x>\n\n</details>",
        "Why?\n\n<details><summary>Solution</summary>\n\n```python\n'<img>'\n```\n\n</details>",
        "Why?\n\n<details open><summary>Solution</summary>\n\nSo.\n\n</details>",
        "Why?\n\n<details><summary><img src=x></summary>\n\nSo.\n\n</details>",
        "Why?\n\n<details><summary>Solution</summary>\n\nIt never closes.",
    ],
)
def test_any_other_html_stays_text(source):
    html = cell_html(nbformat.v4.new_markdown_cell(source))
    assert "&lt;" in html and "<img" not in html and "<details open" not in html
    assert html.count("<details") == html.count("</details>")
