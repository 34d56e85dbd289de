"""A notebook's cells as HTML: formulas as MathML and mechanisms as SVG, with no script."""

import re
from collections.abc import Collection
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from mechsynth.paper.claims.claim import anchor
from mechsynth.text import escape

_CODE = HtmlFormatter(cssclass="code")
CODE_STYLE: str = _CODE.get_style_defs(".code")
_WIDGET = "application/vnd.jupyter.widget-view+json"
# "live" marks what only makes sense with a kernel, such as how to use a widget.
_LEFT_OUT = {"live", "injected-parameters", "papermill-error-cell-tag"}
_SOLUTION = "<summary>Solution</summary>"
# An exercise's cell ends with this fold, which is the only HTML that Markdown may contain.
EXERCISE = re.compile(
    rf"(?s)(?P<question>.*?)\n\n<details>{_SOLUTION}\n\n(?P<solution>.*)\n\n</details>\s*"
)


def _mathml(latex: str, options: dict[str, Any]) -> str:
    return str(convert(latex, display="block" if options["display_mode"] else "inline"))


def _fenced(code: str, language: str, _: str) -> str:
    """An empty result leaves the block to markdown-it."""
    if language != "python":
        return ""
    colored = highlight(code, PythonLexer(), HtmlFormatter(nowrap=True))
    return f'<pre class="code"><code>{colored}</code></pre>'


# Raw HTML in Markdown is off, so that text stays text.
_MARKDOWN = MarkdownIt("commonmark", {"html": False, "highlight": _fenced}).enable("table")
_MARKDOWN.use(dollarmath_plugin, renderer=_mathml, double_inline=True)
_MARKDOWN.use(anchors_plugin, min_level=2, max_level=3, slug_func=anchor)


def cell_html(cell: Any) -> str:
    if _LEFT_OUT & set(cell.metadata.get("tags", ())):
        return ""
    if cell.cell_type != "code":
        return _prose(cell.source)
    return _source(cell) + "".join(map(_output, cell.outputs))


def with_page_links(html: str, pages: Collection[str]) -> str:
    """A link to a notebook goes to its page, or becomes plain text if it has not been run."""

    def link(match: re.Match[str]) -> str:
        name, heading, text = match.groups("")
        return f'<a href="{name}.html{heading}">{text}</a>' if name in pages else text

    return re.sub(r'(?s)<a href="(\w+)\.ipynb(#[^"]*)?">(.*?)</a>', link, html)


def _prose(source: str) -> str:
    if not (exercise := EXERCISE.fullmatch(source)):
        return str(_MARKDOWN.render(source))
    question, solution = map(_MARKDOWN.render, exercise.groups())
    return f'{question}<details class="solution">{_SOLUTION}{solution}</details>'


def _source(cell: Any) -> str:
    """The method starts open and the plumbing folded. A cell that only writes prose is not code."""
    if cell.metadata.get("jupyter", {}).get("source_hidden"):
        return ""
    tags = cell.metadata.get("tags", ())
    is_method = "method" in tags or re.search("(?m)^def ", cell.source)
    name = "parameters" if "parameters" in tags else "code"
    code = highlight(cell.source, PythonLexer(), _CODE)
    return f"<details{' open' if is_method else ''}><summary>{name}</summary>{code}</details>"


def _output(output: Any) -> str:
    data = output.get("data", {})
    if "text/markdown" in data:
        return str(_MARKDOWN.render(data["text/markdown"]))
    text = escape(
        data.get("text/plain")
        or output.get("text")
        or f"{output.get('ename')}: {output.get('evalue')}"
    )
    if "image/svg+xml" in data:
        shown = data["image/svg+xml"]
    elif "image/png" in data:
        # With the focus, from a tap, a narrow screen shows it at full size.
        source = f"data:image/png;base64,{data['image/png'].strip()}"
        shown = f'<img tabindex="0" alt="{text}" src="{source}">'
    else:
        shown = data.get("text/html") or ("" if _WIDGET in data else f"<pre>{text}</pre>")
    return f'<div class="output">{shown}</div>'
