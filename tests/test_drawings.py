import re

import ezdxf
import numpy as np
import pytest

from mechsynth import InputError, read_task
from mechsynth.units import LENGTHS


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


@pytest.mark.parametrize("encoding", ["GBK", "Shift_JIS", "Big5", "EUC-KR", "UTF-8", "UTF-16"])
def test_an_svg_is_read_in_the_encoding_that_it_declares(encoding):
    lines = '<line id="山" x2="3"/><line y1="5" x2="9" y2="5"/>'
    text = f'<?xml version="1.0" encoding="{encoding}"?>\n<svg>{lines}</svg>'
    assert read_task(text.encode(encoding), curve="山").size == 3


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


def box(task):
    return task.x.min(), task.x.max(), task.y.min(), task.y.max()


RECTANGLE = '<rect id="r" x="10" y="10" width="20" height="10" {}/>'
SMALL = '<rect width="10" height="5"/>'


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            f'<symbol id="s" viewBox="0 0 10 10">{SMALL}</symbol>'
            '<use href="#s" x="10" y="10" width="50" height="50"/>',
            (10, 60, 65, 90),
        ),
        (
            f'<svg x="10" y="10" width="50" height="50" viewBox="0 0 10 10">{SMALL}</svg>',
            (10, 60, 65, 90),
        ),
        (RECTANGLE.format('transform="scale(2)" transform-origin="20 15"'), (0, 40, 75, 95)),
        (
            RECTANGLE.format('style="rotate:90deg;transform-box:fill-box;transform-origin:50%"'),
            (15, 25, 75, 95),
        ),
        ('<g font-size="5"><rect x="1em" width="10%" height="2em"/></g>', (5, 15, 90, 100)),
        (
            "<style>/* a, b */ g > .old { display: none } #r { transform: translateX(5px) }</style>"
            f'<g><circle class="old" r="9"/>{RECTANGLE.format("")}</g>',
            (15, 35, 80, 90),
        ),
        (
            f'<switch><g requiredExtensions="x"/>{RECTANGLE.format("")}{SMALL}</switch>',
            (10, 30, 80, 90),
        ),
    ],
    ids=["symbol", "page", "origin", "box", "em", "sheet", "switch"],
)
def test_where_a_shape_lands(svg, body, expected):
    assert box(svg(body, points=600)) == pytest.approx(expected)


def test_a_page_sized_in_em(svg):
    task = svg(RECTANGLE.format(""), 'width="1em" height="1em" viewBox="0 0 100 100"')
    assert (box(task), task.units) == (pytest.approx((1.6, 4.8, 12.8, 14.4)), "px")


def test_a_group_is_chosen_by_its_id_or_label(svg):
    body = (
        '<g id="layer1" xmlns:i="http://www.inkscape.org/namespaces/inkscape" i:label="Foot">'
        '<path d="M0 0L10 10"/><g><path id="b" d="M10 10L20 0"/></g></g>'
        '<g id="layer2"><path d="M20 0H90"/><circle r="2"/></g>'
    )
    for name in ("layer1", "Foot"):
        assert svg(body, curve=name, points=3).points == pytest.approx([100j, 10 + 90j, 20 + 100j])
    with pytest.raises(InputError, match="'layer2' names 2"):
        svg(body, curve="layer2")


@pytest.mark.parametrize(
    "body",
    [
        '<path d="M0 0 L5 5 9 9 ? 3 3"/>',
        '<path d="M0 0 L5 5 NaN 3"/>',
        '<polygon points="0,0 5,5 9"/>',
        RECTANGLE.format('style="transform: rotateX(40deg)"'),
        RECTANGLE.format('style="transform: translate(calc(1px + 5%))"'),
        RECTANGLE.format('transform="scale(2) 3"'),
        '<rect width="50vw" height="5"/>',
    ],
)
def test_svg_that_cannot_be_placed_is_refused_not_cut_short(svg, body):
    with pytest.raises(InputError, match=r"malformed|depends on"):
        svg(body)


@pytest.mark.parametrize("add", ["add_polyline2d", "add_polyline3d"])
def test_the_frame_of_a_spline_fit_polyline_is_not_on_the_path(dxf, add):
    _, space, read = dxf
    polyline = getattr(space, add)([], dxfattribs={"smooth_type": 5})
    polyline.dxf.flags |= 4
    polyline.append_vertices([(-1, 1), (0, -1), (1, 1)], {"flags": 16})
    from_frame = read()
    polyline.append_vertices([(x, x * x) for x in np.linspace(-1, 1, 201)], {"flags": 8})
    for task in (from_frame, read()):
        assert task.y == pytest.approx(task.x**2, abs=1e-4)
        assert box(task)[:2] == (-1, 1)


@pytest.mark.parametrize("tangents", [None, [(1, 3, 0), (0, -1, 0)]])
def test_a_spline_through_fit_points_is_the_one_that_ezdxf_draws(dxf, tangents):
    _, space, read = dxf
    spline = space.add_spline([(0, 0), (1, 2), (4, 3), (5, 1), (9, 0)])
    if tangents:
        spline.dxf.start_tangent, spline.dxf.end_tangent = tangents
    ours = read()
    spline.apply_construction_tool(spline.construction_tool())
    assert ours.points == pytest.approx(read().points, abs=1e-3)


def test_inputs_whose_cost_could_grow_as_their_square(dxf, svg):
    _, space, read = dxf
    t = np.linspace(0, 6, 30_000)
    space.add_spline(np.column_stack([np.cos(t), np.sin(t)]).tolist())
    assert np.abs(read().points) == pytest.approx(1)
    assert svg(f"<style>{'a' * 300_000}</style>{SMALL}").size == pytest.approx(10)
    with pytest.raises(InputError, match="over the limit"):
        svg(f'<path d="M0 0{"h1v1" * 475_000}"/>')


def test_a_damaged_spline_does_not_vanish(dxf):
    _, space, read = dxf
    space.add_line((-5, 1), (-1, 1))
    space.add_circle((9, 9), 1, {"layer": "hole"})
    space.add_open_spline([(-1, 1), (0, -1), (1, 1), (2, 2)]).knots = [0, 1, 2]
    with pytest.raises(InputError, match="damaged"):
        read(curve="0")
    assert read(curve="hole").size == pytest.approx(2)


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("dropped", ["AcDb", "AcDbEntity", "nothing"])
def test_files_without_subclass_markers_or_a_header(dxf, tmp_path, write, header, dropped):
    _, space, read = dxf
    space.add_lwpolyline([(0, 0, 0.5), (8, 0, 0), (6, 3, 0)], "xyb", close=True)
    space.add_ellipse((0, 0), (9, 1), 0.5, dxfattribs={"layer": "oval"})
    space.add_rational_spline([(0, 0), (1, 4), (3, 0)], [1, 2, 1], 2)
    space.add_arc((20, 0), 1, 0, 90)
    expected = [read(curve=k) for k in ("oval", 2, 3, 4)]
    before, entities = (tmp_path / "curve.dxf").read_text().split("ENTITIES\n")
    entities, after = re.sub(rf"100\n{dropped}\w*\n", "", entities).split("ENDSEC\n", 1)
    before, after = (before, after) if header else ("0\nSECTION\n2\n", "0\nEOF\n")
    bare = write(f"{before}ENTITIES\n{entities}ENDSEC\n{after}", "bare.dxf")
    assert [read_task(bare, curve=k) for k in ("oval", 2, 3, 4)] == expected


def test_a_drawing_in_another_plane(dxf):
    _, space, read = dxf
    line = space.add_polyline3d([(0, 5, 0), (3, 5, 4), (6, 5, 0)])
    assert read(points=3).points == pytest.approx([0, 3 + 4j, 6])
    line.vertices[1].dxf.location = (3, 6, 4)
    with pytest.raises(InputError, match="--plane xz"):
        read()
    assert read(points=3, plane="xz").points == pytest.approx([0, 3 + 4j, 6])


def test_a_mirrored_polyline(dxf):
    _, space, read = dxf
    space.add_lwpolyline([(1, 0, 1), (3, 0, 0)], "xyb", dxfattribs={"extrusion": (0, 0, -1)})
    assert read(points=3).points == pytest.approx([-1, -2 - 1j, -3])


def test_the_units_are_those_of_ezdxf():
    for unit, length in LENGTHS.items():
        if length.dxf_code and (per_metre := ezdxf.units.METER_FACTOR[length.dxf_code]):
            assert length.millimetres == pytest.approx(1000 / per_metre, rel=1e-4), unit
