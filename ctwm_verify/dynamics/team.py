"""How the threads that share one trajectory meet."""

import os
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic

from ctwm_verify.dynamics.cubics import Cubic, Cubics
from ctwm_verify.dynamics.system import Integers
from ctwm_verify.runtime.compiled import inlined, inner
from ctwm_verify.runtime.lanes import LANES, larger

LINE = 16  # numbers that two threads write are kept this far apart, on different cache lines

CAN_MEET = os.name == "posix"
"""Whether threads can share one trajectory here."""


class Team(NamedTuple):
    """The threads that share one trajectory. Member m owns the nodes cuts[m] to cuts[m + 1]."""

    size: int
    cuts: Integers
    arrivals: Integers
    """How many meetings each member has reached; the last line is set to call them all off."""
    board: Cubics
    """A line for each member, on which it posts what it found on its own nodes."""

    @classmethod
    def of(cls, cuts: list[int]) -> "Team":
        size = len(cuts) - 1
        arrivals, board = np.zeros((size + 1) * LINE, np.int64), np.empty(size * LINE, LANES)
        return cls(size, np.array(cuts, np.int64), arrivals, board)

    def dismiss(self) -> None:
        """Let no member wait any longer, for example for one that Ctrl-C kept from starting."""
        self.arrivals[-LINE] = 1


@inlined
def meet(team: Team, member: int) -> None:
    """Wait until every member is here. What each wrote before is then visible to all."""
    if team.size > 1:
        _wait(team, member)


@inner
def _wait(team: Team, member: int) -> None:
    count = team.arrivals[member * LINE] + 1
    _release(team.arrivals, member * LINE, count)  # type: ignore[call-arg]
    for other in range(team.size):
        spins = 0
        while _acquire(team.arrivals, other * LINE) < count:
            spins += 1
            if spins > 50_000:
                if _acquire(team.arrivals, team.size * LINE):
                    return
                if CAN_MEET:
                    _yield_core()


@inlined
def highest(team: Team, column: int) -> Cubic:
    """Lane by lane, the largest that the members posted in one column of the board."""
    result = team.board[column]
    for member in range(1, team.size):
        result = larger(result, team.board[member * LINE + column])
    return result


_yield_core = types.ExternalFunction("sched_yield", types.int32())


@intrinsic
def _acquire(typing: Any, pointer: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(builder.gep(arguments[0], [arguments[1]]), "acquire", 8)

    return types.int64(pointer, types.int64), emit


@intrinsic
def _release(typing: Any, pointer: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store_atomic(arguments[2], builder.gep(arguments[0], [arguments[1]]), "release", 8)
        return context.get_dummy_value()

    return types.void(pointer, types.int64, types.int64), emit
