"""Ways to make numba compile the search sooner, and to faster code. They use its private parts."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba import types
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.types.functions import BaseFunction
from numba.cpython import slicing


class _ForLinkingOnly(Compiler):
    """Leaves a function as unoptimised LLVM code, for the kernel that calls it to finish.

    numba would make machine code for each small function, and again inside each of its callers.
    """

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


OPTIONS = {"pipeline_class": _ForLinkingOnly, "no_rewrites": True}


def compile_once(dispatcher: Any) -> None:
    """numba would compile a function afresh for each constant that it is called with."""
    usual = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, named: usual([*map(types.unliteral, kinds)], named)


@contextmanager
def in_force() -> Iterator[None]:
    """Meanwhile no other thread compiles, and two of numba's own functions are replaced."""
    known = dict[Any, Any]()

    def remembered_type(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
        """numba would work out the type of every `a + b` afresh."""
        if keywords:
            return find_type(function, context, arguments, keywords)
        key = function, context, tuple(arguments)
        if key not in known:
            known[key] = find_type(function, context, arguments, keywords)
        return known[key]

    def plain_index(builder: Any, index: Any, size: Any) -> Any:
        """No kernel has a negative index. Allowing for one would cost a fifth of its time."""
        return index if "mechsynth" in builder.function.name else fix_index(builder, index, size)

    with global_compiler_lock:
        find_type, fix_index = BaseFunction.get_call_type, slicing.fix_index
        BaseFunction.get_call_type, slicing.fix_index = remembered_type, plain_index  # type: ignore
        try:
            yield
        finally:
            BaseFunction.get_call_type, slicing.fix_index = find_type, fix_index  # type: ignore
