"""A design's positions and velocities over its sweep."""

import cmath
from typing import Any

import numpy as np

from mechsynth.table import Table
from mechsynth_core.kinematics.dyads import CRANK, GROUND, Hold, Slide
from mechsynth_core.kinematics.linkage import Linkage, LinkagePose
from mechsynth_core.tasks.design import Design


class Speeds:
    """Each joint's `velocity` and each link's `spin` while the crank turns at `rate`."""

    def __init__(self, pose: LinkagePose, rate: float) -> None:
        self._pose, linkage, still = pose, pose.linkage, 0 * pose.psi
        self.velocity, self.spin, self._anchors = (
            dict[str, Any](),
            dict[str, Any](),
            dict[str, Any](),
        )
        self._settle(GROUND, pose.joints[linkage.shaft], 0j, still)
        self._settle(CRANK, pose.joints[linkage.shaft], 0j, still + rate)
        for joint, holds, slot, *_ in linkage.dyads:
            at = pose.joints[joint]
            conditions = [self._condition(hold, at) for hold in holds]
            conditions += [(self._across(slot), self.velocity[joint])] if slot else []
            # Two directions in which the velocity is known give all of it. In a slot, it is that
            # of the link's own point under the joint.
            (p, u), (q, v) = conditions
            velocity = 1j * (p * _dot(q, v) - q * _dot(p, u)) / _dot(1j * p, q)
            self.velocity.setdefault(joint, velocity)
            for link, pivot, slide in holds:
                if link and slide:
                    self._settle(link, at, velocity, self.spin[slide.link])
                elif link and pivot:
                    spin = ((velocity - self.velocity[pivot]) / (at - pose.joints[pivot])).imag
                    self._settle(link, at, velocity, spin)

    def along(self, slide: Slide) -> Any:
        """How fast a slide's joint runs in it."""
        carried = self._of(slide.link, self._pose.joints[slide.joint])
        return _dot(-1j * self._across(slide), self.velocity[slide.joint] - carried)

    def _of(self, link: str, point: Any) -> Any:
        at, velocity = self._anchors[link]
        return velocity + 1j * self.spin[link] * (point - at)

    def _across(self, slide: Slide) -> Any:
        return 1j * cmath.rect(1, slide.direction) * self._pose.frames[slide.link].turn

    def _condition(self, hold: Hold, at: Any) -> tuple[Any, Any]:
        if hold.slide:
            return self._across(hold.slide), self._of(hold.slide.link, at)
        return at - self._pose.joints[str(hold.pivot)], self.velocity[str(hold.pivot)]

    def _settle(self, link: str, at: Any, velocity: Any, spin: Any) -> None:
        self._anchors[link], self.spin[link] = (at, velocity), spin
        for joint in self._pose.linkage.links[link]:
            self.velocity.setdefault(joint, self._of(link, self._pose.joints[joint]))


def _dot(a: Any, b: Any) -> Any:
    return (a.conjugate() * b).real


def motion_table(design: Design[Linkage]) -> Table:
    """One sweep of the input in 360 steps, in the task's units, with the crank at 1 rad/s."""
    linkage, (start, stop) = design.linkage, design.sweep
    pose = linkage.pose(np.linspace(start, stop, 361))
    speeds, columns = (
        Speeds(pose, 1.0 if stop >= start else -1.0),
        {"time_s": np.abs(pose.psi - start)},
    )
    for link in (link for link in linkage.links if link != GROUND):
        pointing = np.unwrap(pose.turn(link)) + cmath.phase(linkage.span(link))
        columns |= {f"{link}_deg": np.degrees(pointing), f"{link}_rad_per_s": speeds.spin[link]}
    columns["transmission_deg"] = pose.transmission_deg
    for joint in (joint for joint in linkage.joints if joint not in linkage.links[GROUND]):
        place, velocity = pose.joints[joint], speeds.velocity[joint]
        columns |= {f"{joint}_x": place.real, f"{joint}_y": place.imag}
        columns |= {f"{joint}_vx": velocity.real, f"{joint}_vy": velocity.imag}
    for slide in linkage.slides:
        zero = design.slider_zero if slide == linkage.slider else 0.0
        columns[f"{slide.joint}_travel"] = pose.travel(slide) - zero
        columns[f"{slide.joint}_travel_per_s"] = speeds.along(slide)
    return Table(list(columns), np.column_stack(list(columns.values())).tolist(), digits=12)
