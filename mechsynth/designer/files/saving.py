"""What can be taken away: the work, the task, and the files to build the design."""

import io
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

from mechsynth.building.export import export
from mechsynth.designer.files.work import work_json
from mechsynth.designer.state.step import Step
from mechsynth.formats.common import prepare_for_ezdxf
from mechsynth.model.solution import Solution
from mechsynth.units import LENGTHS, unit_named
from mechsynth_core.errors import InputError
from mechsynth_core.tasks.task import Task


def download(step: Step, what: str) -> tuple[str, bytes]:
    """The name and content of the "task", the "design" file, the "drawings" or the "kit"."""
    if what == "task":
        task = step.brief.task
        return task_name(task), (_table(task) if task.drawn is None else _drawing(task)).encode()
    if what == "design":
        return "design.json", work_json(step, with_figures=True).encode()
    solution = shown_first(step)
    stream = io.BytesIO()
    with (
        tempfile.TemporaryDirectory() as folder,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for path in export(solution, folder, kit=what == "kit"):
            archive.write(path, path.relative_to(Path(folder)))
    return f"{what}.zip", stream.getvalue()


def shown_first(step: Step) -> Solution:
    shown, solution = step.shown, step.solution
    if not (shown and solution and step.is_verified(shown)):
        raise InputError("only a design that keeps to every limit can be built")
    others = (design for design in solution if design is not shown.design)
    return replace(solution, designs=(shown.design, *others))


def task_name(task: Task) -> str:
    return "task.csv" if task.drawn is None else "task.dxf"


def _table(task: Task) -> str:
    """With every digit."""
    columns = {name: cells for name, cells in task.to_dict().items() if task.has(name)}
    unit = f" ({unit})" if (unit := unit_named(task.units)) in LENGTHS else ""
    lines = [[name if name.endswith("_deg") else name + unit for name in columns]]
    for row in zip(*columns.values(), strict=True):
        lines.append(["*" if x is None else repr(x) for x in row])
    return "".join(",".join(line) + "\n" for line in lines)


def _drawing(task: Task) -> str:
    prepare_for_ezdxf()
    import ezdxf

    document, stream = ezdxf.new(units=0), io.StringIO()
    document.modelspace().add_lwpolyline([(z.real, z.imag) for z in task.drawn])  # type: ignore[union-attr]
    document.write(stream)
    return stream.getvalue()
