"""Whatever is passed to a public function, it works or raises InputError."""

import math
from functools import partial
from inspect import signature

import numpy as np
import pytest

import mechsynth as m
import mechsynth_core

JUNK = [
    *(None, "many", "", b"\0", "a\0b", 1.5, -1, True, 1j, math.nan, 1e200, 1e-200, -(10**400)),
    *(object(), [], [[]], ["a", 1], {"a": 1}, np.ones((2, 2)), np.array(["a"]), [[1], [1, 2]]),
]
TASK = m.Task([0, 1, 3], [0, 2, 1], [0, 60, 130])
DIMENSIONS = {"x0": 0, "y0": 0, "r1": 4, "r2": 1, "r3": 3, "r4": 3, "rcx": 1, "rcy": 1, "gamma": 0}
LINKAGE = m.FourBar(**DIMENSIONS)
DESIGN = m.Design(LINKAGE, TASK, (0, 1, 2))
PARTS = {
    "joints": {"A": 0, "B": 1, "C": 4 + 1j},
    "links": {"ground": ["A"], "crank": ["A", "B"], "rod": ["B", "C"]},
    "slides": [("C", "ground", 0)],
}
CHAIN = m.Linkage(**PARTS)
OBJECTIVE, WATT = m.Objective(TASK), m.WattSteering(0.3, -0.2, 0.3)


def calls(solution, steering):
    """Each function with arguments that work."""
    joints = {"crank_pivot": 0, "crank_pin": 1j, "rocker_pin": 3 + 2j, "rocker_pivot": 4}
    return {
        m.Task: {"x": [0, 1], "y": [0, 1]},
        m.read_task: {"source": "t,x,y\n0,0,0\n1,1,2\n2,3,1"},
        m.synthesize: {"task": TASK, "top": 1},
        m.FourBar: DIMENSIONS,
        m.FourBar.from_joints: joints | {"point": 2j},
        LINKAGE.pose: {"psi": 0},
        LINKAGE.assembles: {"psi": 0},
        LINKAGE.cognates: {},
        LINKAGE.speed_ratios: {"pose": LINKAGE.pose(1)},
        LINKAGE.worst_transmission_deg: {},
        LINKAGE.as_linkage: {"psi": 0},
        m.Linkage: PARTS,
        CHAIN.pose: {"psi": 0},
        CHAIN.turned: {"psi": 1},
        CHAIN.worst_transmission_deg: {},
        m.LinkageViewer: {"design": CHAIN},
        DESIGN.as_linkage: {},
        m.Design: {"linkage": LINKAGE, "task": TASK, "psi": (0, 1, 2)},
        DESIGN.with_linkage: {"linkage": LINKAGE},
        DESIGN.resembles: {"other": DESIGN},
        DESIGN.errors_within: {"tolerance": 0.1},
        m.Solution: {"task": TASK, "settings": solution.settings, "designs": (DESIGN,)},
        m.Objective: {"task": TASK},
        OBJECTIVE.__call__: {"population": np.ones(10)},
        OBJECTIVE.design: {"vector": np.ones(10)},
        m.differential_evolution: {
            "objective": partial(np.sum, axis=1),
            "bounds": [(0, 1)] * 2,
            "generations": 2,
        },
        m.WattSteering: {"h": 0.3, "x": -0.2, "xi": 0.3},
        WATT.pose: {"delta1": 0},
        m.design_steering: {"track": 1, "wheelbase": 2, "turning_radius": 6},
        m.export: {"solution": solution, "folder": "out"},
        m.Kit: {},
        m.as_built: {"design": DESIGN, "tolerance": 0.1},
        m.loads: {"design": DESIGN, "force": 1},
        m.write_solution: {"solution": solution, "path": "d.json"},
        m.read_solution: {"path": "d.json"},
        m.save_animation: {"design": DESIGN, "path": "a.svg"},
        m.FourBarViewer: {"design": DESIGN},
        m.SteeringViewer: {"design": steering},
        m.Designer: {"task": TASK},
    }


def test_wrong_types_and_wild_values(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table, failures = calls(m.synthesize(TASK, top=1), m.design_steering(1, 2, 6)), []
    # The notebooks' helpers are not held to this.
    assert {name for name in mechsynth_core.__all__ if getattr(m, name) not in table} == {
        "AssemblyError",
        "InputError",
        "NoDesignError",
    }
    for function, good in table.items():
        function(**good)
        for name in set(signature(function).parameters) - {"options", "gif"}:
            for junk in JUNK:
                try:
                    repr(function(**good | {name: junk}))
                except (m.InputError, m.NoDesignError, IsADirectoryError):
                    pass
                except Exception as error:
                    failures.append(f"{function.__name__}({name}={junk!r:.20}): {error!r:.80}")
    assert not failures, "\n".join(failures)


@pytest.mark.parametrize(
    "call", [partial(m.read_task, "0,0\n1,1", flip_y="no"), partial(m.Objective, "x,y")]
)
def test_text_is_neither_a_flag_nor_a_task(call):
    with pytest.raises(m.InputError, match="must be"):
        call()
