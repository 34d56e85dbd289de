"""Other authors' designs for five of the benchmarks, as `published.csv` holds them.

They come from github.com/sy-nguyen-van/DE_Jaya_Synthesis_Four_Bar_Mechanisms, which has the CC0
licence and quotes them from the articles. So they are second-hand, and may hold copying mistakes.
The column `quoted_in` names that repository's file. `psi` holds the crank angles that a task leaves
open: one for each row, or only the first row's, or none.
"""

import csv
from dataclasses import dataclass
from pathlib import Path

from mechsynth_core.kinematics.fourbar import VARIABLES


@dataclass(frozen=True)
class Published:
    """`vector` is in the paper's order: the linkage's nine numbers, and then the crank angles."""

    task: str
    label: str
    quoted_in: str
    vector: tuple[float, ...]


def _from_row(row: dict[str, str]) -> Published:
    numbers = [*(row[name] for name in VARIABLES), *row["psi"].split()]
    return Published(row["task"], row["label"], row["quoted_in"], tuple(map(float, numbers)))


_LINES = Path(__file__).with_suffix(".csv").read_text("utf-8").splitlines()
PUBLISHED = tuple(map(_from_row, csv.DictReader(_LINES)))
