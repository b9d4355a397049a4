"""Work on all cores, for NumPy kernels, which release the interpreter's lock."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextvars import copy_context
from itertools import chain, islice
from typing import TypeVar

from solvia_py.threads import core_count

T = TypeVar("T")
R = TypeVar("R")
MOST_THREADS = 8  # beyond this the Python between the kernels sets the pace


def in_parallel(work: Callable[[T], R], items: Iterable[T]) -> Iterator[tuple[T, R]]:
    """Each item with its result, in order, so that sums do not depend on the number of threads.

    Only a few items are in hand at once.
    """
    threads, items = min(core_count(), MOST_THREADS), iter(items)
    first = deque(islice(items, 2))
    items = chain((first.popleft() for _ in range(len(first))), items)
    if threads == 1 or len(first) < 2:
        yield from ((item, work(item)) for item in items)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    pending: deque[tuple[T, Future[R]]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in items:
            # The context carries NumPy's handling of overflow.
            pending.append((item, pool.submit(copy_context().run, work, item)))
            if len(pending) > threads:
                item, future = pending.popleft()
                yield item, future.result()
        for item, future in pending:
            yield item, future.result()
