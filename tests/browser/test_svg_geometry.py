"""Random nested SVGs: the curve that is read is the one that Chromium draws."""

import random

import numpy as np
import pytest
from scipy.spatial import KDTree

from mechsynth import read_task
from mechsynth.units import factor

# The shape's points as shares of its bounding box. DevTools says where that box is on the screen:
# getScreenCTM is wrong inside a `use`.
POINTS = """function () {
    const box = this.getBBox(), length = this.getTotalLength();
    return Array.from({length: 400}, (_, k) => {
        const point = this.getPointAtLength(length * k / 399);
        return [(point.x - box.x) / box.width, (point.y - box.y) / box.height];
    });
}"""


class Drawer(random.Random):
    def number(self, low=-30, high=30):
        return round(self.uniform(low, high), 2)

    def length(self, low=-30, high=30):
        unit, size = self.choice([("", 1), ("px", 1), ("%", 1), ("em", 12), ("mm", 4), ("pt", 1)])
        return f"{self.number(low, high) / size:.3f}{unit}"

    def some(self, **attributes):
        return " ".join(
            f'{name.replace("_", "-")}="{value}"'
            for name, value in attributes.items()
            if self.random() < 0.7
        )

    def transform(self):
        n, s = self.number, lambda: self.choice([-1, 1, 1]) * self.number(0.5, 2)
        origin = self.choice(["center", "right top", "bottom", f"{n()}px {n()}%", f"{n()}px"])
        if self.random() < 0.5:
            steps = [f"translate({n()} {n()})", f"scale({s()},{s()})", f"rotate({n()} {n()} {n()})"]
            steps += [f"skewX({n()})", f"skewY({n()})", f"matrix({s()} .2-.3 {s()} {n()} {n()})"]
            return self.some(transform=" ".join(self.sample(steps, 2)), transform_origin=origin)
        steps = [f"translate({n()}%, {n() / 9:.2f}em)", f"scale({s()})", f"rotate({n() / 50}turn)"]
        steps += [f"skew({n()}deg, {n() / 99:.2f}rad)", f"translateY({n()}px)"]
        box = self.choice(["fill-box", "view-box"])
        return (
            f'style="transform: {" ".join(self.sample(steps, 2))}; transform-origin: {origin}; '
            f'transform-box: {box}"'
        )

    def shape(self):
        n, at, size = self.number, self.length, lambda: self.length(10, 40)
        corners = " ".join(f"{n()},{n()}" for _ in range(4))
        arc = f"{n(5)} {n(5)} {n()} {self.randrange(2)} {self.randrange(2)}"
        return self.choice(
            [
                f'rect x="{at()}" y="{at()}" width="{size()}" height="{size()}" '
                + self.some(rx=size(), ry=at(1, 5)),
                f'circle cx="{at()}" cy="{at()}" r="{size()}"',
                f'ellipse cx="{at()}" rx="{size()}" ry="{size()}"',
                f'line x1="{at()}" y1="{at()}" x2="{at()}" y2="{at()}"',
                f'polygon points="{corners}"',
                f'path d="M{n()} {n()}a{arc} {n()} {n()}h{n()}q{n()} {n()} {n()} {n()}t{n()} {n()}'
                f'C{n()} {n()} {n()} {n()} {n()} {n()}s{n()} {n()} {n()} {n()}"',
            ]
        )

    def view(self):
        rule = f"x{self.choice(['Min', 'Mid', 'Max'])}Y{self.choice(['Min', 'Mid', 'Max'])}"
        n = self.number
        return self.some(
            viewBox=f"{n()} {n()} {n(40, 150)} {n(40, 150)}",
            preserveAspectRatio=self.choice(["none", f"{rule} meet", f"{rule} slice"]),
        )

    def place(self):
        at = self.length
        return self.some(x=at(), y=at(), width=at(50, 150), height=at(50, 150))

    def drawing(self):
        body, definitions = f'<{self.shape()} id="shape" {self.transform()}/>', ""
        for k in range(self.randint(1, 4)):
            kind = self.choice(["g", "svg", "symbol", "use"])
            font = self.some(font_size=self.choice(["10", "1.5em", "80%", "9pt"]))
            if kind == "g":
                body = f"<g {font} {self.transform()}>{body}</g>"
            elif kind == "svg":
                body = f"<svg {font} {self.place()} {self.view()} {self.transform()}>{body}</svg>"
            else:
                held = self.choice(["g", "svg"]) if kind == "use" else "symbol"
                own = self.transform() if held == "g" else f"{self.view()} {self.place()}"
                definitions += f'<{held} id="d{k}" {own}>{body}</{held}>'
                body = f'<use href="#d{k}" {font} {self.place()} {self.transform()}/>'
        unit = self.choice(["", "px", "mm", "pt", "em"])
        whole = self.choice(["", self.some(font_size="20", transform="rotate(20) scale(-1 1)")])
        width, height = (self.randint(100, 300) / (10 if unit == "em" else 1) for _ in range(2))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}{unit}" '
            f'height="{height}{unit}" {self.view()} {whole}>'
            f"<defs>{definitions}</defs>{body}</svg>"
        )


def drawn_shapes(node):
    """Through the copies that `use` makes, but not into the definitions."""
    if "shape" in node.get("attributes", []):
        yield node
    if node["nodeName"] != "defs":
        for child in node.get("children", []) + node.get("shadowRoots", []):
            yield from drawn_shapes(child)


def chromiums_points(page, tools):
    """In px, with y up from the page's lower edge."""
    (node,) = drawn_shapes(tools.send("DOM.getDocument", {"depth": -1, "pierce": True})["root"])
    which = {"nodeId": node["nodeId"]}
    shape = tools.send("DOM.resolveNode", which)["object"]["objectId"]
    call = {"objectId": shape, "functionDeclaration": POINTS, "returnByValue": True}
    shares = np.array(tools.send("Runtime.callFunctionOn", call)["result"]["value"])
    corners = np.reshape(tools.send("DOM.getContentQuads", which)["quads"], (4, 2))
    points = corners[0] + shares @ (corners[[1, 3]] - corners[0])
    height = page.evaluate("document.documentElement.height.baseVal.value")
    return [0, height] + [1, -1] * points


@pytest.mark.parametrize("seed", range(3))
def test_the_curve_is_where_chromium_draws_it(page, write, seed):
    drawer, tools = Drawer(seed), page.context.new_cdp_session(page)
    for number in range(40):
        path = write(text := drawer.drawing(), f"{number}.svg")
        page.goto(path.as_uri())
        theirs, task = chromiums_points(page, tools), read_task(path, points=20_000)
        ours = task.table[:, :2] * factor(task.units, "px")
        # Chromium lays a page out in 64ths of a pixel, and draws arcs as cubics.
        allowed = 0.1 + 2e-3 * np.ptp(ours, axis=0).max()
        assert KDTree(ours).query(theirs)[0].max() < allowed, text
        step = np.hypot(*np.diff(theirs, axis=0).T).max()
        assert KDTree(theirs).query(ours[::20])[0].max() < allowed + step, text
