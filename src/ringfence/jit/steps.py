"""Numba turns each step into LLVM's language once, and LLVM optimises only whole kernels.

Left to itself, Numba optimises a function and makes its machine code, and does both again inside
every function above it. That would triple the first run's wait.
"""

# mypy: allow-untyped-calls

from collections.abc import Callable
from functools import cache
from typing import Any

from numba.core import compiler, types
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from ringfence.jit import marks

# Numba spells out a record's type for a debugging line at every call, and the run's is very long.
types.Record.__repr__ = cache(types.Record.__repr__)  # type: ignore[method-assign]


class _Unoptimised(JITCodeLibrary):
    """One step's code. That of the steps below it is linked in only when a kernel asks."""

    def add_llvm_module(self, module: Any) -> None:
        self._final_module.link_in(module)

    def add_linking_library(self, library: Any) -> None:
        self._linking_libraries.append(library)

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        steps, numbas = [self], {}
        for each in steps:
            for library in each._linking_libraries:
                if not isinstance(library, _Unoptimised):
                    numbas[library] = library._get_module_for_linking()
                elif library not in steps:
                    steps.append(library)
        whole = self._final_module.clone()
        # Numba's come last, since linking drops those that nothing calls yet.
        for module in (*(each._final_module for each in steps[1:]), *numbas.values()):
            whole.link_in(module, preserve=True)
        for function in whole.functions:
            if not function.is_declaration and function.linkage.name == "external":
                function.linkage = "linkonce_odr"
        return whole


@cache
def translate(function: Callable[..., Any], argument_types: tuple[Any, ...]) -> Any:
    """Numba's `CompileResult`, with no machine code. The caller holds Numba's lock."""
    flags: Any = compiler.Flags()
    target = cpu_target.target_context
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.no_rewrites = True
    # A step only borrows arrays, so it need not count references to them. A list may grow.
    flags.nrt = any(isinstance(each, types.List) for each in argument_types)
    flags.error_model, flags.boundscheck = "numpy", marks.CHECKED
    library = _Unoptimised(target.codegen(), function.__qualname__)
    result = compiler.compile_extra(
        cpu_target.typing_context, target, function, argument_types, None, flags, {}, library
    )
    if target.data_model_manager[result.signature.return_type].contains_nrt_meminfo():
        raise TypeError(f"{function.__name__} is a step, and so may not return an array")
    return result


def introduce() -> None:
    """Tell Numba of the steps and instructions that have been marked since the last time."""
    while marks.STEPS:
        function = marks.STEPS.pop()
        _introduce(function, _calling(function))
    while marks.INSTRUCTIONS:
        _introduce(*marks.INSTRUCTIONS.pop())


def _calling(function: Callable[..., Any]) -> marks.Definition:
    def define(*argument_types: Any) -> tuple[Any, Callable[..., Any]]:
        result = translate(function, argument_types)

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            context.add_linking_libs([result.library])
            return context.call_internal(builder, result.fndesc, signature, arguments)

        return result.signature, generate

    return define


def _introduce(function: Callable[..., Any], define: marks.Definition) -> None:
    class Template(AbstractTemplate):
        key = function

        def generic(self, argument_types: Any, keywords: Any) -> Any:
            return None if keywords else define(*map(types.unliteral, argument_types))[0]

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return define(*signature.args)[1](context, builder, signature, arguments)

    infer_global(function, types.Function(Template))
    lower_builtin(function, types.VarArg(types.Any))(lower)
