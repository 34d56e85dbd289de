"""`Designer`: the widget, and its messages to and from the browser."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import traitlets

from mechsynth.designer.examples import EXAMPLES
from mechsynth.designer.files import opening, saving
from mechsynth.designer.files.work import work_json
from mechsynth.designer.showing.panel import CHOICES, panel
from mechsynth.designer.showing.picture import picture
from mechsynth.designer.showing.wording import plain
from mechsynth.designer.state.brief import Brief
from mechsynth.designer.state.changes import CHANGES
from mechsynth.designer.state.desk import Desk
from mechsynth.designer.state.edits import EDITS
from mechsynth.designer.state.step import Offer, Step
from mechsynth.model.solution import Solution
from mechsynth.notices import collected, without_advice
from mechsynth.search.solver import synthesize
from mechsynth.text import printable
from mechsynth.views.linkage_scene import linkage_scene
from mechsynth.views.widgets.front import Front, explained, pictures_of, script
from mechsynth_core.errors import InputError, require_flag
from mechsynth_core.tasks.design import Design
from mechsynth_core.tasks.task import Task

_FRONT = Path(__file__).with_name("front")
# After these events, the work is another one.
_BEGINNINGS = ("open", "example", "clear", "reset")


def _as_sent(picture: dict[str, Any], _: object) -> dict[str, Any]:
    """As text it is passed on whole. Jupyter would go through a dict item by item."""
    return {"text": json.dumps(picture | {"points": None}), "points": picture.get("points", b"")}


class _Front(Front):
    _esm = script(_FRONT / "main.js")
    _css = "".join(path.read_text(encoding="utf-8") for path in sorted(_FRONT.rglob("*.css")))
    choices: Any = traitlets.Dict(CHOICES).tag(sync=True)
    picture: Any = traitlets.Dict().tag(sync=True, to_json=_as_sent)
    panel: Any = traitlets.Dict().tag(sync=True)
    work: Any = traitlets.Unicode().tag(sync=True)  # a design file, which the browser keeps
    # What the last message led to: an "error", "notices", whether to "fit" the view, and whether
    # the work "is_new".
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
        self._family: object = None  # of the design that the browser has
        self._notices = list[str]()  # from reading a file. They stay until the next message
        self._front = _Front()
        self._front.on_msg(self._receive)
        self._desk = Desk(self._first, self._publish)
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
        event, live, given = message["event"], message.get("live", False), message.get("given", {})
        frame = given.pop("frame", 0)
        with self._desk.lock, self._front.hold_sync():
            self._front.handled = message["id"]
            with self._reporting(event, frame if live else None):
                self._handle(event, live, given, buffers)

    @contextmanager
    def _reporting(self, event: str, frame: int | None = None) -> Iterator[None]:
        with self._desk.lock, collected() as self._notices:
            try:
                yield
            except Exception as error:
                self._publish(error=plain(explained(error)))
            else:
                self._publish(frame, is_new=event in _BEGINNINGS)

    def _handle(self, event: str, live: bool, given: dict[str, Any], buffers: list[Any]) -> None:
        desk = self._desk
        if event in EDITS:
            desk.edit(partial(EDITS[event], **given), live=live, afresh=event == "sketch")
        elif event in CHANGES:
            desk.change(partial(CHANGES[event], **given))
        elif event in ("go", "cancel"):
            getattr(desk, event)(**given)
        elif event == "page":
            self._page = given["page"]
        elif event == "download":
            name, content = saving.download(desk.settled, given["what"])
            self._front.send({"kind": "file", "name": name, "to": given["to"]}, [content])
        elif event == "preview":
            from mechsynth.designer.showing.preview import kit_preview  # slow to import

            preview = kit_preview(saving.shown_first(desk.settled))
            self._front.send({"kind": "preview", "to": given["to"], **preview}, [])
        elif event == "part":
            self._upload[given["start"] :] = bytes(buffers[0])
        elif event == "open":
            self._open_upload(**given)
        elif event == "example":
            self._open(EXAMPLES[given["name"]].step())
        elif event == "clear":
            self._open(_first_step(None, {}))

    def _open_upload(self, name: str, size: int, fields: dict[str, Any], to: str) -> None:
        """The browser is told the file's columns in any case, so that the user can name them."""
        content, self._upload = bytes(self._upload), bytearray()
        columns, failure = [], ""
        try:
            with opening.uploaded(name, content, size) as path:
                reading = opening.reading_from(fields)
                columns = opening.columns_of(path, reading)
                found = opening.read_any(path, reading)
            self._open(opening.opened(found, self._desk.step.brief))
        except InputError as error:
            failure = plain(str(error))
            raise
        finally:
            self._front.send({"kind": "read", "to": to, "columns": columns, "error": failure}, [])

    def _open(self, step: Step) -> None:
        self._desk.take(step)
        self._page = 0

    def _publish(self, frame: int | None = None, **outcome: Any) -> None:
        """With a `frame`, a drag is going on, and only the picture is sent."""
        front, step = self._front, self._desk.step
        family, self._family = self._family, step.shown and step.shown.family
        fit = bool(outcome.get("is_new") or (self._family and self._family is not family))
        with front.hold_sync():
            front.picture = picture(step, frame)
            if frame is None:
                front.panel = panel(self._desk, self._page)
                front.work = work_json(self._desk.settled, with_figures=False)
            notices = list(map(plain, dict.fromkeys(self._notices)))
            count = front.outcome.get("count", 0) + 1
            front.outcome = outcome | {"fit": fit, "notices": notices, "count": count}


def designer_for(file: str | None, reading: dict[str, Any]) -> Designer:
    """As if the file had been opened on a blank canvas."""
    designer = Designer()
    if file:
        with designer._reporting("open"):
            found = opening.read_any(Path(file), reading)
            designer._open(opening.opened(found, designer._desk.step.brief))
            designer._desk.forget_history()
    return designer


def _first_step(task: Task | Solution | None, options: dict[str, Any]) -> Step:
    if isinstance(task, Solution):
        if options:
            raise InputError("a Solution has its own options, so give no others with it")
        return opening.opened(task, _first_step(None, {}).brief)
    options = {"aim": "built"} | options
    if task is not None:
        with without_advice():  # the page gives its own
            solution = synthesize(task, **options)
    start = options.pop("start", None)
    for name in "progress", "details", "prove", "time_limit":  # they say nothing of the designs
        options.pop(name, None)
    if require_flag("open", options.pop("open", False)):
        options["closed"] = False
    if task is None:
        return Step(Brief({"kit": True}).with_options(**options))
    options |= {"mechanism": solution.settings.mechanism} if start else {}
    brief = Brief.of(task, options).with_options()
    offers = tuple(Offer(design, brief, solution.settings) for design in solution)
    return Step(brief, offers[0], offers, bool(start), payload=opening.payload_for(task))
