"""A short text that changes when an optimiser changes, and is the same in every session.

A pickle will not do. It holds file names and line numbers, and only the name of an imported
function. We follow the user's own functions, classes and modules, and the values that they use.
A library counts by its name and version.
"""

import copyreg
import hashlib
import site
import sys
import sysconfig
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType, NoneType
from typing import Any

from mechsynth.paper.referee.counting import unpacked

_LIBRARIES = [sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages()]
_OURS = ("mechsynth", "mechsynth_core")


def fingerprints(methods: dict[str, bytes]) -> dict[str, str]:
    """Call it in a worker, which sees an edited module as it will run, and not as it once was."""
    return {name: fingerprint(unpacked(name, packed)) for name, packed in methods.items()}


def fingerprint(thing: object) -> str:
    return _digest(thing, {})[:16]


def _digest(thing: Any, seen: dict[int, object]) -> str:
    if type(thing) in (str, int, float, complex, bool, NoneType):
        return repr(thing)
    if type(thing) is bytes:
        return hashlib.sha256(thing).hexdigest()
    if not isinstance(thing, tuple | frozenset | CodeType):
        if id(thing) in seen:
            return f"again {getattr(thing, '__name__', '') if callable(thing) else ''}"
        seen[id(thing)] = thing  # kept alive, so that no later object gets its id
    parts = [type(thing).__name__, *(_digest(part, seen) for part in _parts(thing))]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _parts(thing: Any) -> Iterator[object]:
    """What decides how the thing behaves."""
    if type(thing) in (tuple, list):
        yield from thing
    elif type(thing) is dict:
        yield from thing.items()
    elif type(thing) in (set, frozenset):
        yield from sorted(map(fingerprint, thing))
    elif isinstance(thing, CodeType):
        yield from (thing.co_code, thing.co_consts, thing.co_names, thing.co_exceptiontable)
    elif isinstance(thing, FunctionType):
        yield from _function_parts(thing)
    elif isinstance(thing, ModuleType):
        yield _release(thing.__name__) or _members(thing)
    elif isinstance(thing, type):
        yield thing.__qualname__
        yield _release(thing.__module__) or (thing.__bases__, _members(thing))
    elif isinstance(thing, property | cached_property | classmethod):
        yield [getattr(thing, name, None) for name in ("fget", "func", "__func__")]
    elif callable(thing) and hasattr(thing, "__wrapped__"):  # such as numba's and functools.cache
        yield thing.__wrapped__
    else:
        yield from _pickled_parts(thing)


def _function_parts(function: Any) -> Iterator[object]:
    if release := _release(function.__globals__.get("__name__", "")):
        yield release, function.__qualname__
    else:
        used = sorted(_names(function.__code__) & set(function.__globals__))
        yield function.__code__, [(name, function.__globals__[name]) for name in used]
        yield function.__defaults__, function.__kwdefaults__, vars(function)
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:  # the variable has no value yet
            yield None


def _pickled_parts(thing: Any) -> Iterator[object]:
    try:
        reducer: Any = copyreg.dispatch_table.get(type(thing))
        recipe = reducer(thing) if reducer else thing.__reduce_ex__(4)
    except Exception:  # an open file or a lock, for example, which only its type can describe
        return
    for part in [recipe] if isinstance(recipe, str) else recipe:
        if type(part) is dict:  # a cached value only tells what the object has been asked so far
            part = {name: value for name, value in part.items() if not _is_cached(thing, name)}
        yield list(part) if isinstance(part, Iterator) else part


def _is_cached(thing: object, name: object) -> bool:
    return isinstance(getattr(type(thing), str(name), None), cached_property)


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _members(owner: object) -> list[tuple[str, object]]:
    """Without Python's own notes, such as the line on which a class starts."""
    members = sorted(vars(owner).items())
    return [(name, value) for name, value in members if callable(value) or name[:2] != "__"]


def _release(module: str) -> str:
    """The name and version of a library's module. Empty for a module of the user's own."""
    package = module.partition(".")[0]
    loaded = vars(sys.modules[package]) if package in sys.modules else {}
    file = Path(getattr(sys.modules.get(module), "__file__", None) or "")
    is_known = package in (*_OURS, *sys.stdlib_module_names)
    if is_known or any(map(file.is_relative_to, _LIBRARIES)):
        return f"{module} {loaded.get('__version__', '')}"
    return ""
