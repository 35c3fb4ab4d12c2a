"""Kernels as plain machine code, which LLVM loads and `ctypes` calls."""

import ctypes
import math
from collections.abc import Callable, Sequence
from typing import Any

import llvmlite.binding as llvm
import numpy as np

from ringfence.jit.marks import compiling
from ringfence.jit.store import Stored, processor

_ENTRY = "ringfence_kernel"


def load(function: Callable[..., Any], arguments: Sequence[Any]) -> Callable[..., None]:
    """The kernel, ready for arguments like these."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    dtypes = [each.dtype if isinstance(each, np.ndarray) else None for each in arguments]
    stored = Stored(function, "bare")
    code = stored.read()
    if code is None:
        with compiling():
            code = _compile(function, dtypes)
        stored.write(code)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    # Numba's convention: a status is returned, and two places take the result and any exception.
    words = [ctypes.c_void_p] * 2 + [ctypes.c_void_p if d else ctypes.c_int64 for d in dtypes]
    entry: Any = ctypes.CFUNCTYPE(ctypes.c_int32, *words)(engine.get_function_address(_ENTRY))
    entry.engine = engine  # which owns the code

    def call(*given: Any) -> None:
        unused = (ctypes.c_int64 * 2)()
        if entry(unused, unused, *map(_word, given)) > 0:
            raise IndexError(f"{function.__name__} reached outside its buffer")

    return call


def _word(argument: Any) -> int:
    return int(argument.ctypes.data if isinstance(argument, np.ndarray) else argument)


def _machine() -> Any:
    """With the options that Numba gives its own."""
    triple, name, features = processor()
    target = llvm.Target.from_triple(triple)
    reloc = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(name, features, 3, reloc, "jitdefault", jit=True)


def _compile(function: Callable[..., Any], dtypes: Sequence[Any]) -> bytes:
    import numba
    from numba.core.compiler_lock import global_compiler_lock

    from ringfence.jit.steps import introduce, translate

    with global_compiler_lock:
        introduce()
        result = translate(function, tuple(numba.from_dtype(each or np.int64) for each in dtypes))
        module = result.library._get_module_for_linking()
    # With one way in, LLVM is free to change how the steps call each other.
    for each in (*module.functions, *module.global_variables):
        if not each.is_declaration:
            each.linkage = "internal"
    entry = module.get_function(result.fndesc.llvm_func_name)
    entry.name, entry.linkage = _ENTRY, "external"
    machine = _machine()
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    options.slp_vectorization = True
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)
    # A function that cannot be found when the code is loaded would crash it.
    called = {each.name for each in module.functions if each.is_declaration}
    if foreign := [
        name for name in called if not (name.startswith("llvm.") or hasattr(math, name))
    ]:
        raise TypeError(f"{function.__name__} needs Numba as it runs: it calls {foreign}")
    code: bytes = machine.emit_object(module)
    return code
