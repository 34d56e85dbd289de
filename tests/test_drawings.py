import ezdxf
import numpy as np
import pytest

from mechsynth_core import InputError, read_task


@pytest.fixture
def dxf(tmp_path):
    """A drawing, its model space, and a function that saves it and reads its points."""
    drawing = ezdxf.new(units=ezdxf.units.MM)

    def read(fmt="asc", **options):
        drawing.saveas(tmp_path / "curve.dxf", fmt=fmt)
        return read_task(tmp_path / "curve.dxf", **options)

    return drawing, drawing.modelspace(), read


@pytest.fixture
def svg(write):
    def read(body, page='width="100mm" height="100mm" viewBox="0 0 100 100"', **options):
        text = f'<svg xmlns="http://www.w3.org/2000/svg" {page}>{body}</svg>'
        return read_task(write(text, "curve.svg"), **options)

    return read


def distance_from_slot(points):
    """From the outline of a slot of radius 1 around the segment from 0 to 4."""
    return np.abs(np.abs(points - points.real.clip(0, 4)) - 1).max()


@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_lines_and_arcs_chain_in_any_order_and_direction(dxf, fmt):
    _, space, read = dxf
    space.add_line((0, 1), (4, 1))
    space.add_arc((0, 0), 1, 90, 270)
    space.add_mtext("not a curve")
    space.add_line((0, -1), (4, -1))
    space.add_line((4, -1), (0, -1))
    space.add_arc((4, 0), 1, -90, 90)
    task = read(fmt, points=200)
    assert (len(task), task.units) == (200, "mm")
    assert distance_from_slot(task.points) < 1e-4
    steps = np.abs(task.points - np.roll(task.points, 1))
    assert steps == pytest.approx((8 + 2 * np.pi) / 200, rel=1e-3)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("add", ["add_lwpolyline", "add_polyline2d"])
def test_polylines_with_bulges(dxf, side, add):
    _, space, read = dxf
    vertices = [(0, -side, 0), (4, -side, side), (4, side, 0), (0, side, side)]
    getattr(space, add)(vertices, format="xyb", close=True)
    points = read(points=100).points
    assert distance_from_slot(points) < 1e-4
    assert np.abs(np.diff(points)).max() < 0.15


def test_an_ellipse_in_nested_and_scaled_blocks(dxf):
    drawing, space, read = dxf
    drawing.blocks.new("inner").add_circle((0, 0), 1)
    drawing.blocks.new("outer").add_blockref("inner", (1, 0), {"xscale": 3})
    space.add_blockref("outer", (10, 0), {"rotation": 90})
    space.add_ellipse((0, 0), (2, 0), 0.5, dxfattribs={"layer": "small"})
    nested, plain = read(curve=1), read(curve="small")
    assert (nested.x - 10) ** 2 + ((nested.y - 1) / 3) ** 2 == pytest.approx(1, abs=1e-4)
    assert (plain.x / 2) ** 2 + plain.y**2 == pytest.approx(1, abs=1e-4)
    with pytest.raises(InputError, match=r"(?s)--curve N.*1: closed.*2: closed.*'small'"):
        read()


def test_a_spline_and_hidden_layers(dxf):
    drawing, space, read = dxf
    drawing.layers.add("hidden").off()
    drawing.units = ezdxf.units.IN
    space.add_circle((0, 0), 9, {"layer": "hidden"})
    space.add_open_spline([(-1, 1), (0, -1), (1, 1)], degree=2)
    task = read(points=9)
    assert task.y == pytest.approx(task.x**2, abs=1e-4)
    assert (task.x[0], task.x[-1], task.units) == (-1, 1, "in")


def test_drawn_points_are_used_as_they_are(dxf):
    _, space, read = dxf
    for point in [(0, 0), (1, 2), (5, 3)]:
        space.add_point(point)
    assert read().points.tolist() == [0, 1 + 2j, 5 + 3j]


def test_blocks_that_multiply_or_recurse_are_refused(dxf):
    drawing, space, read = dxf
    drawing.blocks.new("b0").add_line((0, 0), (1, 1))
    for level in range(1, 12):
        block = drawing.blocks.new(f"b{level}")
        for k in range(10):
            block.add_blockref(f"b{level - 1}", (k, 0))
    space.add_blockref("b11", (0, 0))
    with pytest.raises(InputError, match="limit of 50,000 shapes"):
        read()
    drawing.blocks["b0"].add_blockref("b0", (0, 0))
    with pytest.raises(InputError, match="levels of blocks"):
        read()


def test_a_drawing_cut_short_is_refused(dxf, tmp_path, write):
    _, space, read = dxf
    space.add_circle((0, 0), 1)
    read()
    with pytest.raises(InputError, match="cut short"):
        read_task(write((tmp_path / "curve.dxf").read_bytes()[:9000], "cut.dxf"))


def test_y_points_up_from_the_pages_corner(svg):
    task = svg('<text>label</text><path d="M10 10 H40 V50"/>', points=8)
    assert task.points[[0, 3, -1]] == pytest.approx([10 + 90j, 40 + 90j, 40 + 50j])
    assert task.units == "mm"


@pytest.mark.parametrize(
    ("page", "length", "units"),
    [
        ('width="4in" height="2in" viewBox="0 0 200 100"', 2, "in"),
        ('width="20cm" viewBox="0 0 200 100"', 10, "cm"),
        ('width="144pt" height="72pt" viewBox="0 0 200 100"', 25.4, "mm"),
        ('width="100%" height="100%" viewBox="0 0 200 100"', 100, "px"),
        ('viewBox="0 0 200 100"', 100, "px"),
        ("", 100, "px"),
    ],
)
def test_svg_units(svg, page, length, units):
    task = svg('<line x1="0" y1="5" x2="100" y2="5"/>', page)
    assert (task.size, task.units) == (pytest.approx(length), units)


def test_nested_transforms_on_a_used_shape(svg):
    task = svg(
        '<defs><circle id="c" r="1"/></defs><rect width="9" height="9" style="display:none"/>'
        '<marker><path d="M0 0 L5 5"/></marker>'
        '<g transform="translate(50 40)"><g transform="skewX(45) scale(10)">'
        '<use href="#c"/></g></g>'
    )
    x, y = task.x - 50, 60 - task.y
    assert np.hypot(x - y, y) == pytest.approx(10, abs=1e-3)


def test_subpaths_are_separate_curves_and_loose_pieces_join(svg):
    body = '<path d="M0 0 h10 v10 z M50 50 h1 v1 z"/>'
    body += '<line id="a" x1="20" x2="60"/><polyline points="60,40 60,0"/>'
    with pytest.raises(InputError, match="3 curves"):
        svg(body)
    assert svg(body, curve=1, points=3).points == pytest.approx([20 + 100j, 60 + 100j, 60 + 60j])


def test_plain_entities_are_read_but_no_other_file_is(write):
    secret = write("M0 0 L1 1", "other.txt")
    drawing = '<!DOCTYPE svg [<!ENTITY d {}>]><svg><path d="&d;"/></svg>'
    assert read_task(write(drawing.format('"M0 0 L3 3"'), "a.svg")).size == 3
    with pytest.raises(InputError, match="external"):
        read_task(write(drawing.format(f'SYSTEM "{secret.as_uri()}"'), "a.svg"))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("<text>only words</text>", "no curve"),
        ("<g>", "not an SVG drawing that can be read"),
        ('<path d="M0 0 L5 5 L7"/>', "not an SVG drawing that can be read"),
        ("<g>" * 200 + "</g>" * 200, "nesting"),
        ('<g id="a"><use href="#a"/></g>', "uses itself"),
        (
            "".join(f'<g id="g{k + 1}">' + f'<use href="#g{k}"/>' * 10 + "</g>" for k in range(12)),
            "limit of 50,000",
        ),
    ],
    ids=range(6),
)
def test_bad_svg(svg, body, cause):
    with pytest.raises(InputError, match=cause):
        svg(body)
