"""All of a kit's files, once its solids have been seen to clear one another."""

import json
from dataclasses import replace
from typing import Any

from mechsynth.building.blueprints import blueprint_dxf, blueprint_svg
from mechsynth.building.kit.clashes import find_clashes
from mechsynth.building.kit.layout import cut_blueprint, lay_out
from mechsynth.building.kit.manual import manual
from mechsynth.building.kit.meshes import printer_files
from mechsynth.building.kit.solids import kit_document, solids_of
from mechsynth.building.kit.stack import Stack, plan_stack
from mechsynth.model.bodies import is_actuated
from mechsynth.model.hardware import NO_HANDLE, USUAL_SHAFT, Kit
from mechsynth.notices import Matters, notice
from mechsynth_core.errors import NoDesignError
from mechsynth_core.tasks.design import Design


def verified_stack(design: Design[Any], kit: Kit) -> tuple[Stack, dict[str, Any]]:
    """With the content of kit.json."""
    try:
        stack = plan_stack(design, kit)
    except NoDesignError:
        if kit.d_shaft or is_actuated(design):
            raise
        stack = plan_stack(design, replace(kit, d_shaft=USUAL_SHAFT))
        notice(NO_HANDLE, Matters.GUESS)
    document = kit_document(stack)
    for clash in find_clashes(document):
        raise NoDesignError(f"the kit would jam: {clash}. Choose another --design.")
    return stack, document


def kit_files(
    design: Design[Any], kit: Kit, title: str, step: bool
) -> tuple[dict[str, str | bytes], str]:
    """The files by name, and the kit's part of the sheet."""
    stack, document = verified_stack(design, kit)
    parts, size = lay_out(stack)
    blueprint = cut_blueprint(parts, kit.kerf)
    files: dict[str, str | bytes] = {
        "kit.dxf": blueprint_dxf(blueprint, "mm", size),
        "kit.svg": blueprint_svg(blueprint, "mm", title, size),
        **printer_files(parts, kit.thickness),
    }
    if step:
        from mechsynth.building.kit.step import step_file  # its library is an extra

        files["kit.step"] = step_file(solids_of(stack))
    solids = ",\n".join(map(json.dumps, document.pop("solids")))  # one to a line
    head = json.dumps(document | {"files": ["kit.json", *files]})
    files["kit.json"] = f'{head[:-1]}, "solids": [\n{solids}]}}\n'
    return files, manual(stack, parts, size)
