"""Run the notebooks and store their outputs, the figures and the README's verdict.

Usage: python tools/refresh.py [NOTEBOOK...]
"""

import hashlib
import json
import re
import shutil
import sys
import tempfile
import textwrap
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from mechsynth import Scorecard
from mechsynth.cli import main
from mechsynth.paper.claims.summary import findings
from mechsynth.paper.suite.catalogue import select_notebooks

ROOT = Path(__file__).parents[1]
WIDGET = "application/vnd.jupyter.widget-view+json"


def sources(notebook: NotebookNode) -> list[tuple[str, str, list[str]]]:
    return [(cell.cell_type, cell.source, cell.metadata.get("tags", [])) for cell in notebook.cells]


def digest(notebook: NotebookNode) -> str:
    return hashlib.sha256(json.dumps(sources(notebook)).encode()).hexdigest()[:16]


def from_script(script: Path) -> NotebookNode:
    notebook = jupytext.read(script)
    notebook.metadata.jupytext = {"formats": "ipynb,py:percent"}
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    return notebook


def store(notebook: NotebookNode, script: Path) -> None:
    notebook.metadata.mechsynth = {"paired_sources": digest(notebook)}
    nbformat.write(notebook, script.with_suffix(".ipynb"))
    script.touch()  # JupyterLab refuses a pair whose notebook is newer than its script


def paired(script: Path) -> NotebookNode:
    return nbformat.read(script.with_suffix(".ipynb"), 4)


def edited_side(script: Path) -> str | None:
    """Which file of a pair differs from what both held when they were last stored, if they differ.

    File times cannot tell: a checkout, a copy or a formatter changes them.
    """
    if not script.with_suffix(".ipynb").exists():
        return "script"
    notebook = paired(script)
    if digest(notebook) == (written := digest(from_script(script))):
        return None
    last = notebook.metadata.get("mechsynth", {}).get("paired_sources")
    return {digest(notebook): "script", written: "notebook"}.get(last, "both")


def update_pairs() -> None:
    """Carry each edit to the other file of its pair. On a conflict, change nothing at all."""
    sides = {script: edited_side(script) for script in sorted((ROOT / "notebooks").glob("*.py"))}
    if conflicts := [script.stem for script, side in sides.items() if side == "both"]:
        sys.exit(
            f"both the .py and the .ipynb were edited: {', '.join(conflicts)}. "
            "`jupytext --diff` on the two shows how. Merge into the .py, and delete the .ipynb."
        )
    for script, side in sides.items():
        if side == "notebook":
            text = jupytext.writes(paired(script), fmt="py:percent")
            script.write_text(re.sub(r"# +jupytext_version: .*\n", "", text, count=1), "utf-8")
        store(from_script(script) if side == "script" else paired(script), script)


def keep_outputs(executed: Path) -> None:
    script = ROOT / "notebooks" / executed.with_suffix(".py").name
    notebook = from_script(script)
    run = nbformat.read(executed, 4)
    run.cells = [
        cell for cell in run.cells if "injected-parameters" not in cell.metadata.get("tags", [])
    ]
    if not sources(run) == sources(notebook) == sources(paired(script)):
        sys.exit(f"{script.stem} was edited while it ran, and is left as it is: refresh it again")
    ran = [cell for cell in run.cells if cell.cell_type == "code"]
    code = (cell for cell in notebook.cells if cell.cell_type == "code")
    for count, (cell, result) in enumerate(zip(code, ran, strict=True), 1):
        cell.execution_count, cell.outputs = count, result.outputs
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
            # Without its kernel a widget is an error message. Its pictures show instead.
            output.get("data", {}).pop(WIDGET, None)
    store(notebook, script)


def readme_scorecard(scorecard: Scorecard) -> str:
    items = (
        textwrap.fill(f"{number}. **{headline}** {text}", 100, subsequent_indent="   ")
        for number, (headline, text) in enumerate(findings(scorecard.claims), 1)
    )
    count = f"The [scorecard](docs/scorecard.json) lists {scorecard.tally}."
    return "\n".join([*items, "", textwrap.fill(count, 100)])


def refresh(names: list[str]) -> int:
    update_pairs()
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder)
        if status := main(["reproduce", *names, "--out", folder]):
            return status
        for notebook in select_notebooks(names):
            keep_outputs(out / "notebooks" / notebook.name)
        for figure in [*out.glob("figures/*"), *out.glob("animations/*.svg")]:
            shutil.copy(figure, ROOT / "figures")
        if (scorecard := out / "scorecard.json").exists():
            shutil.copy(scorecard, ROOT / "docs")
            readme = ROOT / "README.md"
            rows = readme_scorecard(Scorecard.from_json(scorecard.read_bytes()))
            between = r"(?s)(?<=<!-- scorecard -->\n).*(?=\n<!-- /scorecard -->)"
            readme.write_text(re.sub(between, rows, readme.read_text("utf-8")), "utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(refresh(sys.argv[1:]))
