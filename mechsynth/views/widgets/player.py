"""A scene with play, pause and scrub. The other widgets build on it."""

import cmath
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

from mechsynth.text import escape, printable
from mechsynth.views import svg
from mechsynth.views.scene import Scene
from mechsynth.views.widgets.front import Front, explained, pictures_of, script
from mechsynth_core.compiled import Complexes


class Canvas(Front):
    _esm = script(Path(__file__).with_name("canvas.js"))
    _css = Path(__file__).with_name("canvas.css").read_text(encoding="utf-8")
    scene: Any = traitlets.Dict().tag(sync=True)
    frame = traitlets.Int().tag(sync=True)
    playing = traitlets.Bool().tag(sync=True)


class Player(widgets.VBox):
    """Plays in the browser alone, so it keeps moving while the kernel is busy."""

    _help = "Space plays and pauses. The arrow keys step."
    _room = 0.0  # around the scene, for a user to drag into

    def __init__(self, scene: Scene, *controls: widgets.Widget, name: str = "position") -> None:
        last = len(scene.captions) - 1
        self._canvas = Canvas(frame=scene.poster)
        self._status = widgets.HTML()
        self._canvas.on_msg(self._receive)
        self._view = svg.View.fit(scene, room=self._room)
        self._draw(scene)
        # Play gives the buttons, but the canvas keeps the time: each of Play's own ticks would be
        # a message to the kernel, and those cost a third of the frames.
        play = widgets.Play(scene.poster, max=last, interval=10**9, repeat=True, show_repeat=False)
        scrub = widgets.IntSlider(scene.poster, max=last, description=name, readout=False)
        scrub.layout.flex = "1"
        self._links = [
            widgets.jslink((play, "value"), (scrub, "value")),
            widgets.jslink((play, "value"), (self._canvas, "frame")),
            widgets.jslink((play, "playing"), (self._canvas, "playing")),
        ]
        hint = widgets.HTML(f'<small style="line-height:1.4;display:block">{self._help}</small>')
        children = [self._canvas, widgets.HBox([play, scrub]), self._status, *controls, hint]
        super().__init__(children, layout={"max_width": f"{svg.WIDTH + 8}px"})

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The live widget, and pictures for whoever reads the notebook without a kernel."""
        return {**super()._repr_mimebundle_(**options), **pictures_of(self._scene, repr(self))}

    def _draw(self, scene: Scene, *, refit: bool = False) -> None:
        if refit:
            self._view = svg.View.fit(scene, room=self._room, height=self._view.height)
        self._scene = scene
        view = self._view
        self._canvas.scene = {
            "width": svg.WIDTH,
            "height": view.height,
            "help": self._help,
            "rate": scene.frames_per_second,
            "captions": list(scene.captions),
            "texts": [text | {"text": printable(text["text"])} for text in svg.texts(scene, view)],
            "shapes": [
                {"css": svg.themed_css(shape.style), "frames": svg.path_data(shape, view)}
                for shape in scene.shapes
            ],
            "handles": [
                {"name": printable(name), "frames": self._pixels(points)}
                for name, points in scene.handles.items()
            ],
        }

    def _pixels(self, points: Complexes) -> list[list[float] | None]:
        pixels = np.round(self._view.pixels(points), 1).tolist()
        return [None if cmath.isnan(z) else [z.real, z.imag] for z in pixels]

    def _say(self, text: str, warning: str = "") -> None:
        alert = f' <b style="color:var(--jp-error-color1,#c00)">{escape(warning)}</b>'
        self._status.value = (
            '<div role="status" class="tex2jax_ignore mathjax_ignore" style="line-height:1.5;'
            f'min-height:3em">{escape(text)}{alert if warning else ""}</div>'
        )

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._say("", f"{explained(error).removesuffix('.')}.")

    def _receive(self, _: object, message: dict[str, Any], __: object) -> None:
        with self._reporting():
            self._handle(message["event"], **message["given"])
        self._canvas.handled = message["id"]

    def _handle(self, event: str, handle: str, x: float, y: float, frame: int) -> None:
        name = {printable(name): name for name in self._scene.handles}.get(handle)
        if name and event == "nudge":
            point = self._scene.handles[name][frame] + complex(x, -y) / self._view.scale
            for step in ("grab", "move", "drop"):
                self._on_pointer(step, name, point, frame)
        elif name:
            self._on_pointer(event, name, self._view.point(x, y), frame)

    def _on_pointer(self, event: str, handle: str, point: complex, frame: int) -> None:
        """Respond to a grab, move or drop of a handle."""
