"""How the search is compiled, in half the time that it would otherwise take.

numba makes machine code for each small function, then again inside each of its callers, and works
out the type of every `a + b` afresh. Sparing it both reaches into its private parts, so that is
done only for the versions that the tests have run on. Any other compiles the same code, slower.
"""

import gc
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, cast

import numba
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.types.functions import BaseFunction

from mechsynth_core.compiled import Function, kernel

_TRIED = numba.__version__.startswith("0.68.")


class _ForLinkingOnly(Compiler):
    """Leaves a function as unoptimised LLVM code, for the kernel that calls it to finish."""

    def compile_extra(self, function: Any) -> Any:
        context = self.state.targetctx  # this compilation's own copy
        library = self.state.library = context.codegen().create_library(function.__name__)
        layout = context.codegen()._data_layout
        library.enable_object_caching()
        library._optimize_final_module = lambda: None
        library._optimize_functions = lambda module: setattr(module, "data_layout", layout)
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        usual = context.get_executable
        # numba tells compiled functions apart by a built-in function, which is never called here.
        context.get_executable = lambda own, *rest: [].copy if own is library else usual(own, *rest)
        return super().compile_extra(function)


def lean(function: Function) -> Function:
    """A kernel that allocates nothing, compiled without reference counts on its arrays."""
    return kernel(function, _nrt=False)


def compiling_note(function: Any) -> str:
    """What to tell someone who waits for this kernel's first call; empty if it is ready."""
    if not hasattr(function, "stats") or function.overloads:  # no stats under NUMBA_DISABLE_JIT
        return ""
    if function.stats.cache_path is None:
        return "compiling, as no cache can be written (NUMBA_CACHE_DIR names a place for one)"
    kept = any(Path(function.stats.cache_path).glob(f"*.{function.__name__}-*.nbi"))
    return "" if kept else "compiling, which takes up to a minute, once"


def inner(function: Function) -> Function:
    """A part of a lean kernel. Only compiled code can call it."""
    options: Any = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    if _TRIED:
        options |= {"pipeline_class": _ForLinkingOnly, "no_rewrites": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


@contextmanager
def hurrying() -> Iterator[None]:
    """Meanwhile no other thread compiles, types are remembered, and garbage waits."""
    known = dict[Any, Any]()

    def remembered(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
        key = function, context, tuple(arguments)
        if keywords or key not in known:
            signature = usual(function, context, arguments, keywords)
            return signature if keywords else known.setdefault(key, signature)
        return known[key]

    with global_compiler_lock, ExitStack() as undo:
        if gc.isenabled():
            undo.callback(gc.enable)
            gc.disable()
        if _TRIED:
            usual = BaseFunction.get_call_type
            undo.callback(setattr, BaseFunction, "get_call_type", usual)
            BaseFunction.get_call_type = remembered  # type: ignore[method-assign, assignment]
        yield
