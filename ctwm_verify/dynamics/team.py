"""How the threads that share one trajectory meet.

A *team* is a table of whole numbers, with a line for the team and then one for each member. The
lines are long, so that no two threads write to one cache line.
"""

import os
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from ctwm_verify.dynamics.system import Integers
from ctwm_verify.runtime.compiled import inlined, raw
from ctwm_verify.runtime.lanes import Lanes, larger

LINE = 16
SIZE, _PATIENCE, _DISMISSED = range(3)
LOW, HIGH, _MEETINGS, _DELAY = range(4)
_STALL, _MOST_DELAY = 40, 100  # a meeting that goes well makes up for a delay of 1

CAN_MEET = os.name == "posix"
"""Whether threads can share one trajectory here."""
POSTS = 5
"""How many findings a member can `share`."""


def team_of(cuts: list[int], patience: int) -> Integers:
    """Member m owns the nodes cuts[m] to cuts[m + 1].

    A member that has looked for another `patience` times takes it to be without a core.
    """
    team = np.zeros((len(cuts), LINE), np.int64)
    team[0, SIZE], team[0, _PATIENCE] = len(cuts) - 1, patience
    team[1:, LOW], team[1:, HIGH] = cuts[:-1], cuts[1:]
    return team


def has_stalled(team: Integers) -> bool:
    return bool(team[1:, _DELAY].max() > _MOST_DELAY)


def dismiss(team: Integers) -> None:
    """Let no member wait any longer, for example for one that Ctrl-C kept from starting."""
    team[0, _DISMISSED] = 1


@inlined
def meet(team: Integers, member: int) -> bool:
    """Wait until every member is here. What each wrote before is then visible to all.

    Return whether the team has stalled, as it does on a busy machine.
    """
    if team[SIZE] == 1:
        return False
    own, spins, patience = raw(team, (member + 1) * LINE), 0, team[_PATIENCE]
    count = own[_MEETINGS] + 1
    _release(own, _MEETINGS, count)  # type: ignore[call-arg]
    for other in range(team[SIZE]):
        while _acquire(team, (other + 1) * LINE + _MEETINGS) < count:
            spins += 1
            if spins > patience:
                if _acquire(team, _DISMISSED):
                    return True
                if CAN_MEET:
                    _yield_core()
    if own[_DELAY] <= _MOST_DELAY:
        own[_DELAY] += _STALL if spins > patience else -(own[_DELAY] > 0)
    return own[_DELAY] > _MOST_DELAY


@inlined
def share(team: Integers, member: int, board: Lanes, first: int, stop: int) -> None:
    """Meet, and find the largest of everyone's posts `first` to `stop`, lane by lane.

    On the `board` each member has room for its posts, and after them for these results.
    """
    meet(team, member)
    for k in range(first, stop):
        top = board[k]
        for other in range(1, team[SIZE]):
            top = larger(top, board[2 * other * POSTS + k])
        board[(2 * member + 1) * POSTS + k] = top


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
