"""Spreading passes over threads. The shards depend on the work alone, so the sums do too."""

import heapq
import multiprocessing
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, Protocol, Self, TypeVar

import joblib
import numpy as np
from threadpoolctl import threadpool_limits

from nltk_bgi._types import Array
from nltk_bgi.kernels.sentences import Sentences

Item = TypeVar("Item")
Result = TypeVar("Result")
Shard = tuple[Array, Array, Array]  # A pass's log probabilities, counts and extra array.

_LISTEN_SECONDS = 0.2
_LEAST_SHARD_WORK = 1e8  # About a millisecond.
_AMPLE_SHARD_WORK = 2e9
_MOST_SHARD_WORK = 1e11  # So that Ctrl-C is heard within a second or two.


class PassResult(Protocol):
    @property
    def logprobs(self) -> Array:
        """[sentence]"""

    @property
    def counts(self) -> Array:
        """Expected counts of rules, summed over the sentences."""

    @property
    def extra(self) -> Array:
        """Whatever else the engine sums over the sentences, such as a gradient."""


class Engine(Protocol):
    @property
    def work_per_span(self) -> float: ...

    def run(self, sentences: Sentences, count: bool) -> PassResult: ...

    def logprobs(self, sentences: Sentences) -> Array: ...

    def expected(self, counts: Array, extra: Array) -> list[Array]:
        """The expected count of each parameter, from the sums of passes' arrays."""


def work_of(engine: Engine, lengths: Array) -> Array:
    """Each sentence's rough cost. On long sentences the splits outweigh the spans."""
    return engine.work_per_span * lengths * (lengths + 1) / 2 * (1 + lengths / 100)


def deal(work: Array, overhead: float = 0.0) -> list[Array]:
    """Positions in ``work``, dealt into shards of about equal cost, each over ``overhead``."""
    total, count = work.sum(), 1
    while 2 * count <= len(work):
        least = (
            _LEAST_SHARD_WORK
            if count < 4
            else _AMPLE_SHARD_WORK
            if count < 16
            else _MOST_SHARD_WORK
        )
        if total < 2 * count * max(least, overhead * (count > 1)):
            break
        count *= 2
    shards: list[list[int]] = [[] for _ in range(count)]
    loads = [(0.0, shard) for shard in range(count)]
    order = np.argsort(-work, kind="stable")
    for position, cost in zip(order.tolist(), work[order].tolist(), strict=True):
        load, shard = loads[0]
        shards[shard].append(position)
        heapq.heapreplace(loads, (load + cost, shard))
    return [np.array(shard, np.int64) for shard in shards]


def run_shard(engine: Engine, sentences: Sentences, chosen: Array, count: bool) -> Shard:
    if count:
        result = engine.run(sentences.take(chosen), count)
        return result.logprobs, result.counts, result.extra
    return engine.logprobs(sentences.take(chosen)), np.zeros(0), np.zeros(0)


def _thread_count(n_jobs: int | None) -> int:
    """-1 is all cores, but one in a worker of a process pool, whose siblings have the others."""
    if n_jobs is None or n_jobs > 0:
        return n_jobs or 1
    if multiprocessing.current_process().daemon:
        return 1
    # Unlike `os`, joblib heeds a container's quota of cores. Its pools are not needed.
    return max(joblib.cpu_count() + 1 + n_jobs, 1)


def _results(futures: deque[Future[Result]]) -> Iterator[Result]:
    """Waits in short spells, since on Windows a wait with no end does not hear Ctrl-C."""
    while futures:
        if futures[0].done() or wait([futures[0]], _LISTEN_SECONDS).done:
            yield futures.popleft().result()


class Workers:
    """Threads for the kernels, which release the interpreter lock. Use as a context manager."""

    local = True  # Whether jobs see this process's files.

    def __init__(self, n_jobs: int = 1) -> None:
        self._threads = _thread_count(n_jobs)
        self._pool: ThreadPoolExecutor | None = None
        self._stopped = threading.Event()

    def __enter__(self) -> Self:
        self._pool = ThreadPoolExecutor(self._threads) if self._threads > 1 else None
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def map(self, function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        if self._stopped.is_set():
            raise KeyboardInterrupt
        if self._pool is None or len(items) == 1:
            return map(function, items)
        return _results(deque(self._pool.submit(function, item) for item in items))

    def spread(
        self, function: Callable[[Item], Result], items: Sequence[Item], work: float
    ) -> Iterator[Result]:
        """As ``map``, but a cluster may take it on if the ``work`` is worth the trips."""
        return self.map(function, items)

    def each(self, jobs: Sequence[Callable[["Workers"], Result]]) -> Iterator[Result]:
        """Call each ``job(workers)``, such as restarts, side by side."""
        alone = Workers()
        alone._stopped = self._stopped
        return self.map(lambda job: job(alone), jobs)

    def _run_shards(
        self, engine: Engine, sentences: Sentences, shards: list[Array], count: bool
    ) -> Iterable[Shard]:
        return self.map(lambda shard: run_shard(engine, sentences, shard, count), shards)

    def run(
        self, engine: Engine, sentences: Sentences, count: bool, chosen: Array | None = None
    ) -> Shard:
        """One pass over the chosen sentences, or over all."""
        chosen = np.arange(sentences.size) if chosen is None else chosen
        places = deal(work_of(engine, sentences.ptr[chosen + 1] - sentences.ptr[chosen]))
        done = self._run_shards(engine, sentences, [chosen[place] for place in places], count)
        logprobs = np.empty(len(chosen))
        sums: list[Any] = []
        for place, (scores, *arrays) in zip(places, done, strict=True):
            logprobs[place] = scores
            sums = [a + b for a, b in zip(sums, arrays, strict=True)] if sums else arrays
        return logprobs, sums[0], sums[1]


def one_blas_thread() -> Any:
    """A context in which BLAS neither competes with the workers nor varies its rounding."""
    return threadpool_limits(1)
