"""How the kernels are compiled and cached, and how the threads that share one meet."""

import hashlib
import os
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# Kernels allocate nothing, so they go without reference counts. They never use fast-math: the
# rounding allowance of the error bound counts on IEEE arithmetic.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
_SOURCES = ("native", "medians", "bound", "velocity", "stepper")
_LINE = 16  # numbers that two threads write are kept this far apart, on different cache lines

CAN_MEET = os.name == "posix"
"""Whether threads can share one trajectory here."""


def _jit(function: Callable[..., Any], **options: Any) -> Any:
    return numba.njit(**_OPTIONS, **options)(function)


def compiled(function: Callable[..., Any]) -> Any:
    """Compile a function that only other kernels may call."""
    return _jit(function, no_cpython_wrapper=True)


def inlined(function: Callable[..., Any]) -> Any:
    """The same, but into each kernel that calls it."""
    return _jit(function, no_cpython_wrapper=True, forceinline=True)


def entry_point(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls, and keep it on disk if there is a place to write.

    Numba notices changes to the function's own file only, so its name carries a digest of all.
    """
    digest = hashlib.sha256()
    with suppress(OSError):
        for name in _SOURCES:
            digest.update(Path(__file__).with_name(f"{name}.py").read_bytes())
    function.__qualname__ += f"_{digest.hexdigest()[:12]}"
    with suppress(RuntimeError):  # neither the package's folder nor the user's cache is writable
        return _jit(function, cache=True)
    config: Any = numba.config
    usual = config.CACHE_DIR
    try:
        config.CACHE_DIR = _private_folder()
        return _jit(function, cache=True)
    except (OSError, RuntimeError):
        return _jit(function)
    finally:
        config.CACHE_DIR = usual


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


@inlined
def larger(a: float, b: float) -> float:
    """`max` in one instruction, for numbers that are not NaN."""
    return a if a > b else b


@inlined
def smaller(a: float, b: float) -> float:
    return a if a < b else b


class Team(NamedTuple):
    """The threads that share one trajectory. Member m owns the nodes cuts[m] to cuts[m + 1]."""

    cuts: Integers
    arrivals: Integers
    """How many meetings each member has reached; the last line is set to call them all off."""
    board: Floats
    """What each member found on its own nodes, posted for the others."""

    @classmethod
    def of(cls, cuts: Integers) -> "Team":
        return cls(cuts, np.zeros(len(cuts) * _LINE, np.int64), np.zeros((len(cuts) - 1, _LINE)))

    def dismiss(self) -> None:
        """Let no member wait any longer, for example for one that Ctrl-C kept from starting."""
        self.arrivals[-_LINE] = 1


@compiled
def meet(team: Team, member: int) -> None:
    """Wait until every member is here. What each wrote before is then visible to all."""
    size, arrivals = len(team.board), team.arrivals
    if size > 1:
        count = arrivals[member * _LINE] + 1
        _release(arrivals, member * _LINE, count)  # type: ignore[call-arg]
        for other in range(size):
            spins = 0
            while _acquire(arrivals, other * _LINE) < count:
                spins += 1
                if spins > 50_000:
                    if _acquire(arrivals, size * _LINE):
                        return
                    if CAN_MEET:
                        _yield_core()


@inlined
def highest(team: Team, column: int) -> float:
    """The largest of the numbers that the members posted in one column of the board."""
    result = 0.0
    for member in range(len(team.board)):
        result = larger(result, team.board[member, column])
    return result


_yield_core = types.ExternalFunction("sched_yield", types.int32())


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [arguments[1]])


@intrinsic
def _acquire(typing: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_address(context, builder, signature, arguments), "acquire", 8)

    return types.int64(array, types.int64), emit


@intrinsic
def _release(typing: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        builder.store_atomic(arguments[2], address, "release", 8)
        return context.get_dummy_value()

    return types.void(array, types.int64, types.int64), emit
