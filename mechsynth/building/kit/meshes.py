"""A kit's parts for a printer: an STL for each, and a 3MF of all."""

import re
from typing import Any

import numpy as np
import trimesh
from manifold3d import CrossSection

from mechsynth.building.kit.layout import Part
from mechsynth.building.outlines import polygon
from mechsynth.model.bodies import as_xy
from mechsynth_core.compiled import Complexes

_ENGRAVED = 0.4


def printer_files(parts: list[Part], thickness: float) -> dict[str, str | bytes]:
    files, scene = dict[str, str | bytes](), trimesh.Scene()
    for part, name in zip(parts, file_names(parts), strict=True):
        mesh = scene.geometry[name] = _mesh(part, thickness)
        files[f"stl/{name}.stl"] = mesh.export(file_type="stl")
        for number, at in enumerate(part.places, 1):
            shift = trimesh.transformations.translation_matrix([at.real, at.imag, 0])
            copy = f"{name}-{number}" if number > 1 else name
            scene.graph.update(copy, matrix=shift, geometry=name)
    return files | {"kit.3mf": scene.export(file_type="3mf")}


def file_names(parts: list[Part]) -> list[str]:
    """Numbered, so that no link's name can make two alike or one that a system forbids."""
    plain = (re.sub(r"[^a-z0-9]+", "-", part.plate.name.lower())[:40].strip("-") for part in parts)
    return [f"{number}-{name or 'link'}" for number, name in enumerate(plain, 1)]


def _mesh(part: Part, thickness: float) -> Any:
    plate, depth = part.plate, min(_ENGRAVED, thickness / 4)
    face = _section([polygon(plate.outline())])
    for hole in plate.holes:
        face -= _section([polygon(hole.outline())])
    marks = _section([ring for mark in part.marks for ring in mark.rings])
    solid = face.extrude(thickness) - marks.extrude(thickness).translate((0, 0, thickness - depth))
    mesh = solid.simplify(1e-4).to_mesh64()
    # Copies: a view would keep the mesh alive, which its library complains of at exit.
    vertices, faces = np.array(mesh.vert_properties), np.array(mesh.tri_verts, np.int64)
    return trimesh.Trimesh(vertices, faces, process=False)


def _section(rings: list[Complexes]) -> Any:
    return CrossSection.even_odd([as_xy(ring) for ring in rings]) if rings else CrossSection()
