"""The lower bounds that have been proved for the paper's tasks and the benchmarks.

They are stored, because the proofs take longer than all that quotes them. `tools/prove.py` writes
the file, and a test proves each bound again.
"""

import json
from pathlib import Path

from mechsynth.model.lower_bound import LowerBound

STORED = Path(__file__).with_name("proved.json")
PROVED = {name: LowerBound(**entry) for name, entry in json.loads(STORED.read_bytes()).items()}
