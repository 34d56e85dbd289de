"""What all widgets share: their link to the browser, and pictures for when there is no kernel."""

import base64
import hashlib
import logging
import re
from pathlib import Path

import anywidget
import traitlets

from mechsynth.text import printable
from mechsynth.views.raster import still_png
from mechsynth.views.scene import Scene
from mechsynth.views.svg import animated_svg
from mechsynth_core.errors import InputError, NoDesignError

_IMPORT = re.compile(r'^import .* from "(.*)";\n', re.MULTILINE)


class Front(anywidget.AnyWidget):
    """Python's end of `link.js`. A message has an `event`, what is `given` with it, and an `id`."""

    # The id of the last message that was dealt with, which lets the browser send the next.
    handled = traitlets.Unicode().tag(sync=True)


def explained(error: Exception) -> str:
    """What to show in the widget. An error that is raised in a callback would vanish."""
    if isinstance(error, InputError | NoDesignError | OSError):
        return printable(str(error))
    logging.getLogger("mechsynth").debug("a widget failed", exc_info=error)
    return printable(f"this failed because of a fault in mechsynth: {error!r}")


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


def pictures_of(scene: Scene, text: str) -> dict[str, str]:
    """By MIME type. The text has a fingerprint of the motion, for nbval."""
    animation = animated_svg(scene)
    return {
        "text/plain": f"{text} [motion {hashlib.sha256(animation.encode()).hexdigest()[:12]}]",
        "image/svg+xml": animation,
        "image/png": base64.b64encode(still_png(scene)).decode(),
    }
