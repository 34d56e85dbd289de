"""Scenes as SVG: the parts that the widgets draw, and a file that animates itself."""

import cmath
from dataclasses import dataclass

import numpy as np

from mechsynth.text import escape
from mechsynth.views.scene import INK, PAPER, Label, Scene, Shape, Style
from mechsynth_core.compiled import Complexes

WIDTH, TALLEST, FONT = 720, 460, 13
_MARGIN, _HEADING = 28, 26
_NUDGE = 1e-4 + 1e-4j  # keeps symmetric points off rounding's ties, which would differ between CPUs


@dataclass(frozen=True)
class View:
    """Maps the scene's plane to pixels, at true aspect, with y turned down."""

    center: complex
    scale: float
    height: int

    @classmethod
    def fit(cls, scene: Scene, *, room: float = 0.0, height: int | None = None) -> "View":
        low, high = scene.corners
        extent = (high - low) * (1 + room) + 1e-9 * abs(high - low) * (1 + 1j)
        edges = 2 * _MARGIN + _HEADING
        across, down = WIDTH - 2 * _MARGIN, (height or TALLEST) - edges
        scale = min(across / extent.real, down / extent.imag)
        return cls((low + high) / 2, scale, height or round(extent.imag * scale) + edges)

    @property
    def _middle(self) -> complex:
        return complex(WIDTH, self.height + _HEADING) / 2

    def pixels(self, points: Complexes | complex) -> Complexes:
        return np.asarray(np.conj(points - self.center) * self.scale + self._middle)

    def point(self, x: float, y: float) -> complex:
        return ((complex(x, y) - self._middle) / self.scale).conjugate() + self.center

    def holds(self, scene: Scene) -> bool:
        corners = self.pixels(np.array(scene.corners))
        across, down = corners.real / WIDTH, corners.imag / self.height
        return bool(min(*across, *down) >= 0 and max(*across, *down) <= 1)


def path_data(shape: Shape, view: View) -> list[str]:
    """The `d` attribute in each of the shape's frames."""
    frames = np.round(view.pixels(shape.points) + _NUDGE, 1).tolist()
    ending = "h0" if shape.points.shape[2] == 1 else "Z" if shape.style.fill else ""
    return ["".join(_polyline(line, ending) for line in frame) or "M0 0" for frame in frames]


def _polyline(vertices: list[complex], ending: str) -> str:
    parts = []
    command = "M"
    for vertex in vertices:
        if cmath.isnan(vertex):
            command = "M"
        else:
            parts.append(f"{command}{vertex.real:g} {vertex.imag:g}")
            command = "L"
    return "".join(parts) + ending if parts else ""


def css(style: Style, ink: str = INK, paper: str = PAPER) -> str:
    color = {INK: ink, PAPER: paper}.get(style.color, style.color)
    fill = f"{color};fill-opacity:{style.fill}" if style.fill else "none"
    dashes = ";stroke-dasharray:5 4" if style.dashed else ""
    return f"stroke:{color};stroke-width:{style.width};fill:{fill}{dashes}"


def themed_css(style: Style) -> str:
    """For a widget, whose ink and paper follow Jupyter's light or dark theme."""
    return css(style, "var(--ink)", "var(--paper)")


def texts(scene: Scene, view: View) -> list[dict[str, str]]:
    """The labels and the title, each with its place in pixels."""
    placed = [(label, view.pixels(label.position) + 4.5j + _NUDGE) for label in scene.labels]
    if scene.title:
        placed.append((Label(scene.title, 0, "start"), np.asarray(10 + 18.5j)))
    return [
        {"text": each.text, "x": f"{z.real:.1f}", "y": f"{z.imag:.1f}", "text-anchor": each.anchor}
        for each, z in placed
    ]


def animated_svg(scene: Scene) -> str:
    """A complete SVG that plays with no script. Without animation it shows the poster frame."""
    view, count = View.fit(scene), len(scene.captions)
    # Discrete steps: interpolating between poses would stretch the links.
    timing = (
        f'dur="{count / scene.frames_per_second:g}s" calcMode="discrete" repeatCount="indefinite"'
    )
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{view.height}" '
        f'viewBox="0 0 {WIDTH} {view.height}" role="img" stroke-linecap="round" '
        f'stroke-linejoin="round" font-family="sans-serif" font-size="{FONT}" fill="{INK}">',
        f"<title>{escape(scene.title or 'Animation')}</title>",
        f'<rect width="100%" height="100%" fill="{PAPER}"/>',
    ]
    for shape in scene.shapes:
        frames = path_data(shape, view)
        motion = f'<animate attributeName="d" {timing} values="{";".join(frames)}"/>'
        parts.append(
            f'<path style="{css(shape.style)}" d="{frames[scene.poster % len(frames)]}">'
            f"{motion if len(frames) > 1 else ''}</path>"
        )
    parts += [
        '<text x="{x}" y="{y}" text-anchor="{text-anchor}">'.format(**text)
        + f"{escape(text['text'])}</text>"
        for text in texts(scene, view)
    ]
    if any(scene.captions):
        # SVG cannot animate text, so the captions are a strip that steps past a window.
        strip = "".join(
            f'<text x="{WIDTH - 10}" y="{18 + 30 * k}">{escape(caption)}</text>'
            for k, caption in enumerate(scene.captions)
        )
        steps = ";".join(f"0 {-30 * k}" for k in range(count))
        parts.append(
            f'<svg height="{_HEADING}"><g text-anchor="end" transform="translate(0 '
            f'{-30 * scene.poster})"><animateTransform attributeName="transform" '
            f'type="translate" {timing} values="{steps}"/>{strip}</g></svg>'
        )
    return "\n".join([*parts, "</svg>\n"])
