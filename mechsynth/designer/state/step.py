"""One state of the Designer: what is asked for, and the designs that there are for it."""

from dataclasses import dataclass, field
from typing import Any

from mechsynth.analysis.verify import find_defects
from mechsynth.designer.state.brief import Brief
from mechsynth.model.settings import Settings
from mechsynth.model.solution import Solution
from mechsynth.search.following import Following
from mechsynth_core.errors import require_flag, require_length, require_positive
from mechsynth_core.tasks.design import Design


@dataclass(frozen=True, eq=False)
class Offer:
    """A design, with what it was made for and what the verifier said.

    family: is shared by all that one design has become by following edits.
    held: the pairs of joints whose distance the user has typed.
    following: during a drag, what has just refined it.
    is_dragged: the verifier has not seen it yet.
    """

    design: Design[Any]
    brief: Brief
    settings: Settings
    defects: tuple[str, ...] = ()
    family: object = field(default_factory=object)
    held: tuple[tuple[str, str], ...] = ()
    following: Following | None = None
    is_dragged: bool = False


def offers_in(solution: Solution, brief: Brief) -> tuple[Offer, ...]:
    settings = solution.settings
    return tuple(Offer(d, brief, settings, tuple(find_defects(d, settings))) for d in solution)


@dataclass(frozen=True)
class Payload:
    """What the machine carries. It is drawn and it gives the forces, but no search knows of it.

    The body, such as a lid, is a bar that starts at a target and points along its angle.
    """

    length: float | None = None
    newtons: float | None = None
    is_weight: bool = False  # otherwise the force acts against the motion

    def __post_init__(self) -> None:
        if self.length is not None:
            require_length("the body's length", self.length)
        if self.newtons is not None:
            require_positive("the load", self.newtons, 1e12)
        require_flag("is_weight", self.is_weight)


@dataclass(frozen=True, eq=False)
class Step:
    """An offer that was made for an earlier brief is stale.

    `is_chosen` says that the user has picked the design on show, and has changed nothing since.
    """

    brief: Brief
    shown: Offer | None = None
    offers: tuple[Offer, ...] = ()
    needs_search: bool = False
    problem: str = ""
    notices: tuple[str, ...] = ()
    payload: Payload = field(default_factory=Payload)
    is_chosen: bool = False

    def is_verified(self, offer: Offer | None) -> bool:
        return bool(offer and offer.brief is self.brief and not offer.defects)

    @property
    def size(self) -> float:
        """Of the task. A linkage that has none goes by the room that its motion takes."""
        if self.shown and not len(self.brief.rows):
            return self.shown.design.extent
        return self.brief.size

    @property
    def defects(self) -> tuple[str, ...]:
        """Of the design on show, unless that is stale."""
        return self.shown.defects if self.shown and self.shown.brief is self.brief else ()

    @property
    def solution(self) -> Solution | None:
        sound = [offer for offer in self.offers if self.is_verified(offer)]
        if not sound:
            return None
        settings = (self.shown if self.shown in sound else sound[0]).settings
        designs = tuple(offer.design for offer in sound if offer.settings == settings)
        return Solution(designs[0].task, settings, designs)
