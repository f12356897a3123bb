"""Time and memory on the Brown corpus, and on a cluster."""

import json
import random
from functools import partial

from benchmarks.measuring import command, seconds, write_sentences
from nltk_bgi import BayesianTrainer, read_corpus

SIZE = 32


def _shuffled(**options: bool) -> list[list[str]]:
    sentences = list(read_corpus("nltk:brown", **options))
    random.Random(0).shuffle(sentences)
    return sentences


def tags(folder: str) -> None:
    sentences, costs = _shuffled(tags=True), []
    for count in 5000, 50_000:
        path = write_sentences(folder, "tags", sentences[:count])
        costs.append(
            cost := command(
                "induce", path, "--format", "text", "-n", SIZE, "-o", f"{folder}/m.bgi", "-q"
            )
        )
        print(
            f"Brown tags, {count:,} sentences, n = {SIZE}: {cost.seconds:.0f} s, "
            f"{cost.gibibytes:.2f} GiB"
        )
    print(f"ten times the sentences take {costs[1].seconds / costs[0].seconds:.1f}x as long")


def words(folder: str) -> None:
    sentences = _shuffled()
    train = write_sentences(folder, "train", sentences[2000:])
    heldout = write_sentences(folder, "heldout", sentences[1000:2000])
    test, model = write_sentences(folder, "test", sentences[:1000]), f"{folder}/m.bgi"
    for method in "kneser-ney", "bayesian":
        cost = command("induce", train, "--heldout", heldout, "--method", method, "-o", model)
        entropy = json.loads(command("score", model, test, "--json", "-q").output)["entropy"]
        parsing = command("parse", model, write_sentences(folder, "few", sentences[:100]), "-q")
        print(
            f"Brown words, {method}: {entropy:.3f} bits; trained in {cost.seconds:.0f} s, "
            f"{cost.gibibytes:.2f} GiB; "
            f"loaded and parsed 100 sentences in {parsing.seconds:.0f} s, "
            f"{parsing.gibibytes:.2f} GiB"
        )


def cluster(_: str) -> None:
    """Two one-thread workers against one local thread: 2.0 would be a cluster with no overhead."""
    from distributed import Client, LocalCluster

    sentences = _shuffled(tags=True, lower=True)
    local = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with local, Client(local) as client:
        BayesianTrainer(client=client, nonterminals=8).train(sentences[:50])
        for count, size in (2000, 32), (2000, 128), (30_000, 128):
            trainers = (
                BayesianTrainer(nonterminals=size, n_jobs=1, client=c) for c in (None, client)
            )
            alone, shared = (seconds(partial(t.train, sentences[:count])) for t in trainers)
            print(
                f"cluster, {count:,} sentences, n = {size}: {shared:.0f} s, "
                f"{alone / shared:.2f}x as fast as one thread"
            )
