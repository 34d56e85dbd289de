"""How notebooks show and save their results."""

import hashlib
import io
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from IPython.display import Markdown
from matplotlib.figure import Figure
from matplotlib.text import Annotation

from mechsynth.files import write_atomically
from mechsynth.table import Table
from mechsynth.views.plots.style import styled

# It remarks on the date in one of matplotlib's own fonts whenever a PDF is saved.
logging.getLogger("fontTools.ttLib.tables._h_e_a_d").setLevel(logging.ERROR)


class Picture:
    """A figure as a notebook's output. nbval ignores pixels, so its text fingerprints the data."""

    def __init__(self, figure: Figure, name: str = "figure") -> None:
        self.figure, self.name = figure, name
        self.fingerprint = fingerprint(figure)

    def __repr__(self) -> str:
        return f"<{self.name}, plotted data {self.fingerprint}>"

    def _repr_png_(self) -> bytes:
        return self.rendered("png", dpi=110)

    @styled
    def rendered(self, kind: str, dpi: int = 300) -> bytes:
        # No date or version, so that the same figure gives the same file.
        blank = {
            "png": {"Software": None},
            "pdf": dict.fromkeys(("Creator", "Producer", "CreationDate")),
        }
        metadata = {"Title": repr(self), **blank[kind]}
        stream = io.BytesIO()
        self.figure.savefig(stream, format=kind, dpi=dpi, metadata=metadata)
        return stream.getvalue()


class Outputs:
    """Saves a notebook's figures and tables under one folder, and returns them to be shown."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)

    def figure(self, name: str, figure: Figure) -> Picture:
        picture = Picture(figure, name)
        for kind in ("png", "pdf"):
            write_atomically(self.folder / "figures" / f"{name}.{kind}", picture.rendered(kind))
        return picture

    def table(self, name: str, table: Table) -> Table:
        self.text(f"tables/{name}.csv", table.to_csv())
        return table

    def text(self, name: str, content: str) -> None:
        write_atomically(self.folder / name, content)


def say(text: str) -> Markdown:
    """Prose with computed numbers in it."""
    return Markdown(text)


def fingerprint(figure: Figure) -> str:
    """A hash of everything plotted and written, blind to the last bits, which differ by CPU."""
    digest = hashlib.sha256()
    for item in _contents(figure):
        if isinstance(item, str):
            digest.update(item.encode())
            continue
        values = np.nan_to_num(np.asarray(item, dtype=float), nan=0, posinf=0, neginf=0)
        scale = np.abs(values).max(initial=1e-9)
        # About four digits of each value, down to a millionth of the largest, which is hashed too.
        # The odd offset keeps round numbers away from the steps.
        steps = np.append(np.arcsinh(values * (1e6 / scale)), np.log(scale)) * 1e4 + 0.381966
        digest.update(np.floor(steps).astype("<i8").tobytes())
    return digest.hexdigest()[:12]


def _contents(figure: Figure) -> Iterator[Any]:
    for axes in figure.axes:
        yield from (axes.get_title(), axes.get_xlabel(), axes.get_ylabel(), axes.get_yscale())
        yield from axes.get_legend_handles_labels()[1]
        for line in axes.lines:
            yield from np.asarray(line.get_xydata()).T
        for patch in axes.patches:
            yield patch.get_patch_transform().transform(patch.get_path().vertices)
        for collection in axes.collections:
            yield collection.get_offsets()
            yield from (path.vertices for path in collection.get_paths())
        for image in axes.images:
            yield image.get_array()
        for text in axes.texts:
            yield text.get_text()
            yield [*text.get_position(), *(text.xy if isinstance(text, Annotation) else ())]
