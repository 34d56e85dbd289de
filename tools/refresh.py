"""Run the notebooks and store their outputs, the figures and the README's scorecard rows.

Usage: python tools/refresh.py [NOTEBOOK...]
"""

import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

import jupytext
import nbformat
import numpy as np
from nbformat import NotebookNode

from mechsynth_core.cli import main
from mechsynth_core.paper.scorecard import Claim, tally
from mechsynth_core.suite.catalogue import select_notebooks

ROOT = Path(__file__).parents[1]
WIDGET = "application/vnd.jupyter.widget-view+json"
HEADLINES = (
    "fob of Table 2",
    "Hybrid task, DE with Cr = 0.3",
    "Hybrid task, DE with Cr = 0.9",
    "fob of Table 5",
    "Timed path, DE with Cr = 0.9",
    "fob of Table 6",
    "Untimed path, DE with Cr = 0.9",
    "fob of Table 7",
    "Steering, DE inside the stated bounds",
    "Cr = 0.3 is best (hybrid)",
)


def sources(notebook: NotebookNode) -> list[tuple[str, str, list[str]]]:
    return [(cell.cell_type, cell.source, cell.metadata.get("tags", [])) for cell in notebook.cells]


def from_script(script: Path) -> NotebookNode:
    notebook = jupytext.read(script)
    notebook.metadata.jupytext = {"formats": "ipynb,py:percent"}
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        cell.metadata.pop("lines_to_next_cell", None)
    return notebook


def store(notebook: NotebookNode, script: Path) -> None:
    nbformat.write(notebook, script.with_suffix(".ipynb"))
    script.touch()  # JupyterLab refuses a pair whose notebook is newer than its script


def update_pairs() -> None:
    """Carry edits from the scripts to the notebooks. An edit made only in a notebook is kept."""
    for script in sorted((ROOT / "notebooks").glob("*.py")):
        notebook, fresh = script.with_suffix(".ipynb"), from_script(script)
        if notebook.exists():
            if sources(nbformat.read(notebook, 4)) == sources(fresh):
                continue
            if notebook.stat().st_mtime > script.stat().st_mtime:
                sys.exit(
                    f"{notebook.name} has edits that {script.name} lacks: run jupytext --sync on it"
                )
        store(fresh, script)


def keep_outputs(executed: Path) -> None:
    script = ROOT / "notebooks" / executed.with_suffix(".py").name
    notebook = from_script(script)
    ran = [
        cell
        for cell in nbformat.read(executed, 4).cells
        if cell.cell_type == "code" and "injected-parameters" not in cell.metadata.tags
    ]
    code = (cell for cell in notebook.cells if cell.cell_type == "code")
    for count, (cell, result) in enumerate(zip(code, ran, strict=True), 1):
        cell.execution_count, cell.outputs = count, result.outputs
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
            # Without its kernel a widget is an error message. Its pictures show instead.
            output.get("data", {}).pop(WIDGET, None)
    store(notebook, script)


def scientific(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return np.format_float_scientific(value, 3, trim="-", exp_digits=1)


def readme_scorecard(scorecard: list[dict]) -> str:
    claims = {entry["claim"]: Claim(**entry) for entry in scorecard}
    lines = ["| claim | printed | recomputed | status |", "|---|---|---|---|"]
    for claim in map(claims.get, HEADLINES):
        values = scientific(claim.printed), scientific(claim.recomputed)
        lines.append(f"| {claim.claim} | {' | '.join(values)} | {claim.status} |")
    return "\n".join(
        [*lines, "", f"The [whole scorecard](docs/scorecard.json) has {tally(claims.values())}."]
    )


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
            readme, rows = ROOT / "README.md", readme_scorecard(json.loads(scorecard.read_bytes()))
            between = r"(?s)(?<=<!-- scorecard -->\n).*(?=\n<!-- /scorecard -->)"
            readme.write_text(re.sub(between, rows, readme.read_text("utf-8")), "utf-8")
    return 0


if __name__ == "__main__":
    (ROOT / "figures").mkdir(exist_ok=True)
    sys.exit(refresh(sys.argv[1:]))
