"""Work through one claim's plan against the clock, keeping what was learnt when time is up."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from copy import deepcopy
from dataclasses import replace
from queue import Empty, SimpleQueue
from types import TracebackType

from ctwm_verify.audit.evidence import Evidence, Record
from ctwm_verify.audit.plan import Inquiry, Task
from ctwm_verify.audit.verdicts import verdict_of
from ctwm_verify.errors import InputError
from ctwm_verify.runtime.crew import Finished
from ctwm_verify.runtime.worker import Worker, WorkerError, pack, unpack

Progress = Callable[[Task, Evidence], None]


class Workshop:
    """Worker processes that serve one claim after another, so that each starts only once."""

    def __init__(self, *started: Worker) -> None:
        self._idle = list(started)
        self._busy: dict[Task, tuple[Worker, threading.Thread]] = {}
        self._ended: SimpleQueue[tuple[Task, Finished | InputError]] = SimpleQueue()

    def close(self) -> None:
        self.abandon()
        while self._idle:
            self._idle.pop().close()

    def start(self, task: Task) -> None:
        worker, ended = self._idle.pop() if self._idle else Worker(), self._ended

        def attend() -> None:
            try:
                [answer] = worker.run(pack(_answer, task.run), None)
                ended.put((task, Finished(0, unpack(answer))))
            except WorkerError as error:
                ended.put((task, Finished(0, error=str(error))))
            except InputError as error:
                ended.put((task, error))

        self._busy[task] = worker, threading.Thread(target=attend, daemon=True)
        self._busy[task][1].start()

    def wait(self, deadline: float) -> tuple[Task, Finished]:
        """The next task to end. Raises Empty at the deadline."""
        left = min(max(deadline - time.monotonic(), 0), threading.TIMEOUT_MAX / 2)
        task, finished = self._ended.get(timeout=left)
        worker, _ = self._busy.pop(task)
        if worker.alive:
            self._idle.append(worker)
        else:
            worker.close()
        if isinstance(finished, InputError):
            raise finished
        return task, finished

    def abandon(self) -> list[Task]:
        """Stop the tasks that are under way, and name them."""
        busy, self._busy, self._ended = self._busy, {}, SimpleQueue()
        for worker, thread in busy.values():
            worker.kill()
            if thread.is_alive():
                thread.join()
            worker.close()
        return list(busy)


def _answer(run: Callable[[], Evidence]) -> Iterator[Evidence]:
    yield run()


class Search:
    """One inquiry under one time limit. Use it as a context, which notes why it ended early."""

    def __init__(
        self,
        inquiry: Inquiry,
        shop: Workshop,
        seconds: float | None,
        progress: Progress | None = None,
    ) -> None:
        self._inquiry, self._shop, self._progress = inquiry, shop, progress
        self._deadline = time.monotonic() + (math.inf if seconds is None else seconds)
        self._plan: Iterator[Task] = iter(())
        self._is_pursuing = False

    def __enter__(self) -> "Search":
        return self

    def __exit__(self, kind: type | None, *error: BaseException | TracebackType | None) -> bool:
        """A verdict stands if only the prover, or the solver at the last size, was cut short."""
        late, record = self._shop.abandon(), self._inquiry.evidence.record
        if kind not in (Empty, KeyboardInterrupt):
            return False
        for task in late:
            self._inquiry.learn(task, Finished(0, timed_out=True))
        record["stopped"] = "time limit" if kind is Empty else "interrupted"
        is_over = self._is_pursuing and all(task.engine == "proof" or task.nodes for task in late)
        if not (kind is Empty and is_over and all(task.is_spare for task in self._plan)):
            record["unfinished"] = True
        return True

    def follow(self, plan: Iterable[Task]) -> None:
        for task in plan:
            self._shop.start(task)
            self._learn(*self._shop.wait(self._deadline))

    def settle(self) -> None:
        """Refute the claim or prove it, whichever can be done first."""
        inquiry = self._inquiry
        if inquiry.subject is None:
            return self.follow(inquiry.symbolic())
        self.follow(inquiry.opening())
        so_far = verdict_of(inquiry.evidence.record | {"unfinished": True})
        if so_far not in ("refuted", "error"):
            self._race()
        if inquiry.is_refuted:
            self.follow(inquiry.pursuit())

    def _race(self) -> None:
        """The prover works beside the pursuit, so that neither holds up the other.

        How far the pursuit gets before a proof arrives depends on the machine. So a proof is
        reported with the evidence of the opening alone, wherever that is enough.
        """
        inquiry, shop = self._inquiry, self._shop
        opening = replace(inquiry, evidence=deepcopy(inquiry.evidence))
        proof, self._plan, self._is_pursuing = inquiry.proof(), inquiry.pursuit(), True
        running = [proof, *filter(None, [next(self._plan, None)])]
        for task in running:
            shop.start(task)
        while running and not inquiry.is_refuted:
            task, finished = shop.wait(self._deadline)
            running.remove(task)
            self._learn(task, finished)
            if task is proof:
                opening.learn(task, finished)
                is_proved = verdict_of(opening.evidence.record) == "proved"
                if is_proved and "crashed" not in inquiry.evidence.record:
                    inquiry.evidence = opening.evidence
                    break
            elif not inquiry.is_refuted and (following := next(self._plan, None)):
                running.append(following)
                shop.start(following)
        shop.abandon()
        self._is_pursuing = False

    def witnesses(self, wanted: int, found: list[Record]) -> None:
        """Add to the `found` witnesses until there are enough, or no more turn up."""
        while 0 < len(found) < wanted:
            self._shop.start(self._inquiry.another_witness(list(found)))
            task, finished = self._shop.wait(self._deadline)
            if not finished.ok or "witness" not in finished.value.record:
                return self._inquiry.learn(task, finished)
            found.append(finished.value.record["witness"])
            self._inquiry.evidence.files |= finished.value.files
            self._report(task, finished)

    def _learn(self, task: Task, finished: Finished) -> None:
        self._inquiry.learn(task, finished)
        self._report(task, finished)

    def _report(self, task: Task, finished: Finished) -> None:
        if self._progress and finished.ok:
            self._progress(task, finished.value)
