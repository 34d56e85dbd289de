"""A kit's actuator. It is bought, not made, so the kit only keeps room for it, in front of all."""

import math
from typing import NamedTuple

from mechsynth.building.kit.plates import Hole, Plate
from mechsynth.model.names import letters_of
from mechsynth.stacking.room import ACTUATOR_THICKNESS
from mechsynth.stacking.sweeps import Sweeps
from mechsynth_core.kinematics.describing import ACTUATOR_PARTS

BODY, ROD = ACTUATOR_PARTS


class Room(NamedTuple):
    """Its eyes are as thick as a plate, and its body begins `neck` from each eye's centre."""

    start: complex
    end: complex
    shortest: float
    longest: float
    neck: float
    thickness: float  # of the body

    def at(self, distance: float) -> complex:
        return self.start + distance * (self.end - self.start) / abs(self.end - self.start)


def room_for(sweeps: Sweeps) -> Room | None:
    if not sweeps.linkage.actuator:
        return None
    kit, lengths = sweeps.kit, sweeps.pose.actuator_length
    start, end = (sweeps.linkage.joints[joint] for joint in sweeps.linkage.actuator)
    shortest, neck = float(lengths.min()), kit.radius + kit.air + 1
    thickness = max(math.ceil(ACTUATOR_THICKNESS * shortest), kit.thickness)
    return Room(start, end, shortest, float(lengths.max()), neck, thickness)


def stand_in(sweeps: Sweeps) -> Plate:
    """The plate that the planner and the pictures take for the actuator."""
    linkage, letters = sweeps.linkage, letters_of(sweeps.linkage)
    ends = linkage.actuator or ()
    holes = [Hole(letters[joint], (linkage.joints[joint],), sweeps.kit.hole) for joint in ends]
    return Plate.around(BODY, BODY, [hole.ends[0] for hole in holes], sweeps.kit.radius, holes)
