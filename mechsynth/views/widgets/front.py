"""What every widget gives the browser: its script, and pictures for when there is no kernel."""

import base64
import hashlib
import re
from pathlib import Path

from mechsynth.views.raster import still_png
from mechsynth.views.scene import Scene
from mechsynth.views.svg import animated_svg

_IMPORT = re.compile(r'^import .* from "(.*)";\n', re.MULTILINE)


def script(main: Path) -> str:
    """A module with all that it imports, as the one text that anywidget takes.

    Given a path in a checkout, anywidget would start watching the file.
    """
    texts = dict[Path, str]()

    def add(path: Path) -> None:
        text = path.read_text(encoding="utf-8")
        for name in _IMPORT.findall(text):
            add((path.parent / name).resolve())
        texts.setdefault(path, _IMPORT.sub("", text))

    add(main)
    return "\n".join(texts.values())


def styles(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def pictures_of(scene: Scene, text: str) -> dict[str, str]:
    """By MIME type. The text has a fingerprint of the motion, for nbval."""
    animation = animated_svg(scene)
    return {
        "text/plain": f"{text} [motion {hashlib.sha256(animation.encode()).hexdigest()[:12]}]",
        "image/svg+xml": animation,
        "image/png": base64.b64encode(still_png(scene)).decode(),
    }
