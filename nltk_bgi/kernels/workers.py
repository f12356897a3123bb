"""Spreading passes over threads.

A *shard* is the part of a corpus that one call takes on. The shards depend on the work alone, so
the rounding of their sums does not depend on the number of threads. They are balanced by the
longest-processing-time rule (Graham 1969).
"""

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
ShardResult = tuple[Array, Array, Array]  # The arrays of a `PassResult`.

_LISTEN_SECONDS = 0.2  # Short enough that Ctrl-C seems to be heard at once.
# Work is in float32 operations. Each shard has counts to allocate and add up, so the more shards
# there are, the larger they must be before they are halved again.
_SMALL_SHARD_WORK = 1e8  # About a millisecond.
_MEDIUM_SHARD_WORK = 2e9
_LARGE_SHARD_WORK = 1e11  # So that Ctrl-C is heard within a second or two.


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
    """A grammar that is ready to run inside passes, and outside passes too if ``count``."""

    @property
    def work_per_span(self) -> float: ...

    def run(self, sentences: Sentences, count: bool) -> PassResult: ...

    def logprobs(self, sentences: Sentences) -> Array: ...

    def expected(self, counts: Array, extra: Array) -> list[Array]:
        """The expected count of each parameter, from the sums of passes' arrays."""


def work_of(engine: Engine, lengths: Array) -> Array:
    """Each sentence's rough cost. On long sentences the splits outweigh the spans."""
    return engine.work_per_span * lengths * (lengths + 1) / 2 * (1 + lengths / 100)


def _min_shard_work(n_shards: int, overhead: float) -> float:
    """The least work that the halves must have, for so many shards to be halved."""
    if n_shards == 1:
        return _SMALL_SHARD_WORK
    if n_shards < 4:
        return max(_SMALL_SHARD_WORK, overhead)
    return max(_MEDIUM_SHARD_WORK if n_shards < 16 else _LARGE_SHARD_WORK, overhead)


def deal(work: Array, overhead: float = 0.0) -> list[Array]:
    """Positions in ``work``, dealt into shards of about equal cost.

    Their number is a power of two. If it is more than two, each costs about ``overhead`` or more.
    """
    total, n_shards = work.sum(), 1
    while 2 * n_shards <= len(work):
        if total < 2 * n_shards * _min_shard_work(n_shards, overhead):
            break
        n_shards *= 2
    shards: list[list[int]] = [[] for _ in range(n_shards)]
    loads = [(0.0, shard) for shard in range(n_shards)]  # A heap, with the lightest shard first.
    order = np.argsort(-work, kind="stable")
    for position, cost in zip(order.tolist(), work[order].tolist(), strict=True):
        load, shard = loads[0]
        shards[shard].append(position)
        heapq.heapreplace(loads, (load + cost, shard))
    return [np.array(shard, np.int64) for shard in shards]


def run_shard(engine: Engine, sentences: Sentences, chosen: Array, count: bool) -> ShardResult:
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
        one_thread = Workers()
        one_thread._stopped = self._stopped
        return self.map(lambda job: job(one_thread), jobs)

    def _run_shards(
        self, engine: Engine, sentences: Sentences, shards: list[Array], count: bool
    ) -> Iterable[ShardResult]:
        return self.map(lambda shard: run_shard(engine, sentences, shard, count), shards)

    def run(
        self, engine: Engine, sentences: Sentences, count: bool, chosen: Array | None = None
    ) -> ShardResult:
        """One pass over the chosen sentences, or over all."""
        chosen = np.arange(sentences.size) if chosen is None else chosen
        lengths = sentences.ptr[chosen + 1] - sentences.ptr[chosen]
        shards = deal(work_of(engine, lengths))
        results = self._run_shards(engine, sentences, [chosen[shard] for shard in shards], count)
        logprobs = np.empty(len(chosen))
        totals: tuple[Array, Array] | None = None
        for shard, (shard_logprobs, counts, extra) in zip(shards, results, strict=True):
            logprobs[shard] = shard_logprobs
            totals = (counts, extra) if totals is None else (totals[0] + counts, totals[1] + extra)
        assert totals is not None  # There is always one shard.
        return logprobs, *totals


def in_background(
    function: Callable[[Item], Result], items: Sequence[Item], n_jobs: int
) -> list[Result]:
    """As ``Workers.map``, for jobs that write no file. A kernel cannot be stopped, so Ctrl-C
    leaves those that have begun to end unheeded."""
    pool = ThreadPoolExecutor(_thread_count(n_jobs))
    try:
        return [*_results(deque(pool.submit(function, item) for item in items))]
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def one_blas_thread() -> Any:
    """A context in which BLAS neither competes with the workers nor varies its rounding."""
    return threadpool_limits(1)
