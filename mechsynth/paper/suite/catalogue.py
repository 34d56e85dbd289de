"""The notebooks that ship with the package, and their parameters."""

import ast
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import nbformat

from mechsynth.paper.wording import listed
from mechsynth_core.errors import InputError, require_integer, require_positive

_PACKAGE = Path(__file__).parents[2]
# A wheel carries them inside the package. In a checkout they lie beside it.
SOURCE = (
    _PACKAGE / "notebooks" if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent / "notebooks"
)
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_KINDS = {bool: "true or false", int: "a whole number", float: "a finite number"}


def select_notebooks(words: Sequence[str]) -> list[Path]:
    """The notebooks with these names or prefixes; all of them if none is given."""
    notebooks = sorted(SOURCE.glob("*.ipynb"))
    chosen = set()
    for word in words:
        name = Path(word).name.removesuffix(".ipynb").removesuffix(".py")
        if not (matches := [path for path in notebooks if name and path.stem.startswith(name)]):
            names = ", ".join(path.stem for path in notebooks)
            raise InputError(f"no notebook's name starts with {word!r}. The names are: {names}")
        chosen.update(matches)
    return sorted(chosen) or notebooks


def defaults(notebook: Path) -> dict[str, Any]:
    cells = nbformat.read(notebook, 4).cells
    source = "\n".join(
        cell.source for cell in cells if "parameters" in cell.metadata.get("tags", ())
    )
    return {
        ast.unparse(line.targets[0]): ast.literal_eval(line.value)
        for line in ast.parse(source).body
        if isinstance(line, ast.Assign)
    }


def typed_parameters(
    notebooks: Sequence[Path], pairs: Iterable[Sequence[str]]
) -> dict[Path, dict[str, Any]]:
    """Each value in its default's type, for the notebooks that have it. papermill checks none."""
    known = {notebook: defaults(notebook) for notebook in notebooks}
    typed: dict[Path, dict[str, Any]] = {notebook: {} for notebook in notebooks}
    for name, text in pairs:
        if name == "output_dir":
            raise InputError("output_dir cannot be set with -p. Use --out instead.")
        if not (takers := [notebook for notebook in notebooks if name in known[notebook]]):
            names = sorted({name for each in known.values() for name in each} - {"output_dir"})
            raise InputError(f"unknown parameter {name!r}. You can set {listed(names, 'or')}.")
        for notebook in takers:
            typed[notebook][name] = _converted(name, text, type(known[notebook][name]))
    return typed


def _converted(name: str, text: str, kind: type) -> Any:
    try:
        value = _TRUTHS[text.lower()] if kind is bool else kind(text)
        if kind is float and not math.isfinite(value):
            raise ValueError(text)
    except (KeyError, ValueError):
        raise InputError(f"parameter {name} must be {_KINDS[kind]}, not {text!r}") from None
    if name == "budget":
        require_positive("parameter budget", value)
    elif kind is int:
        require_integer(f"parameter {name}", value, 0 if name == "seed" else 1)
    return value
