"""The HTML report: a front page, and a page for each notebook. It needs no network or kernel."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import nbformat

from mechsynth.files import write_atomically
from mechsynth.paper import printed, problems
from mechsynth.paper.claims.scorecard import Scorecard
from mechsynth.paper.claims.summary import findings
from mechsynth.paper.suite.cells import CODE_STYLE, cell_html, with_page_links
from mechsynth.text import escape
from mechsynth.views.linkage_scene import linkage_scene
from mechsynth.views.page import page
from mechsynth.views.svg import animated_svg

_STYLE = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
_WAYS_IN = {"01_introduction": "Start reading", "design_your_own": "Design your own"}
_CITATION = (
    "<p>The paper is: F. Peñuñuri, R. Peón-Escalante, C. Villanueva and D. Pech-Oy, “Synthesis of "
    "mechanisms for single and hybrid tasks using differential evolution”, <i>Mechanism and "
    "Machine Theory</i> 46(10), 1335–1349, 2011, doi:10.1016/j.mechmachtheory.2011.05.013. Our "
    "sections, tables and figures have the same numbers as in its preprint, whose title begins "
    "with “Optimum synthesis”.</p>"
)


def write_report(out: Path) -> Path:
    """A page for every notebook that has been run into `out`, and the index."""
    notebooks = {
        path.stem: nbformat.read(path, 4) for path in sorted(out.glob("notebooks/*.ipynb"))
    }
    titles = {name: _title(notebook) or name for name, notebook in notebooks.items()}
    for name, notebook in notebooks.items():
        navigation = (
            '<nav><a href="index.html">Verdict and contents</a>'
            f'<a href="notebooks/{escape(name)}.ipynb">Notebook, to run in JupyterLab</a></nav>'
        )
        cells = "\n".join(map(cell_html, notebook.cells))
        body = navigation + with_page_links(cells, notebooks) + _parameters(notebook)
        write_atomically(out / f"{name}.html", page(titles[name], body, _STYLE + CODE_STYLE))
    contents = "".join(
        f'<li><a href="{escape(name)}.html">{escape(titles[name])}</a>'
        f"{' (failed)' if notebook.metadata.get('papermill', {}).get('exception') else ''}</li>"
        for name, notebook in notebooks.items()
    )
    scorecard = _read_scorecard(out / "scorecard.json")
    body = (
        f"{_front(scorecard, [name for name in _WAYS_IN if name in notebooks])}"
        f'<h2 id="contents">Contents</h2><ul class="contents">{contents}</ul>{_rows(scorecard)}'
    )
    index = page("mechsynth report", with_page_links(body, notebooks), _STYLE)
    return write_atomically(out / "index.html", index)


def _front(scorecard: Scorecard | None, ways_in: list[str]) -> str:
    scene = linkage_scene(problems.HYBRID.design(printed.TABLE_2))
    scene = replace(scene, captions=[""] * len(scene.captions))
    verdict = "<p>To see the verdict, run <code>08_conclusions</code> into this folder.</p>"
    if scorecard and (found := findings(scorecard.claims)):
        verdict = f"<ol>{''.join(f'<li>{escape(headline)}</li>' for headline, _ in found)}</ol>"
    links = {f"{name}.html": _WAYS_IN[name] for name in ways_in} or {"#contents": "Contents"}
    if scorecard:
        links["#scorecard"] = "Scorecard"
    buttons = "".join(f'<a href="{target}">{text}</a>' for target, text in links.items())
    return (
        '<header class="front"><h1>Does the paper hold?</h1><p>Peñuñuri et al. (2011) design '
        "linkages with a random search, differential evolution (DE). We repeated their work.</p>"
        f"<figure>{animated_svg(scene)}<figcaption>Their first design, and its targets in red."
        f'</figcaption></figure><div class="verdict">{verdict}</div><nav>{buttons}</nav></header>'
        f"{_CITATION}"
    )


def _rows(scorecard: Scorecard | None) -> str:
    if not scorecard:
        return ""
    found = findings(scorecard.claims)
    summary = "".join(f"<p><b>{escape(head)}</b> {escape(text)}</p>" for head, text in found)
    return (
        f'<h2 id="scorecard">Scorecard</h2>{summary}<p>In all, we checked '
        f"{escape(scorecard.tally)}. Each claim below links to its evidence. <i>fob</i> is the "
        "paper's measure of error, and Cr is the crossover rate. The conclusions explain "
        f'<a href="08_conclusions.ipynb#The-rules">the verdicts</a>.</p>{scorecard._repr_html_()}'
    )


def _read_scorecard(path: Path) -> Scorecard | None:
    try:
        return Scorecard.from_json(path.read_bytes())
    except (FileNotFoundError, ValueError, TypeError, KeyError, AttributeError):
        return None  # the front page then says how to make one


def _parameters(notebook: Any) -> str:
    """What was set from outside, in place of the cell that papermill injects."""
    given = notebook.metadata.get("papermill", {}).get("parameters", {})
    changes = ", ".join(f"{name} = {given[name]}" for name in given if name != "output_dir")
    return f"<footer>This page was run with {escape(changes)}.</footer>" if changes else ""


def _title(notebook: Any) -> str:
    prose = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search(r"^# (.*)", "\n".join(prose), re.MULTILINE)
    return heading[1] if heading else ""
