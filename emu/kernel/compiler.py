"""Compiles a kernel module to an object file: `python -m emu.kernel.compiler MODULE` writes it to standard output.

A kernel module has `RECORDS`, a tuple of record types, and a plain function `main(*records, first, count) -> int`.
"""

import functools
import gc
import importlib
import os
import sys
from collections.abc import Callable

import llvmlite.binding as llvm
import numba
from numba.core import codegen, postproc, transforms
from numba.core.typing import Signature

from emu.kernel.jit import OPTIONS
from emu.kernel.target import ENTRY, target_machine

# numba's own C wrappers report errors through its run-time library, which is what we avoid loading.
_C_ENTRY = """
declare i32 @"{main}"(ptr %result, ptr %error, {arguments})
define i64 @{entry}({arguments}) {{
  %result = alloca i64
  %error = alloca ptr
  store i64 -1, ptr %result
  %status = call i32 @"{main}"(ptr %result, ptr %error, {arguments})
  %value = load i64, ptr %result
  ret i64 %value
}}
"""


def _entry(name: str) -> tuple[Callable[..., int], Signature]:
    module = importlib.import_module(name)
    return module.main, numba.int64(*map(numba.from_dtype, module.RECORDS), numba.int64, numba.int64)


def compile_here(name: str) -> Callable[..., int]:
    """An ordinary numba function, for this process only. It obeys NUMBA_BOUNDSCHECK.

    It takes each record as bytes, since numpy will not lend the memory of one whose fields overlap.
    """
    main, signature = _entry(name)
    dispatcher = numba.njit(signature, nogil=True, **OPTIONS | {"no_cpython_wrapper": False})(main)
    return lambda *arguments: dispatcher.get_overload(signature)(*arguments)


def _skip_numbas_back_end() -> None:
    """It links each function with all that it calls, optimises that and makes machine code of it; then each caller.

    That is half of the time, and we use none of it. It also spells out every record for debug messages that it drops.
    """
    library = codegen.JITCodeLibrary
    library.finalize = lambda self: setattr(self, "_finalized", True)
    library._optimize_functions = codegen.JITCPUCodegen.set_env = lambda *_: None
    library.get_pointer_to_function = lambda *_: 0
    numba.types.Record.__repr__ = lambda self: self.name


def _skip_numbas_lifetimes() -> None:
    """After most steps it works out where each variable dies, to free what it holds. A kernel's hold nothing."""

    def tidy(self: postproc.PostProcessor, *_: object, **__: object) -> None:
        function = self.func_ir
        function.blocks = transforms.canonicalize_cfg(function.blocks)
        function.variable_lifetime, function.generator_info = postproc.VariableLifetime(function.blocks), None

    postproc.PostProcessor.run = tidy


def _remember_call_types() -> None:
    """It tries every definition of `+` again at each `+`, in each round of inference, with the same outcome."""
    resolve = numba.types.Function.get_call_type
    remembered = functools.cache(lambda function, context, kinds: resolve(function, context, kinds, {}))
    numba.types.Function.get_call_type = lambda function, context, kinds, keywords: (
        resolve(function, context, kinds, keywords) if keywords else remembered(function, context, tuple(kinds))
    )


def _linked(library: codegen.JITCodeLibrary) -> llvm.ModuleRef:
    """A function, and once each all that it calls."""
    libraries = [library]
    for each in libraries:
        libraries += [callee for callee in dict.fromkeys(each._linking_libraries) if callee not in libraries]
    for each in libraries[1:]:
        library._final_module.link_in(each._final_module)
    return library._final_module


def _optimised_module(name: str) -> llvm.ModuleRef:
    """The whole kernel as one LLVM module that exports `ENTRY` alone. After this, numba can run nothing here."""
    _skip_numbas_back_end()
    _skip_numbas_lifetimes()
    _remember_call_types()
    main, signature = _entry(name)
    compiled = numba.njit(signature, **OPTIONS)(main).overloads[signature.args]
    module = _linked(compiled.library)
    arguments = ", ".join(f"{'i64' if kind == numba.int64 else 'ptr'} %a{i}" for i, kind in enumerate(signature.args))
    entry = _C_ENTRY.format(entry=ENTRY, main=compiled.fndesc.mangled_name, arguments=arguments)
    module.link_in(llvm.parse_assembly(entry))
    for symbol in (*module.functions, *module.global_variables):
        if symbol.name != ENTRY and not symbol.is_declaration:
            symbol.linkage = "internal"
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    passes = llvm.create_pass_builder(target_machine(), tuning)
    passes.getModulePassManager().run(module, passes)
    return module


def _write_object(name: str) -> None:
    module = _optimised_module(name)
    imports = {each.name for each in module.functions if each.is_declaration and not each.name.startswith("llvm.")}
    if needed := sorted(each for each in imports if each.startswith(("numba", "NRT", "Py"))):
        sys.exit(f"kernel code must not need numba at run time, but this calls {', '.join(needed)}")
    sys.stdout.buffer.write(target_machine().emit_object(module))
    sys.stdout.flush()
    os._exit(0)  # numba has made millions of objects, which need not be freed one by one


if __name__ == "__main__":
    gc.disable()
    # Python maps and unmaps memory each time that its stack crosses 16 kB, and numba recurses across many such lines.
    # One large frame gets a large piece of stack, with room after it for all the others.
    _write_object.__code__ = _write_object.__code__.replace(co_stacksize=1 << 17)
    _write_object(sys.argv[1])
