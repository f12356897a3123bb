"""Threads."""

import multiprocessing
import threading
import time
import warnings

import pytest

from nltk_bgi.kernels import workers


def squares_with_no_warning(count):
    warnings.simplefilter("error")
    with workers.Workers(-1) as threads:
        return list(threads.map(lambda number: number**2, range(count)))


def test_a_worker_of_a_process_pool_gets_no_warning():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(squares_with_no_warning, [3]) == [0, 1, 4]


def test_results_keep_their_order_over_many_short_waits(monkeypatch):
    monkeypatch.setattr(workers, "_LISTEN_SECONDS", 0.001)
    with workers.Workers(2) as threads:
        assert list(threads.map(lambda s: time.sleep(s) or s, [0.05, 0, 0.01])) == [0.05, 0, 0.01]


def test_an_interrupt_does_not_wait_for_a_job_in_the_background():
    release, ended = threading.Event(), []

    def job(number):
        if not number:
            raise KeyboardInterrupt
        ended.append(release.wait(30))

    with pytest.raises(KeyboardInterrupt):
        workers.in_background(job, [0, 1], 2)
    assert not ended
    release.set()
