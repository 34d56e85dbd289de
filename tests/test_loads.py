"""Speeds against finite differences, and forces against virtual work."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from test_linkage import SLIDER, YOKE, each_linkage

from mechsynth import Design, FourBar, InputError, Task, export, loads, synthesize

STEP = 1e-4


def loaded(linkage, **load):
    """With an output link, so that it can take both a force and a torque."""
    return loads(replace(linkage, output=list(linkage.links)[-1]), **load)


@each_linkage
def test_speeds_and_accelerations_are_the_slopes_of_the_motion(linkage):
    found, rate = loads(linkage, rpm=90), 3 * math.pi
    before, now, after = (linkage.pose(found.pose.psi + k * STEP) for k in (-1, 0, 1))
    dt = STEP / rate
    for joint in linkage.joints:
        a, b, c = (pose.joints[joint] for pose in (before, now, after))
        assert found.velocities[joint] == pytest.approx((c - a) / (2 * dt), rel=1e-4, abs=1e-5)
        assert found.accelerations[joint] == pytest.approx((a - 2 * b + c) / dt**2, 1e-3, 1e-2)
    for link in linkage.links:
        a, b, c = np.unwrap([pose.turn(link) for pose in (before, now, after)], axis=0)
        assert found.spins[link] == pytest.approx((c - a) / (2 * dt), rel=1e-4, abs=1e-6)
        assert found.spin_rates[link] == pytest.approx((a - 2 * b + c) / dt**2, 1e-3, 1e-3)
    assert found.time[-1] == pytest.approx(60 / 90)


@each_linkage
def test_the_crank_and_each_pin_do_the_loads_virtual_work(linkage):
    found = loaded(linkage, force=(3, -4), torque=0.002, units="cm")
    linkage, psi = found.design.linkage, found.pose.psi

    def work(first, second):
        """In N·cm."""
        moved = second.joints[found.worker] - first.joints[found.worker]
        return (moved * (3 + 4j)).real + 0.2 * np.angle(np.exp(1j * (second.phi - first.phi)))

    done = work(linkage.pose(psi - STEP), linkage.pose(psi + STEP)) / (2 * STEP)
    assert 100 * found.crank_torque == pytest.approx(-done, rel=1e-4, abs=1e-5)
    # Moving a hole on its link does work against the force that the hole bears.
    # A yoke's pose does not tilt with its holes, so only the next test sees its pins.
    for hole, force in found.pin_forces.items() if "yoke" not in linkage.links else ():
        for way in (1e-6, 1e-6j):
            done = work(*(linkage.built(psi, {hole: k * way}) for k in (-1, 1))) / 2e-6
            moved = way * found.pose.frames[hole[0]].turn
            assert (force / moved).real * 1e-6 == pytest.approx(done, rel=1e-4, abs=1e-4)


@each_linkage
def test_every_link_and_pin_is_in_balance(linkage):
    found = loaded(linkage, force=(3, -4), torque=0.002, units="m")
    linkage, at = found.design.linkage, found.pose.joints
    for link in set(linkage.links) - {"ground"}:
        own = {joint: force for (k, joint), force in found.pin_forces.items() if k == link}
        moment = sum((at[joint].conj() * force).imag for joint, force in own.items())
        moment += 0.002 * (link == linkage.output) + found.crank_torque * (link == "crank")
        assert abs(sum(own.values())).max() < 1e-9 and abs(moment).max() < 1e-8
    for joint in linkage.joints:
        passed = sum(force for (_, j), force in found.pin_forces.items() if j == joint)
        assert passed == pytest.approx((3 - 4j) * (joint == found.worker), abs=1e-9)


def test_a_scotch_yoke_by_hand():
    found = loads(YOKE, rpm=60, force=10, units="cm")
    sine = abs(np.sin(found.pose.psi))
    assert found.crank_torque == pytest.approx(0.1 * sine, abs=1e-9)
    assert 1 / found.advantage == pytest.approx(sine, abs=1e-9)
    summary = {name: float(value) for name, value in found.summary().rows}
    assert summary["peak power (W)"] == pytest.approx(0.1 * math.tau, rel=1e-3)
    assert summary["RMS crank torque (N·m)"] == pytest.approx(0.1 / math.sqrt(2), rel=1e-3)


def test_a_rocker_that_is_driven_clockwise():
    task = Task(crank_deg=[0, -40, -80], rocker_deg=[0, -15, -35])
    best = synthesize(task, bounds={"r1": (50, 50)}).best
    found = loads(best, torque=2)
    _, ratio = best.linkage.speed_ratios(best.linkage.pose(np.linspace(*best.sweep, 361)))
    assert found.advantage == pytest.approx(1 / abs(ratio))
    assert found.crank_torque == pytest.approx(2 * ratio) and found.crank_torque.mean() > 0
    with pytest.raises(InputError, match="--torque"):
        loads(best, force=1)
    with pytest.raises(InputError, match="--force"):
        loads(SLIDER, torque=1)


def test_a_dead_point_has_no_value_and_spoils_no_other():
    parallelogram = FourBar(0, 0, 2, 1, 2, 1, 0.5, 0.5, 0)
    found = loads(Design(parallelogram, Task([0, 1], [1, 0]), (math.pi / 2, 2)), force=1)
    assert 1 <= np.isnan(found.crank_torque).sum() <= 2 and "nan" not in repr(found)


def test_the_csv_the_sheet_and_the_command_have_them(solution, tmp_path, command):
    export(solution, tmp_path)
    plain = pd.read_csv(tmp_path / "motion.csv")
    assert "crank_torque_Nm" not in plain and "Loads" not in (tmp_path / "sheet.html").read_text()
    words = "--rpm", 30, "--force", "-1,-20", "--out", tmp_path, "--no-gif"
    status, out, _ = command("show", tmp_path / "design.json", *words)
    table, sheet = pd.read_csv(tmp_path / "motion.csv"), (tmp_path / "sheet.html").read_text()
    assert status == 0 and list(table)[: plain.shape[1]] == list(plain)
    power = (table.point_vx + 20 * table.point_vy) / 1000
    assert list(table.crank_torque_Nm * math.pi) == pytest.approx(list(power), abs=1e-9)
    slopes = np.gradient(table.point_vx, table.time_s)[1:-1]
    assert slopes == pytest.approx(table.point_ax[1:-1], abs=0.02 * abs(slopes).max())
    peak = f"{table.crank_torque_Nm.abs().max():.4g}"
    assert peak in out and peak in sheet and table.crank_pin_force_N.max() > 1
    for chart in ("acceleration of point", "mechanical advantage", "crank torque", "pin forces"):
        assert f">{chart}" in sheet
