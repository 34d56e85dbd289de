"""The HTML report: formulas as MathML and mechanisms as SVG, so it needs no network or kernel."""

import json
import re
from pathlib import Path
from typing import Any

import nbformat
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from mechsynth.files import write_atomically
from mechsynth.paper.claims.claim import Claim, claims_table, tally
from mechsynth.table import escape
from mechsynth.views.page import page

_CODE = HtmlFormatter(cssclass="code")
_WIDGET = "application/vnd.jupyter.widget-view+json"


def _mathml(latex: str, options: dict[str, Any]) -> str:
    return str(convert(latex, display="block" if options["display_mode"] else "inline"))


# Raw HTML in Markdown is off, so that text stays text.
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_MARKDOWN.use(dollarmath_plugin, renderer=_mathml, double_inline=True)


def write_report(out: Path) -> Path:
    """A page for every notebook that has been run into `out`, and the index."""
    notebooks = {
        path.stem: nbformat.read(path, 4) for path in sorted(out.glob("notebooks/*.ipynb"))
    }
    items = []
    for name, notebook in notebooks.items():
        title = _title(notebook) or name
        failed = notebook.metadata.get("papermill", {}).get("exception")
        navigation = (
            '<nav><a href="index.html">Scorecard and contents</a>'
            f'<a href="notebooks/{escape(name)}.ipynb">This notebook</a></nav>'
        )
        cells = "\n".join(_cell(cell, set(notebooks)) for cell in notebook.cells)
        write_atomically(
            out / f"{name}.html", page(title, navigation + cells, _CODE.get_style_defs(".code"))
        )
        link = f'<a href="{escape(name)}.html">{escape(title)}</a>'
        items.append(f"<li>{link}{' (failed)' if failed else ''}</li>")
    body = (
        "<h1>mechsynth report</h1><p>A reproduction of Peñuñuri, Peón-Escalante, Villanueva and "
        "Pech-Oy, <i>Optimum synthesis of mechanisms for single and hybrid tasks using "
        f"differential evolution</i>.</p><h2>Notebooks</h2><ul>{''.join(items)}</ul>"
        f"<h2>Scorecard</h2>{_scorecard(out / 'scorecard.json')}"
    )
    return write_atomically(out / "index.html", page("mechsynth report", body))


def _scorecard(path: Path) -> str:
    if not path.exists():
        return "<p>The scorecard is made by <code>08_conclusions</code>, which has not run.</p>"
    claims = [Claim(**entry) for entry in json.loads(path.read_bytes())]
    return f"<p>{tally(claims)}.</p>{claims_table(claims)._repr_html_()}"


def _title(notebook: Any) -> str:
    prose = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search(r"^# (.*)", "\n".join(prose), re.MULTILINE)
    return heading[1] if heading else ""


def _prose(markdown: str, pages: set[str]) -> str:
    def link(match: re.Match[str]) -> str:
        return f"[{match[1]}]({match[2]}.html)" if match[2] in pages else match[1]

    return str(_MARKDOWN.render(re.sub(r"\[([^\]]*)\]\((\w+)\.ipynb\)", link, markdown)))


def _cell(cell: Any, pages: set[str]) -> str:
    if cell.cell_type != "code":
        is_papermill_banner = "papermill-error-cell-tag" in cell.metadata.get("tags", ())
        return "" if is_papermill_banner else _prose(cell.source, pages)
    outputs = "".join(f'<div class="output">{_output(each, pages)}</div>' for each in cell.outputs)
    return str(highlight(cell.source, PythonLexer(), _CODE)) + outputs


def _output(output: Any, pages: set[str]) -> str:
    data = output.get("data", {})
    text = (
        data.get("text/plain")
        or output.get("text")
        or f"{output.get('ename')}: {output.get('evalue')}"
    )
    for kind in ("image/svg+xml", "text/html"):
        if kind in data:
            return str(data[kind])
    if "image/png" in data:
        return f'<img alt="{escape(text)}" src="data:image/png;base64,{data["image/png"].strip()}">'
    if "text/markdown" in data:
        return _prose(data["text/markdown"], pages)
    return "" if _WIDGET in data else f"<pre>{escape(text)}</pre>"
