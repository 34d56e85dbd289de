"""Starting Jupyter's kernels in this Python."""

import json
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def this_python_as_kernel() -> Iterator[Path]:
    """The user's own "python3" kernel may belong to an environment without mechsynth.

    Yields a private folder, which is meanwhile the first on Jupyter's path.
    """
    before = os.environ.get("JUPYTER_PATH")
    launch = ["-m", "ipykernel_launcher", "-f", "{connection_file}", "--log-level=CRITICAL"]
    kernel = {"argv": [sys.executable, *launch], "display_name": "Python 3", "language": "python"}
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "kernels", "python3", "kernel.json")
        spec.parent.mkdir(parents=True)
        spec.write_text(json.dumps(kernel))
        os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, [folder, before]))
        try:
            yield Path(folder)
        finally:
            del os.environ["JUPYTER_PATH"]
            if before is not None:
                os.environ["JUPYTER_PATH"] = before
