"""What a search returns."""

from collections.abc import Iterator
from dataclasses import dataclass

from mechsynth_core.synthesis.design import Design
from mechsynth_core.synthesis.settings import Settings
from mechsynth_core.synthesis.task import Task


@dataclass(frozen=True)
class Solution:
    """Verified designs, best first. `interrupted` says that Ctrl-C cut the search short."""

    task: Task
    settings: Settings
    designs: tuple[Design, ...]
    interrupted: bool = False

    @property
    def best(self) -> Design:
        return self.designs[0]

    def __len__(self) -> int:
        return len(self.designs)

    def __iter__(self) -> Iterator[Design]:
        return iter(self.designs)

    def __getitem__(self, index: int) -> Design:
        return self.designs[index]
