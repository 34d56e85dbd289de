"""Linkage synthesis. The names in `__all__` are public; every submodule is private."""

import ast as _ast
from importlib import import_module as _import_module
from pathlib import Path as _Path

from mechsynth import old_names as _old_names

_old_names.forward()

# Type checkers and editors read the stub, and so does this. Each name is imported on first use, so
# that the command line does not wait for plotting and widgets.
_HOMES = {
    name.name: line.module
    for line in _ast.parse(_Path(__file__).with_name("__init__.pyi").read_bytes()).body
    if isinstance(line, _ast.ImportFrom)
    for name in line.names
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = _import_module(_HOMES[name])
    return getattr(home, name, None) or _import_module(f"{home.__name__}.{name}")


def __dir__() -> list[str]:
    return __all__
