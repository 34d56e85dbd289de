"""Starting Jupyter's kernels in this Python, where other users cannot listen to them."""

import json
import os
import secrets
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import zmq
from jupyter_client.manager import KernelManager

from mechsynth.notices import Matters, notice

# In bytes. macOS allows a socket's path 103, of which its own name takes up to 16.
_LONGEST_FOLDER = 87


@contextmanager
def this_python_as_kernel() -> Iterator[Path]:
    """The user's own "python3" kernel may belong to an environment without mechsynth.

    Yields a private folder, which is meanwhile the first on Jupyter's path.
    """
    before = os.environ.get("JUPYTER_PATH")
    kernel = {
        "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
        "display_name": "Python 3",
        "language": "python",
        "metadata": _what_ipykernel_supports(),
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        spec = folder / "kernels" / "python3" / "kernel.json"
        spec.parent.mkdir(parents=True)
        spec.write_text(json.dumps(kernel))
        if not private_channels(folder):
            notice(
                "other users of this computer could read what the kernel prints, because neither "
                "private sockets nor encryption are available. Upgrading ipykernel, jupyter-client "
                "and pyzmq adds encryption.",
                Matters.WARNING,
            )
        os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, [name, before]))
        try:
            yield folder
        finally:
            del os.environ["JUPYTER_PATH"]
            if before is not None:
                os.environ["JUPYTER_PATH"] = before


def private_channels(folder: Path) -> dict[str, str]:
    """Settings for one kernel's manager. They are empty if this system has no way to hide it.

    By default a kernel sends its output to whoever connects to its port. A socket that is a file in
    a private folder has no port. Windows lacks those, so there the messages are encrypted.
    """
    if os.name == "posix" and zmq.has("ipc") and len(os.fsencode(folder)) <= _LONGEST_FOLDER:
        return {"transport": "ipc", "ip": str(folder / secrets.token_hex(6))}
    can_encrypt = zmq.has("curve") and hasattr(KernelManager, "transport_encryption")
    if can_encrypt and _what_ipykernel_supports():
        return {"transport_encryption": "required"}
    return {}


def _what_ipykernel_supports() -> dict[str, list[str]]:
    from ipykernel.kernelspec import get_kernel_dict  # slow to import

    kinds = get_kernel_dict()["metadata"].get("supported_encryption")
    return {"supported_encryption": kinds} if kinds else {}
