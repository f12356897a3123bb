"""Checkpoints, and training on a cluster."""

import contextlib
import os
import signal
import subprocess
import sys
import time

import pytest

from nltk_bgi import InputError, load
from nltk_bgi.fitting import checkpoint, cluster, stepwise_em
from nltk_bgi.trainers.methods import trainer_for


def interrupt_after(monkeypatch, count):
    original, calls = stepwise_em.Run._advance, []

    def epoch(*arguments):
        calls.append(None)
        if len(calls) == count + 1:
            raise KeyboardInterrupt
        original(*arguments)

    monkeypatch.setattr(checkpoint.Checkpoint, "due", True)
    monkeypatch.setattr(stepwise_em.Run, "_advance", epoch)
    return calls


@pytest.mark.parametrize(
    ("method", "size", "share"),
    [("bayesian", 64, 0.3), ("bayesian", 64, 0.8), ("bayesian", 64, 0.98), ("paper", 3, 0.1)],
)
def test_resuming_gives_the_unbroken_grammar(
    method, size, share, wordy, train, tmp_path, monkeypatch
):
    """Among the guide grammars, among the trials, and in the last stage."""
    sentences = (wordy if method == "bayesian" else train)[:150]
    options = {"nonterminals": size, "restarts": 1, "n_jobs": 1, "checkpoint": tmp_path / "run"}
    options["classes"] = 12 if method == "bayesian" else "auto"
    with monkeypatch.context() as counting:
        whole = interrupt_after(counting, -1)
        unbroken = trainer_for(method, **options).train(sentences)
    calls = interrupt_after(monkeypatch, int(share * len(whole)))
    with pytest.raises(KeyboardInterrupt):
        trainer_for(method, **options).train(sentences)
    for changed, others in ({"random_state": 1}, sentences), ({}, sentences[1:]):
        with pytest.raises(InputError, match="other data or options"):
            trainer_for(method, resume=True, **options, **changed).train(others)
    resumed = trainer_for(method, resume=True, **options).train(sentences)
    assert (str(resumed), resumed.history) == (str(unbroken), unbroken.history)
    assert len(calls) == len(whole) + 1
    assert not list(tmp_path.iterdir())


def test_resuming_after_a_kill(cli, english, induced, tmp_path):
    command = ["induce", english / "train.txt", "--heldout", english / "heldout.txt", "-o", "m.bgi"]
    with subprocess.Popen([sys.executable, "-m", "nltk_bgi", *command]) as process:
        while process.poll() is None and not list(tmp_path.glob("m.bgi.checkpoint/*/*.zip")):
            time.sleep(0.02)
        process.kill()
    assert not (tmp_path / "m.bgi").exists()
    cli(*command, "--resume")
    assert str(load("m.bgi")) == str(induced)


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        distributed.LocalCluster(n_workers=2, **options) as local,
        distributed.Client(local) as client,
    ):
        yield client


@pytest.mark.parametrize("kill", [False, True])
def test_a_clusters_grammar_is_the_local_one(client, kill, wordy, monkeypatch):
    options, train = {"nonterminals": 64, "restarts": 1, "classes": 12}, wordy
    local = trainer_for("bayesian", **options).train(train[:300])
    victim, original, remote = (
        min(client.run(os.getpid).values()),
        cluster.ClusterWorkers.spread,
        [],
    )

    def spread(*arguments):
        results = original(*arguments)
        remote.append(None)
        if kill and len(remote) == 5:
            os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))
        return results

    monkeypatch.setattr(cluster, "LEAST_REMOTE_WORK", 0)
    monkeypatch.setattr(cluster.ClusterWorkers, "spread", spread)
    reached = client.scheduler.address if kill else client
    assert str(trainer_for("bayesian", client=reached, **options).train(train[:300])) == str(local)
    assert len(remote) > 5


WITHOUT_THE_PACKAGE = """
import asyncio, sys
sys.modules["nltk_bgi"] = None
from distributed import Scheduler
async def main():
    async with Scheduler(host="127.0.0.1", port=0, dashboard_address="127.0.0.1:0") as scheduler:
        print(scheduler.address, flush=True)
        await scheduler.finished()
asyncio.run(main())
"""


def test_only_the_workers_need_the_package(train, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "LEAST_REMOTE_WORK", 0)
    options = {"nonterminals": 2, "restarts": 2}
    with contextlib.ExitStack() as stack:

        def start(*arguments):
            process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        address = start("-c", WITHOUT_THE_PACKAGE).stdout.readline().decode().strip()
        local = "--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-nanny"
        start("-m", "distributed.cli.dask_worker", address, *local)
        remote = trainer_for("bayesian", client=address, **options).train(train[:20])
        assert str(remote) == str(trainer_for("bayesian", **options).train(train[:20]))
        with distributed.Client(address) as client:
            client.run(exec, "import sys; sys.modules['nltk_bgi'] = None")
        with pytest.raises(InputError, match="has no nltk_bgi; install"):
            trainer_for("bayesian", client=address).train(train[:20])
