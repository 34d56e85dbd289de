"""`Designer`: the widget, and its messages to and from the browser."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import traitlets

from mechsynth.designer import saving
from mechsynth.designer.examples import EXAMPLES
from mechsynth.designer.opening import opened, read_any, read_upload
from mechsynth.designer.panel import CHOICES, panel
from mechsynth.designer.picture import picture
from mechsynth.designer.state.brief import Brief
from mechsynth.designer.state.desk import Desk, Offer, Step
from mechsynth.designer.state.edits import EDITS
from mechsynth.model.solution import Solution
from mechsynth.notices import collected
from mechsynth.search.solver import synthesize
from mechsynth.text import printable
from mechsynth.views.linkage_scene import linkage_scene
from mechsynth.views.widgets.front import Front, explained, pictures_of, script
from mechsynth_core.errors import InputError, require_flag
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task

_FRONT = Path(__file__).with_name("front")


class _Front(Front):
    _esm = script(_FRONT / "main.js")
    _css = (_FRONT / "designer.css").read_text(encoding="utf-8")
    choices: Any = traitlets.Dict(CHOICES).tag(sync=True)
    picture: Any = traitlets.Dict().tag(sync=True)
    panel: Any = traitlets.Dict().tag(sync=True)
    # What the last message led to: an "error", "notices", and whether to "fit" the view.
    outcome: Any = traitlets.Dict().tag(sync=True)


class Designer(widgets.VBox):
    """Sketch or edit a task, and watch its linkage follow. The `options` are `synthesize`'s.

    With no task it is a blank canvas; with a Solution it shows that one's designs. The `aim` is
    "built" by default, and a blank canvas designs for a `kit`.

    `task`, `design` (the one on show), its `defects`, `solution` (the verified alternatives) and
    `command` are as they stand now, or None. `wait()` returns when the search has ended.
    """

    def __init__(self, task: Task | Solution | None = None, **options: Any) -> None:
        self._first = _first_step(task, options)
        self._page = 0  # of the table
        self._upload = bytearray()
        self._awaited: Brief | None = None  # one that was just opened, and has no design yet
        self._front = _Front()
        self._front.on_msg(self._receive)
        self._desk = Desk(self._first, self._found)
        super().__init__([self._front])
        with self._desk.lock:
            self._publish()

    def __repr__(self) -> str:
        shown = self._desk.step.shown
        return printable(f"Designer({self.task!r}, {shown.design!r})") if shown else "Designer()"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        shown = self._desk.step.shown
        pictures = pictures_of(linkage_scene(shown.design), repr(self)) if shown else {}
        return {**super()._repr_mimebundle_(**options), **pictures}

    @property
    def task(self) -> Any:
        brief = self._desk.step.brief
        return brief.task if len(brief.rows) else None

    @property
    def design(self) -> Design[Any] | Any:
        if not self._desk.step.shown:
            self.wait()
        shown = self._desk.step.shown
        return shown and shown.design

    @property
    def defects(self) -> list[str]:
        """Why the design on show cannot be exported; empty if it can."""
        step = self._desk.step
        if step.shown and step.shown.brief is step.brief:
            return list(step.shown.defects)
        return [step.problem or "there is no design for this task yet"]

    @property
    def solution(self) -> Solution | Any:
        self.wait()
        return self._desk.step.solution

    @property
    def command(self) -> str | None:
        return self._front.panel["command"] or None

    def wait(self) -> None:
        self._desk.wait()

    def reset(self) -> None:
        with self._reporting("reset"):
            self._desk.take(self._first)

    def close(self) -> None:
        if hasattr(self, "_desk"):  # it is also closed if it could not be made
            self._desk.stop_search()
            self._front.close()
        super().close()

    def _receive(self, _: object, message: dict[str, Any], buffers: list[Any]) -> None:
        event, live = message["event"], message.get("live", False)
        with self._desk.lock, self._front.hold_sync(), self._reporting(event, live):
            self._front.handled = message["id"]
            self._handle(event, live, message.get("given", {}), buffers)

    @contextmanager
    def _reporting(self, event: str, live: bool = False) -> Iterator[None]:
        with self._desk.lock, collected() as notices:
            try:
                yield
            except Exception as error:
                self._publish(live, notices=notices, error=explained(error))
            else:
                fit = event in ("open", "example", "clear", "reset")
                self._publish(live, notices=notices, fit=fit)

    def _handle(self, event: str, live: bool, given: dict[str, Any], buffers: list[Any]) -> None:
        desk = self._desk
        if event in EDITS:
            desk.edit(partial(EDITS[event], **given), live=live, afresh=event == "sketch")
        elif event in ("pick", "go", "cancel"):
            getattr(desk, event)(**given)
        elif event == "page":
            self._page = given["page"]
        elif event == "download":
            name, content = saving.download(desk.step, given["what"])
            self._front.send({"name": name, "to": given["to"]}, [content])
        elif event == "part":
            self._upload[given["start"] :] = bytes(buffers[0])
        elif event == "open":
            content, self._upload = bytes(self._upload), bytearray()
            self._open(opened(read_upload(content=content, **given), desk.step.brief))
        elif event == "example":
            task, own = EXAMPLES[given["name"]]
            self._open(opened(task, desk.step.brief, **own))
        elif event == "clear":
            self._open(_first_step(None, {}))

    def _open(self, step: Step) -> None:
        self._desk.take(step)
        self._page = 0
        self._awaited = step.brief

    def _found(self) -> None:
        before = self._front.outcome
        awaited, self._awaited = self._awaited, None
        notices = before["notices"] if awaited else []
        self._publish(fit=awaited is self._desk.step.brief and "found", notices=notices)

    def _publish(self, live: bool = False, **outcome: Any) -> None:
        front, step = self._front, self._desk.step
        notices = dict.fromkeys([*outcome.get("notices", ()), *step.notices])
        with front.hold_sync():
            front.picture = picture(step)
            if not live:
                front.panel = panel(self._desk, self._page)
            count = front.outcome.get("count", 0) + 1
            front.outcome = outcome | {"notices": list(notices), "count": count}


def designer_for(file: str | None, reading: dict[str, Any]) -> Designer:
    """As if the file had been opened on a blank canvas."""
    designer = Designer()
    if file:
        with designer._reporting("open"):
            designer._open(opened(read_any(Path(file), reading), designer._desk.step.brief))
            designer._desk.forget_history()
    return designer


def _first_step(task: Task | Solution | None, options: dict[str, Any]) -> Step:
    if isinstance(task, Solution):
        if options:
            raise InputError("a Solution has its own options, so give no others with it")
        return opened(task, _first_step(None, {}).brief)
    options = {"aim": "built"} | options
    if task is not None:
        with collected() as notices:
            solution = synthesize(task, **options)
    start = options.pop("start", None)
    options.pop("progress", None)
    if require_flag("open", options.pop("open", False)):
        options["closed"] = False
    if task is None:
        return Step(Brief({"kit": True}).with_options(**options))
    options |= {"mechanism": solution.settings.mechanism} if start else {}
    brief = Brief.of(task, options).with_options()
    offers = tuple(Offer(design, brief, solution.settings) for design in solution)
    return Step(brief, offers[0], offers, bool(start), notices=tuple(notices))
