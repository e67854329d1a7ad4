"""Run searches side by side, so that none can starve the others."""

from collections.abc import Iterable, Iterator
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

Item = TypeVar("Item")
_END = object()


def side_by_side(*searches: Iterable[Item]) -> Iterator[Item]:
    """Yield the items of all `searches` as they come, from one thread each.

    Threads cannot be stopped, so use this only in a process that `deadline.stream` will kill.

    >>> sorted(side_by_side([1, 3], [2]))
    [1, 2, 3]
    """
    news: SimpleQueue[Any] = SimpleQueue()

    def relay(search: Iterable[Item]) -> None:
        try:
            for item in search:
                news.put(item)
            news.put(_END)
        except BaseException as error:
            news.put(error)

    for search in searches:
        Thread(target=relay, args=[search], daemon=True).start()
    for _ in searches:
        while (item := news.get()) is not _END:
            if isinstance(item, BaseException):
                raise item
            yield item
