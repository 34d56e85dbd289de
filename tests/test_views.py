import io
import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from mechsynth import (
    FourBarViewer,
    InputError,
    Linkage,
    LinkageViewer,
    SteeringViewer,
    save_animation,
)
from mechsynth.paper import printed, problems
from mechsynth.paper.figures.runs import convergence_figure
from mechsynth.text import printable
from mechsynth.views.linkage_scene import linkage_scene
from mechsynth.views.notebook import fingerprint
from mechsynth.views.plots.designs import design_figure
from mechsynth.views.steering_scene import steering_scene

STEERING = problems.STEERING.design(printed.TABLE_7)


def tell(widget, event, handle=None, point=0j, frame=0):
    """Send what the browser would."""
    at = complex(widget._view.pixels(point))
    given = {"handle": handle, "x": at.real, "y": at.imag, "frame": frame}
    widget._receive(None, {"event": event, "given": given, "id": ""}, None)


def drag(widget, handle, point, frame=0):
    for event in ("grab", "move", "drop"):
        tell(widget, event, handle, point, frame)


def test_the_svg_shows_rigid_links_in_motion(table_2, tmp_path):
    drawing = ElementTree.parse(save_animation(table_2, tmp_path / "a.svg"))
    lengths = []
    for path in drawing.iterfind("{*}path"):
        if "stroke-width:4.5" in path.get("style"):
            frames = path.find("{*}animate").get("values").split(";")
            ends = np.array([re.findall(r"[\d.]+", frame) for frame in frames], dtype=float)
            assert len(set(frames)) > 100
            lengths.append(np.hypot(*(ends[:, :2] - ends[:, 2:]).T))
    scales = np.array(lengths).T / table_2.linkage.lengths[:0:-1]
    assert scales == pytest.approx(scales.mean(), rel=5e-3)


@pytest.mark.parametrize("steering", [False, True])
def test_the_gif_moves_and_loops(table_2, tmp_path, steering):
    with Image.open(save_animation(STEERING if steering else table_2, tmp_path / "a.gif")) as gif:
        first = np.array(gif.convert("L"), dtype=int)
        gif.seek(gif.n_frames // 2)
        assert gif.n_frames > 60 and gif.info["loop"] == 0
        assert (np.abs(first - np.array(gif.convert("L"))) > 50).sum() > 500
    with pytest.raises(InputError, match=r"\.svg or \.gif"):
        save_animation(table_2, tmp_path / "a.mp4")


def test_where_it_cannot_assemble_it_says_so_and_draws_no_coupler(table_2):
    broken = table_2.with_linkage(replace(table_2.linkage, r2=4))
    scene = linkage_scene(broken)
    (coupler,) = (shape.points[:, 0] for shape in scene.shapes if shape.style.legend == "coupler")
    apart = np.array(["cannot assemble" in caption for caption in scene.captions])
    assert 0 < apart.sum() < len(apart)
    assert np.isnan(coupler[apart]).all()
    assert np.abs(np.diff(coupler[~apart])) == pytest.approx(broken.linkage.r3)
    assert "cannot assemble" in FourBarViewer(broken)._status.value


@pytest.mark.parametrize(
    "joint", ["crank pivot", "crank pin", "rocker pin", "rocker pivot", "coupler point"]
)
def test_a_dragged_joint_goes_where_it_is_put_and_the_others_stay(table_2, joint):
    viewer = FourBarViewer(table_2)
    wanted = {name: points[40] for name, points in viewer._scene.handles.items()}
    wanted[joint] += 0.2 - 0.3j
    drag(viewer, joint, wanted[joint], frame=40)
    assert {name: points[40] for name, points in viewer._scene.handles.items()} == pytest.approx(
        wanted
    )
    assert viewer.design.fob != table_2.fob
    assert viewer._sliders["r3"].value == viewer.linkage.r3
    viewer.reset()
    assert viewer.design == table_2


def test_a_drag_does_not_change_the_branch(table_2):
    viewer = FourBarViewer(table_2)
    mirrored = replace(table_2.linkage, branch=1).pose(table_2.psi[0]).rocker_pin
    drag(viewer, "rocker pin", complex(mirrored))
    assert viewer.design == table_2
    assert "other branch" in viewer._status.value


def test_sliders_change_one_variable_each(table_2):
    viewer, steering = FourBarViewer(table_2), SteeringViewer(STEERING)
    viewer._sliders["r2"].value = 1.97  # the browser's echo of 1.96639
    assert viewer.design == table_2
    viewer._sliders["r2"].value = 5
    assert viewer.linkage == replace(table_2.linkage, r2=5)
    assert "non-Grashof" in viewer._status.value
    steering._sliders["xi"].value = 0
    assert steering.design.linkage == replace(STEERING.linkage, xi=0)
    steering.reset()
    assert steering.design is STEERING


def test_the_steering_viewer_starts_straight_ahead():
    assert steering_scene(STEERING).captions[0].startswith("δ1 = 0.0°")


def test_a_fingerprint_sees_a_change_but_not_the_last_bits():
    history = np.geomspace(100, 0.01, 500)
    bumped = np.where(np.arange(500) == 480, 1.001, 1) * history
    plain, noisy, changed, scaled = (
        fingerprint(convergence_figure({"run": [each]}))
        for each in (history, history * (1 + 1e-14), bumped, 2 * history)
    )
    assert plain == noisy and len({plain, changed, scaled}) == 3


def test_unprintable_names_stay_text_in_every_view(table_2, tmp_path):
    name = "a\x1b\ud800$\\x$"
    design = table_2.as_linkage()
    old = design.linkage

    def renamed(each):
        return name if each in ("rocker", "rocker_pin") else each

    joints = {renamed(joint): at for joint, at in old.joints.items()}
    links = {renamed(link): [*map(renamed, own)] for link, own in old.links.items()}
    design = replace(design, linkage=Linkage(joints, links, point="point", output=name, type=name))
    viewer = LinkageViewer(design, title=name)
    labels = [slider.description for slider in viewer._sliders.children]
    sent = [viewer._canvas.scene, viewer._status.value, viewer._repr_mimebundle_(), labels]
    assert "\\u001b" not in json.dumps(sent, ensure_ascii=False).encode().decode()
    place = viewer._scene.handles[name][0] + 0.1
    drag(viewer, printable(name), place)
    assert viewer.linkage.joints[name] == pytest.approx(place)
    drawing = ElementTree.parse(save_animation(design, tmp_path / "a.svg", title=name))
    assert drawing.find("{*}title").text == "a\ufffd\ufffd$\\x$"
    design_figure(design).savefig(io.BytesIO(), format="png")
