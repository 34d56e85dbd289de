"""The Designer as a page of its own, which Voilà serves."""

import html
import logging
import shutil
import signal
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
from jupyter_core.utils import run_sync
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.ioloop import IOLoop
from tornado.web import HTTPError
from traitlets.config import Config
from voila.app import Voila

from mechsynth.jupyter import private_channels, this_python_as_kernel

_CELL = """\
from IPython.display import display
from mechsynth.designer.widget import designer_for

display(designer_for({file!a}, {reading!a}), include=["application/vnd.jupyter.widget-view+json"])
"""
# JupyterLab's other extensions would fail to load here.
_EXTENSIONS = [
    "anywidget",
    "@jupyter-widgets/jupyterlab-manager",
    "@voila-dashboards/widgets-manager8",
]


class _Kernels(AsyncMappingKernelManager):
    def __init__(self, **options: Any) -> None:
        """Each kernel needs sockets of its own, so they cannot be named in the configuration."""
        super().__init__(**options)
        create, folder = self.kernel_manager_factory, Path(self.root_dir)
        self.kernel_manager_factory = lambda **own: create(**own, **private_channels(folder))

    def notify_connect(self, kernel_id: str) -> None:
        """Watching a kernel means reading each of its messages twice, which slows a drag."""
        super().notify_connect(kernel_id)
        if kernel_id in self and self.kernel_model(kernel_id)["execution_state"] == "idle":
            self.stop_watching_activity(kernel_id)


class _App(Voila):
    def listen(self) -> None:
        """Tornado would swallow a KeyboardInterrupt that comes while it handles a request."""
        self.ioloop = IOLoop.current()
        earlier = signal.signal(signal.SIGINT, self._handle_signal_stop)
        try:
            super().listen()
        finally:
            signal.signal(signal.SIGINT, earlier)

    def launch_browser(self) -> None:
        """Voilà's own leaves the token out. In a private file, other users cannot see it."""
        print(f"The designer is at {self.display_url}\nPress Ctrl-C to stop it.", flush=True)
        page = Path(self.root_dir, "open.html")
        page.write_text(f'<meta http-equiv="refresh" content="0;{html.escape(self.display_url)}">')
        threading.Thread(target=webbrowser.open, args=[page.as_uri()], daemon=True).start()

    def stop(self) -> None:
        """A page that was just closed may take its kernel away while we are stopping that."""
        try:
            super().stop()
        except HTTPError:
            with suppress(HTTPError):
                run_sync(self.kernel_manager.shutdown_all)()


def serve(file: Path | None, reading: dict[str, Any]) -> None:
    """Until Ctrl-C. Each visit has a kernel of its own, which reads the file anew."""
    with this_python_as_kernel() as folder:
        template = Path(__file__).with_name("template")
        shutil.copytree(template, folder / "voila" / "templates" / "mechsynth")
        cell = _CELL.format(file=file and str(file.absolute()), reading=reading)
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell)])
        notebook.metadata.title = "mechsynth"
        nbformat.write(notebook, folder / "designer.ipynb")
        page = {
            "template": "mechsynth",
            "extension_allowlist": _EXTENSIONS,
            "multi_kernel_manager_class": _Kernels,
        }
        # No configuration file is read: one could open the server to others.
        app = _App(
            config=Config({"VoilaConfiguration": page}),
            config_file_paths=[str(folder)],
            log_level=logging.ERROR,
            ip="127.0.0.1",
            auto_token=True,
            tornado_settings={"ws_ping_interval": 0},  # no use on loopback, and Tornado complains
        )
        app.initialize([str(folder / "designer.ipynb")])
        app.log.setLevel(logging.ERROR)  # or it would prepare a line for each message
        app.start()
