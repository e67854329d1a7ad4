"""How kernels are compiled with Numba, and kept on disk.

The busiest kernels are *lean*: they allocate nothing, so they go without reference counts, and
hold arrays as bare pointers (see `raw`). That is quicker both to compile and to run. None uses
fast-math, since the rounding allowance of the error bound counts on IEEE arithmetic.
"""

import hashlib
import os
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast

import numba
from numba import types
from numba.core import codegen
from numba.core.compiler import Compiler
from numba.cpython.unsafe import numbers
from numba.extending import intrinsic

from ctwm_verify.runtime import lanes

_INSPECTED = (0, 68)  # the release of Numba whose insides `_Unassembled` is known to fit
_ENTRIES = {types.boolean: types.uint8, numba.from_dtype(lanes.LANES): lanes.KIND}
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


class _CompilerOfParts(Compiler):
    """Numba finishes each function by itself, and again in every caller. Once is enough."""

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        if numba.version_info.short == _INSPECTED:
            self.state.library = _Unassembled(self.state.targetctx.codegen(), function.__name__)
        return super().compile_extra(function)


def compiled(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function that Python calls, and keep it on disk if there is a place to write.

    Numba notices changes to the function's own file only, so its name carries a digest of all the
    kernels in that folder.
    """
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
    jit = partial(numba.njit, function, nogil=True, **options)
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


def entry_point(function: Callable[..., Any]) -> Any:
    """The same for a lean kernel."""
    return compiled(function, **_LEAN)


def inner(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a lean kernel that only other kernels may call."""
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
    """`raw(value, k)`: a C-contiguous array as a pointer to its entry k, counted row by row.

    A pointer moves on by k, and in a tuple all arrays and pointers do. It has no length, no slices
    and no negative indices.
    """

    def convert(context: Any, builder: Any, kind: Any, item: Any, k: Any) -> Any:
        if isinstance(kind, types.BaseTuple):
            parts = [
                convert(context, builder, part, builder.extract_value(item, m), k)
                for m, part in enumerate(cast(Any, kind))
            ]
            return context.make_tuple(builder, _raw_type(kind), parts)
        if isinstance(kind, types.Array):
            data = context.make_array(kind)(context, builder, item).data
            item = builder.bitcast(data, context.get_value_type(_raw_type(kind)))
        return builder.gep(item, [k]) if isinstance(kind, types.Array | types.CPointer) else item

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return convert(context, builder, value, *arguments)

    return _raw_type(value)(value, types.int64), emit


def _raw_type(kind: Any) -> Any:
    if isinstance(kind, types.BaseTuple):
        named = getattr(kind, "instance_class", None)
        return types.BaseTuple.from_types([_raw_type(part) for part in cast(Any, kind)], named)
    if not isinstance(kind, types.Array):
        return kind
    if kind.layout != "C":
        raise TypeError("only a C-contiguous array can be read through a pointer")
    return types.CPointer(_ENTRIES.get(kind.dtype, kind.dtype))


raw: Any = intrinsic(_raw)
leading_zeros: Any = numbers.leading_zeros
trailing_zeros: Any = numbers.trailing_zeros
