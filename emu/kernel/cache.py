"""Loads kernels as machine code, compiling them first if the cache lacks them.

numba's own cache needs numba imported, which takes longer than rendering most songs, and it misses a change in a
function that a kernel calls from another file. So a child process compiles each kernel to an object file, named by a
hash of every source it may read and of the processor, and llvmlite alone loads it. ctypes releases the GIL.
"""

import contextlib
import ctypes
import functools
import logging
import os
import sys
from collections.abc import Callable, Iterator

import llvmlite
import llvmlite.binding as llvm
import numpy as np

from emu.errors import EmuError
from emu.kernel.target import ENTRY, processor, target_machine
from emu.storage.cache import entry_name, read, write
from emu.storage.locks import new_lock

TESTED_NUMBA = "0.68"
"""The newest release that the kernels are known to compile with."""

_SHARED_SOURCES = ("kernel", "memory", "midi/plain.py", "waves/zones.py")

_log = logging.getLogger("emu")
_lock = new_lock()
_engines: dict[str, llvm.ExecutionEngine] = {}
_in_process: dict[str, Callable[..., int]] = {}


def bind(module: str, *records: np.ndarray) -> Callable[[int, int], int]:
    """The `main` of a kernel module with its records filled in, as a function of `first` and `count`."""
    prepare(module)
    if module in _in_process:
        return functools.partial(_in_process[module], *(each.reshape(1).view(np.uint8) for each in records))
    prototype = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * len(records), ctypes.c_int64, ctypes.c_int64)
    function = prototype(_engines[module].get_function_address(ENTRY))
    return functools.partial(function, *(each.ctypes.data_as(ctypes.c_void_p) for each in records))


def prepare(*modules: str) -> None:
    """Load these kernels. Those that need compiling are compiled side by side."""
    with _lock:
        if wanted := [name for name in modules if name not in _engines and name not in _in_process]:
            try:
                _load(wanted)
            except Exception as error:
                raise EmuError(_explain(error)) from error


def _load(modules: list[str]) -> None:
    checked = os.environ.get("NUMBA_BOUNDSCHECK", "0") != "0"
    code = {} if checked else {name: read(_entry(name)) for name in modules}
    failures: dict[str, str] = {}
    if missing := [name for name in code if not code[name]]:
        _log.warning("compiling the sound engine for this machine; this happens once, and takes under a minute")
        code.update(_compile(missing, failures))
    for name in modules:
        if machine_code := code.get(name):
            _engines[name] = _link(machine_code)
            continue
        from emu.kernel.compiler import compile_here

        _in_process[name] = compile_here(name)
        if name in failures:
            _log.warning("cannot cache %s (%s); it was compiled for this run only", name, failures[name])


def _explain(error: Exception) -> str:
    """One line. We rely on numba's internals (docs/kernels.md), so the likeliest cause is a release that moved them."""
    import importlib.metadata

    try:
        version = getattr(sys.modules.get("numba"), "__version__", None) or importlib.metadata.version("numba")
    except importlib.metadata.PackageNotFoundError:
        return "the sound engine needs numba, which is not installed; run `pip install numba`"
    cause = str(error).strip().partition("\n")[0][:160]
    return (
        f"cannot build the sound engine with numba {version} ({type(error).__name__}: {cause}); "
        f'run `pip install --force-reinstall "numba<={TESTED_NUMBA}.99"` for one that is known to work'
    )


def _link(code: bytes) -> llvm.ExecutionEngine:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine


def _compile(modules: list[str], failures: dict[str, str]) -> Iterator[tuple[str, bytes]]:
    """Gives the code of those that a child process can compile. For the rest, `failures` gets its last words."""
    from emu.storage.children import start_child

    with contextlib.ExitStack() as stack:
        children = {}
        with contextlib.suppress(OSError):
            for name in modules:
                # numba would optimise each function again inside every caller; the compiler optimises once, at the end.
                children[name] = stack.enter_context(start_child("emu.kernel.compiler", name, NUMBA_OPT="0"))
                stack.callback(children[name].kill)
        for name, child in children.items():
            code, errors = child.communicate()
            if child.returncode == 0:
                if not write(_entry(name), [code]):
                    _log.warning("no folder can keep the compiled engine; set MU50_CACHE_DIR to a writable one")
                yield name, code
            else:
                failures[name] = errors.decode(errors="replace").strip().rpartition("\n")[2]


def _entry(module: str) -> str:
    """A kernel is made from its own room and from what all of them share."""
    sources = (module.split(".")[1], *_SHARED_SOURCES)
    return entry_name(module, llvmlite.__version__, sys.platform, processor(), sources=sources)
