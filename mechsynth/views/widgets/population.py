"""The viewer of a DE run in two variables."""

from collections.abc import Callable, Sequence

from mechsynth.views.population_scene import population_scene
from mechsynth.views.widgets.player import Player
from mechsynth_core.compiled import Floats


class PopulationViewer(Player):
    """Play the `populations` of a run, one for each generation, on the objective's contours."""

    def __init__(
        self,
        objective: Callable[[Floats], Floats],
        bounds: Sequence[tuple[float, float]],
        populations: Sequence[Floats],
    ) -> None:
        super().__init__(population_scene(objective, bounds, populations), name="generation")
