"""What runs inside a worker process, and the messages that it exchanges with its parent.

A job is a pickled pair (generator function, arguments). The child answers each with STARTED, an
ITEM for every value yielded, and then one of DONE, REFUSED and CRASHED.
"""

import gc
import os
import pickle
import signal
import struct
import sys
import traceback
from collections.abc import Iterator
from contextlib import suppress
from enum import IntEnum
from typing import IO

import cloudpickle

from ctwm_verify.errors import InputError

GREETING = b"ctwm-verify worker ready\n"
"""Opens the channel. Whatever a start-up hook printed before it is not a message."""

_HEADER = struct.Struct("<BQ")


class Message(IntEnum):
    JOB = 0
    STARTED = 1
    ITEM = 2
    DONE = 3
    REFUSED = 4  # the job raised InputError
    CRASHED = 5


def send(channel: IO[bytes], kind: Message, body: bytes = b"") -> None:
    channel.write(_HEADER.pack(kind, len(body)))
    channel.write(body)
    channel.flush()


def receive(channel: IO[bytes]) -> tuple[Message, bytes]:
    """The next message. Raises EOFError if the other side has gone, even in mid-sentence."""

    def read(size: int) -> bytes:
        data = channel.read(size)
        if len(data) < size:
            raise EOFError
        return data

    kind, size = _HEADER.unpack(read(_HEADER.size))
    return Message(kind), read(size)


def describe(error: BaseException) -> str:
    """An exception in one phrase.

    >>> describe(ZeroDivisionError("division by zero")), describe(MemoryError())
    ('ZeroDivisionError: division by zero', 'MemoryError')
    """
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def serve() -> None:
    """Run jobs until the parent goes away."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's business
    gc.set_threshold(100_000)  # searches make many objects, and hardly any cycles
    jobs, answers = _private_channel()
    with suppress(EOFError, OSError):
        answers.write(GREETING)
        answers.flush()
        while True:
            for kind, body in _answers(receive(jobs)[1]):
                send(answers, kind, body)
    os._exit(0)


def _answers(job: bytes) -> Iterator[tuple[Message, bytes]]:
    try:
        generator_function, arguments = pickle.loads(job)  # this is where modules are imported
        yield Message.STARTED, b""
        for item in generator_function(*arguments):
            yield Message.ITEM, cloudpickle.dumps(item)
    except GeneratorExit:
        raise
    except InputError as error:
        yield Message.REFUSED, pickle.dumps(str(error))
    except BaseException as error:
        if os.environ.get("CTWM_VERIFY_DEBUG"):
            traceback.print_exc()
        yield Message.CRASHED, pickle.dumps(describe(error))
    else:
        yield Message.DONE, b""


def _private_channel() -> tuple[IO[bytes], IO[bytes]]:
    """Take standard input and output for ourselves; a job's prints go to standard error."""
    sys.stdout.flush()
    jobs, answers = os.dup(0), os.dup(1)
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(2 if sys.stderr else nothing, 1)
    sys.stdout = sys.stderr
    if hasattr(os, "register_at_fork"):  # a fork that kept the channel open would hide our death
        os.register_at_fork(after_in_child=lambda: os.dup2(nothing, answers))
    return os.fdopen(jobs, "rb"), os.fdopen(answers, "wb")
