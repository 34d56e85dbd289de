"""The decorators that compile the search.

They take the `shortcuts` only with the version of numba that the tests have run on. With any other
version, or if the shortcuts cannot be imported, the same code is compiled in the plain, slower way.
"""

import gc
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numba

from mechsynth_core.compiled import Function, compile_with, kernel, known_options

shortcuts: Any = None
if numba.__version__.startswith("0.68."):
    with suppress(ImportError):
        from mechsynth.search.jit import shortcuts


def lean(function: Function) -> Function:
    """A kernel that Python calls. It allocates nothing, so it needs no reference counts."""
    return kernel(function, _nrt=False)


def inner_options(**others: Any) -> dict[str, Any]:
    """For numba: leave out all that only a call from Python would need."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return known_options(**options, **others, **(shortcuts.OPTIONS if shortcuts else {}))


def inner(function: Function, **options: Any) -> Function:
    """A part of a lean kernel. Only compiled code can call it."""
    compiled = compile_with(function, **inner_options(**options))
    if shortcuts and compiled is not function:
        shortcuts.compile_once(compiled)
    return compiled


def formula(function: Function) -> Function:
    """An inner function of a few lines, which is merged into each of its callers."""
    return inner(function, forceinline=True)


def is_ready(function: Any) -> bool:
    """Whether this process has already compiled the kernel, or loaded it from the cache."""
    return bool(getattr(function, "overloads", True))  # NUMBA_DISABLE_JIT leaves a plain function


def compiling_note(function: Any, what: str = "the search") -> str:
    """What to tell someone who waits for this kernel's first call; empty if it is ready."""
    if is_ready(function):
        return ""
    if function.stats.cache_path is None:
        return f"compiling {what} again, as no cache can be written (set NUMBA_CACHE_DIR)"
    if any(Path(function.stats.cache_path).glob(f"*.{function.__name__}-*.nbi")):
        return ""
    return f"compiling {what}, which takes up to a minute the first time"


@contextmanager
def hurrying() -> Iterator[None]:
    """Compile faster meanwhile. The compiler makes many objects, so garbage collection waits."""
    with ExitStack() as undo:
        if shortcuts:
            undo.enter_context(shortcuts.in_force())
        if gc.isenabled():
            undo.callback(gc.enable)
            gc.disable()
        yield
