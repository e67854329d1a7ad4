"""How kernels are compiled with Numba, and kept on disk.

Kernels allocate nothing, so they go without reference counts, and mostly hold arrays as bare
pointers (see `raw`). That is quicker both to compile and to run. None uses
fast-math, since the rounding allowance of the error bound counts on IEEE arithmetic.
"""

import gc
import hashlib
import os
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any, get_args

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, codegen
from numba.core.compiler import Compiler
from numba.cpython.unsafe import numbers
from numba.extending import intrinsic
from numpy.typing import NDArray

from ctwm_verify.runtime import lanes

_INSPECTED = (0, 68)  # the release of Numba whose insides `_Unassembled` is known to fit
_LEAN: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class _Unassembled(codegen.JITCodeLibrary):
    """Code that is only ever linked into a caller, and optimised and assembled there."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _Compiler(Compiler):
    """Compiling makes many objects and little garbage. Collecting would add a quarter to it."""

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


class _CompilerOfParts(Compiler):
    """Numba finishes each function by itself, and again in every caller. Once is enough."""

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        if numba.version_info.short == _INSPECTED:
            self.state.library = _Unassembled(self.state.targetctx.codegen(), function.__name__)
        return super().compile_extra(function)


def entry_point(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls, and keep it on disk if there is a place to write.

    Numba notices changes to the function's own file only, so its name carries a digest of all the
    kernels in that folder.
    """
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
    jit = partial(numba.njit, function, nogil=True, pipeline_class=_Compiler, **_LEAN)
    with suppress(RuntimeError):  # neither the package's folder nor the user's cache is writable
        return jit(cache=True)
    config: Any = numba.config
    usual = config.CACHE_DIR
    try:
        config.CACHE_DIR = _private_folder()
        return jit(cache=True)
    except (OSError, RuntimeError):
        return jit()
    finally:
        config.CACHE_DIR = usual


def inner(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function that only other kernels may call."""
    options |= _LEAN | {"no_cpython_wrapper": True, "pipeline_class": _CompilerOfParts}
    return numba.njit(function, **options)


def inlined(function: Callable[..., Any]) -> Any:
    """The same, but into each kernel that calls it."""
    return inner(function, forceinline=True)


@cache
def _digest(folder: Path) -> str:
    digest = hashlib.sha256()
    with suppress(OSError):
        digest.update(Path(__file__).read_bytes() + Path(lanes.__file__).read_bytes())
        for path in sorted(folder.glob("*.py")):
            if __name__.encode() in (source := path.read_bytes()):
                digest.update(source)
    return digest.hexdigest()[:12]


def _private_folder() -> str:
    """A temporary folder that nobody else can write to, since what is cached there is run."""
    if os.name != "posix":
        raise PermissionError
    folder = Path(tempfile.gettempdir(), f"ctwm-verify-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if (status.st_uid, status.st_mode) != (os.getuid(), stat.S_IFDIR | 0o700):
        raise PermissionError(folder)
    return str(folder)


def _raw(typing: Any, value: Any, offset: Any) -> Any:
    """`raw(array, k)`: a pointer to entry k of a C-contiguous array, counted row by row.

    A pointer moves on by k. It has no length and no slices, and nothing checks its indices.
    """
    if isinstance(value, types.Array) and value.layout != "C":
        raise TypeError("only a C-contiguous array can be read through a pointer")

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        start = given[0]
        if isinstance(value, types.Array):
            start = context.make_array(value)(context, builder, start).data
        return builder.gep(start, [given[1]])

    return types.CPointer(value.dtype)(value, types.int64), emit


def _retyped(typing: Any, pointer: Any, entry: Any) -> Any:
    """`retyped(pointer, np.int32)`: the same address, as a pointer to entries of that kind."""
    kind = types.CPointer(entry.instance_type)
    emit = lambda context, builder, _, given: builder.bitcast(
        given[0], context.get_value_type(kind)
    )
    return kind(pointer, entry), emit


def _prefetch(typing: Any, pointer: Any) -> Any:
    """`prefetch(pointer)`: start to bring that entry into the cache. It changes no result."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        address = builder.bitcast(given[0], cgutils.voidptr_t)
        words = [address, *map(cgutils.int32_t, (0, 3, 1))]  # to read, to keep, and data
        kind = ir.FunctionType(ir.VoidType(), [word.type for word in words])
        builder.call(
            cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), words
        )
        return context.get_dummy_value()

    return types.void(pointer), emit


def table_of(record: tuple[Any, ...]) -> NDArray[np.int64]:
    """Whole numbers and the addresses of arrays, which the caller must keep alive.

    A kernel takes one table far more quickly than many arrays, and compiles sooner.
    """
    if not all(type(part) is int or part.flags.c_contiguous for part in record):
        raise TypeError("only a C-contiguous array can be read through a pointer")
    return np.array([part if type(part) is int else part.ctypes.data for part in record], np.int64)


def reader(record: Any) -> Any:
    """A function for kernels that turns such a table into this NamedTuple, with pointers."""
    entry = lambda array: numba.from_dtype(np.dtype(get_args(get_args(array)[1])[0]))
    fields = record.__annotations__.values()
    parts = [types.int64 if field is int else types.CPointer(entry(field)) for field in fields]
    kind = types.NamedTuple(parts, record)

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        start = context.make_array(signature.args[0])(context, builder, given[0]).data
        return builder.load(builder.bitcast(start, context.get_value_type(kind).as_pointer()))

    return intrinsic(lambda typing, table: (kind(table), emit))


raw: Any = intrinsic(_raw)
prefetch: Any = intrinsic(_prefetch)
retyped: Any = intrinsic(_retyped)
trailing_zeros: Any = numbers.trailing_zeros
