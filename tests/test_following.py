"""A solve that starts from a design."""

from dataclasses import replace

import numpy as np
import pytest
from random_tasks import KINDS, sample_task

from mechsynth import Design, InputError, NoDesignError, Task, synthesize
from mechsynth.analysis.verify import find_defects
from mechsynth.designer.examples import EXAMPLES
from mechsynth.model.bodies import pivots_of
from mechsynth.model.defaults import settings_for
from mechsynth.search.encoding import layout as at
from mechsynth.search.encoding.frame import Frame
from mechsynth.search.encoding.states import state_of
from mechsynth.search.kernels.problem import Problem
from mechsynth.search.strategy import breeding

DYADS = {"four-bar": 1, "slider-crank": 1, "six-bar": 2, "eight-bar": 3}
FOOT = EXAMPLES["walking foot"][0]


@pytest.mark.parametrize("angles", ["free", "world"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("mechanism", DYADS)
def test_any_design_of_the_search_leads_back_to_its_state(mechanism, kind, angles):
    rng = np.random.default_rng(0)
    task = sample_task(rng, kind, 7, True)
    settings = settings_for(task, False, mechanism=mechanism, angles=angles, linkage="crank-rocker")
    frame = Frame.around(task, settings)
    problem = Problem.rough(frame, 3.0).exact()
    problem.compile()
    states = breeding.fresh(problem, DYADS[mechanism], 16, rng)
    problem.refine(states, 15, 1e-6, 0.0)
    states = states[np.isfinite(states[:, at.MERIT])]
    assert len(states) > 4
    for state in states:
        design = problem.design(state)
        again = problem.design(state_of(frame, design.as_linkage()))
        assert sorted(again.linkage.lengths) == pytest.approx(sorted(design.linkage.lengths))
        # The zeros of the angle columns are fitted anew.
        assert again.fob <= design.fob * 1.02 + 1e-9
        assert again.rms_error == pytest.approx(design.rms_error)


def foot_at(points):
    return Task(points.real, points.imag, units="mm")


@pytest.mark.parametrize(
    "options",
    [{}, {"aim": "built"}, {"kit": True}, {"mechanism": "slider-crank"}, {"mechanism": "six-bar"}],
    ids=str,
)
def test_each_alternative_deforms_and_stays_itself(options):
    moved = foot_at(FOOT.points + 1.5j * (np.arange(len(FOOT)) == 6))
    others = {name: value for name, value in options.items() if name != "mechanism"}
    for design in synthesize(FOOT, closed=True, top=2, **options):
        solution = synthesize(moved, start=design, closed=True, **others)
        (refined,) = solution
        assert refined.task == moved and not find_defects(refined, solution.settings)
        before, after = (each.as_linkage().linkage.joints for each in (design, refined))
        assert refined.type == design.type
        assert after == pytest.approx(before, abs=FOOT.size / 8)
        unrefined = Design(design.linkage, moved, design.psi)
        assert refined.fob < unrefined.fob


def test_it_follows_a_task_that_is_carried_far_in_small_steps():
    first = design = synthesize(FOOT).best
    for shift in np.linspace(0, 100j, 11):
        design = synthesize(foot_at(FOOT.points + shift), start=design).best
    assert design.linkage.crank_pivot == pytest.approx(first.linkage.crank_pivot + 100j, abs=5)
    assert design.rms_error == pytest.approx(first.rms_error, rel=0.01)


def test_for_its_own_task_a_design_is_polished_freely():
    best = synthesize(FOOT).best
    spoilt = best.with_linkage(replace(best.linkage, rcx=best.linkage.rcx + 20))
    assert synthesize(FOOT, start=spoilt).best.fob == pytest.approx(best.fob, rel=0.01)


def test_rows_may_come_and_go():
    design = synthesize(FOOT).best
    for points in np.insert(FOOT.points, 2, 30), np.delete(FOOT.points, 0):
        refined = synthesize(foot_at(points), start=design).best
        assert len(refined.psi) == len(points) and refined.rms_error < 1.2 * design.rms_error


@pytest.mark.parametrize("aim", ["drawn", "built"])
@pytest.mark.parametrize("mechanism", ["four-bar", "six-bar"])
def test_any_pivot_can_be_dragged(mechanism, aim):
    first = synthesize(FOOT, mechanism=mechanism, aim=aim, top=1).best
    for k, pivot in enumerate(pivots_of(first.linkage)):
        design = first
        for to in pivot + (1 - 1j) * np.arange(1, 6):
            bounds = {f"x{k}": (to.real, to.real), f"y{k}": (to.imag, to.imag)}
            design = synthesize(FOOT, start=design, aim=aim, bounds=bounds).best
            assert pivots_of(design.linkage)[k] == pytest.approx(to)
    assert k >= 1


def test_a_start_that_cannot_serve_is_refused():
    design = synthesize(FOOT, top=1).best
    with pytest.raises(InputError, match="a four-bar cannot become a six-bar"):
        synthesize(FOOT, start=design, mechanism="six-bar")
    with pytest.raises(NoDesignError, match="Solve without a start"):
        synthesize(FOOT, start=design, min_transmission=85, max_ratio=1.5)
    with pytest.raises(InputError, match="start must be a Design"):
        synthesize(FOOT, start=design.linkage)


def test_a_pinned_pivot_is_met_exactly_where_it_is_hard_to_meet():
    heart = EXAMPLES["heart"][0]
    design = synthesize(heart, mechanism="six-bar", top=1).best
    for to in pivots_of(design.linkage)[1] + 1j * np.arange(1, 20):
        bounds = {"x1": (to.real, to.real), "y1": (to.imag, to.imag)}
        design = synthesize(heart, start=design, bounds=bounds).best
        assert pivots_of(design.linkage)[1] == pytest.approx(to, abs=1e-7)
