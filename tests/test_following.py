"""A solve that starts from a design."""

import numpy as np
import pytest
from random_tasks import KINDS, sample_task

from mechsynth.search.engine import breeding
from mechsynth.search.engine import layout as at
from mechsynth.search.engine.designs import design_of
from mechsynth.search.engine.frame import Frame
from mechsynth.search.engine.problem import Problem
from mechsynth.search.engine.states import state_of
from mechsynth.search.meaning import settings_for

DYADS = {"four-bar": 1, "slider-crank": 1, "six-bar": 2, "eight-bar": 3}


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
        design = design_of(problem, state)
        again = design_of(problem, state_of(frame, design.as_linkage()))
        assert sorted(again.linkage.lengths) == pytest.approx(sorted(design.linkage.lengths))
        # The zeros of the angle columns are fitted anew.
        assert again.fob <= design.fob * 1.02 + 1e-9
        assert again.rms_error == pytest.approx(design.rms_error)
