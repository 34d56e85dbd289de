"""A table that shows itself as text in a terminal, as HTML in a notebook, and as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

import numpy as np

from mechsynth.text import escape, printable

_NUMBER = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?", re.IGNORECASE)


class Table:
    """Every row is shown, and every number is rounded once, so a check sees what a reader does."""

    def __init__(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[object]],
        title: str = "",
        digits: int = 5,
    ) -> None:
        self.header, self.title = list(header), title
        self.rows = [[_text(cell, digits) for cell in row] for row in rows]

    def __repr__(self) -> str:
        lines = [list(map(_one_line, line)) for line in [self.header, *self.rows]]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        text = ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
        return "\n".join([_one_line(self.title), *text]).strip("\n")

    def _repr_html_(self) -> str:
        def line(tag: str, cells: list[str]) -> str:
            inner = (f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells)
            return f"<tr>{''.join(inner)}</tr>\n"

        title = f"<p><b>{escape(self.title)}</b></p>" if self.title else ""
        body = "".join(line("td", row) for row in self.rows)
        # The classes keep MathJax from reading a dollar sign in a cell as a formula.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore">{title}<table style="margin-left:0">'
            f"<thead>{line('th', self.header)}</thead><tbody>{body}</tbody></table></div>"
        )

    def to_csv(self) -> str:
        stream = io.StringIO()
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerows([_inert(cell) for cell in row] for row in [self.header, *self.rows])
        return stream.getvalue()


def _text(cell: object, digits: int) -> str:
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return "" if np.isnan(cell) else f"{cell + 0.0:.{digits}g}"
    return "" if cell is None else str(cell)


def _one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n")


def starts_like_a_formula(text: str) -> bool:
    """A spreadsheet would run such text, unless an apostrophe stands before it."""
    return text.lstrip().startswith(("=", "+", "-", "@"))


def _inert(cell: str) -> str:
    formula = starts_like_a_formula(cell) and not _NUMBER.fullmatch(cell)
    return printable(f"'{cell}" if formula else cell)
