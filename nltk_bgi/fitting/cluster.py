"""Workers on a ``dask.distributed`` cluster. Dask does the scheduling, and redoes lost tasks."""

import operator
import pickle
import pkgutil
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, Self

import numpy as np

from nltk_bgi._errors import InputError
from nltk_bgi._types import Array
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.workers import Engine, Item, Result, ShardResult, Workers, run_shard, work_of

LEAST_REMOTE_WORK = 1e10  # About a tenth of a second on one core, several round trips.
_CONNECT_SECONDS = 10  # A scheduler that is up answers far sooner.
_WORKER_SECONDS = 60  # Workers may still be starting.
_VERSION = "nltk_bgi:__version__"


def _connect(client: Any) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a cluster needs Dask; get it with: pip install 'dask[distributed]'"
        ) from None
    if isinstance(client, Client):
        return client
    if not isinstance(client, str):
        raise InputError(f"client is a {type(client).__name__}; give a Dask client or an address")
    try:
        return Client(client, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"no Dask scheduler answers at {client}; check the address, or drop --scheduler"
        ) from None


def _run_job(job: Callable[[Workers], Result]) -> Result:
    return job(Workers())


class ClusterWorkers(Workers):
    """The shards and the order of their sums are the local ones, so the grammar is too."""

    local = False

    def __init__(self, client: Any, n_jobs: int) -> None:
        super().__init__(n_jobs)
        self._client = _connect(client)
        self._closes_client = self._client is not client  # The caller's client stays open.
        # By `id`. Each entry holds its sentences too, so that their id is not used again.
        self._sent_corpora: dict[int, tuple[Sentences, Any]] = {}

    def __enter__(self) -> Self:
        try:
            self._check_workers()
        except InputError:
            self.__exit__()
            raise
        return super().__enter__()

    def _check_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                "the Dask cluster has no worker; start one with: dask worker ADDRESS"
            ) from None
        wanted = pkgutil.resolve_name(_VERSION)
        versions = self._client.run(pkgutil.resolve_name, _VERSION, on_error="return")
        for address, version in versions.items():
            if version != wanted:
                has = f"nltk_bgi {version}" if isinstance(version, str) else "no nltk_bgi"
                raise InputError(
                    f"the Dask worker {address} has {has}; install version {wanted} on every worker"
                )

    def __exit__(self, *_: object) -> None:
        self._sent_corpora.clear()
        if self._closes_client:
            self._client.close()
        super().__exit__()

    def _send(self, value: object) -> Any:
        """As a task, which unlike scattered data can be made again if its worker dies."""
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(pickle.loads, pickle.dumps(value), pure=False)

    def _call(self, sent: Any, *arguments: Any) -> Any:
        """The scheduler unpickles each task, so a task names nothing of this package."""
        return self._client.submit(operator.call, sent, *arguments, pure=False)

    def _corpus(self, sentences: Sentences) -> Any:
        """Sent only once, however many E-steps read it."""
        if id(sentences) not in self._sent_corpora:
            self._sent_corpora[id(sentences)] = sentences, self._send(sentences)
        return self._sent_corpora[id(sentences)][1]

    def spread(
        self, function: Callable[[Item], Result], items: Sequence[Item], work: float
    ) -> Iterator[Result]:
        if work < LEAST_REMOTE_WORK:
            return super().spread(function, items, work)
        sent = self._send(function)
        futures = [self._call(sent, self._send(item)) for item in items]
        return (future.result() for future in futures)

    def each(self, jobs: Sequence[Callable[[Workers], Result]]) -> Iterator[Result]:
        futures = [self._call(self._send(partial(_run_job, job))) for job in jobs]
        return (future.result() for future in futures)

    def _run_shards(
        self, engine: Engine, sentences: Sentences, shards: list[Array], count: bool
    ) -> Iterable[ShardResult]:
        if work_of(engine, sentences.lengths[np.concatenate(shards)]).sum() < LEAST_REMOTE_WORK:
            return super()._run_shards(engine, sentences, shards, count)
        sent, corpus = self._send(partial(run_shard, engine)), self._corpus(sentences)
        futures = [self._call(sent, corpus, shard, count) for shard in shards]
        return (future.result() for future in futures)


def workers_for(client: Any, n_jobs: int) -> Workers:
    return Workers(n_jobs) if client is None else ClusterWorkers(client, n_jobs)
