"""Time and memory on the Brown corpus, and on a cluster."""

import json
import random
from itertools import product

from benchmarks.measuring import command, product_rate, seconds, write_sentences
from benchmarks.speed import update
from nltk_bgi import read_corpus
from nltk_bgi.fitting.cluster import ClusterWorkers
from nltk_bgi.kernels.workers import Workers

SIZE = 32  # Fixed, so that only the number of sentences varies.


def shuffled_brown(**options: bool) -> list[list[str]]:
    sentences = list(read_corpus("nltk:brown", **options))
    random.Random(0).shuffle(sentences)
    return sentences


def tags(folder: str) -> None:
    sentences, costs = shuffled_brown(tags=True), []
    for count in 5000, 50_000:
        path = write_sentences(folder, "tags", sentences[:count])
        cost = command(
            "induce", path, "--format", "text", "-n", SIZE, "-o", f"{folder}/m.bgi", "-q"
        )
        costs.append(cost)
        print(
            f"Brown tags, {count:,} sentences, n = {SIZE}: {cost.seconds:.0f} s, "
            f"{cost.gibibytes:.2f} GiB"
        )
    print(f"ten times the sentences take {costs[1].seconds / costs[0].seconds:.1f}x as long")


def words(folder: str) -> None:
    sentences = shuffled_brown()
    train = write_sentences(folder, "train", sentences[2000:])
    heldout = write_sentences(folder, "heldout", sentences[1000:2000])
    test, model = write_sentences(folder, "test", sentences[:1000]), f"{folder}/m.bgi"
    first, rate, entropies = write_sentences(folder, "first", sentences[:1]), product_rate(), []
    for method in "kneser-ney", "bayesian":
        cost = command("induce", train, "--heldout", heldout, "--method", method, "-o", model)
        entropies.append(
            json.loads(command("score", model, test, "--json", "-q").output)["entropy"]
        )
        print(
            f"Brown words, {method}: {entropies[-1]:.3f} bits, {entropies[-1] / entropies[0]:.4f} "
            f"of Kneser-Ney's; trained in {cost.seconds:.0f} s, {cost.seconds * rate / 1e12:.0f} "
            f"TFLOP, {cost.gibibytes:.2f} GiB; loaded and parsed a sentence in "
            f"{command('parse', model, first, '-q').seconds:.1f} s"
        )
    cost = command("sketch", model, train, "-o", f"{folder}/sketch.bgi")
    print(f"its sketch: {cost.seconds:.0f} s, {cost.gibibytes:.2f} GiB")
    cost = command("induce", train, "--heldout", heldout, "--time-budget", 1, "-o", model)
    entropy = json.loads(command("score", model, test, "--json", "-q").output)["entropy"]
    print(f"with a budget of one minute: {entropy:.3f} bits in {cost.seconds:.0f} s")


def cluster(_: str) -> None:
    """One update on two one-thread workers and on one local thread: 2.0 would be no overhead."""
    from distributed import Client, LocalCluster

    sentences = shuffled_brown(tags=True, lower=True)[:2000]
    local = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with local, Client(local) as client:
        for size, batch in product((32, 128, 256), (64, 256, 2000)):
            times = []
            for workers in Workers(1), ClusterWorkers(client, 1):
                with workers:
                    times.append(seconds(update(sentences[:batch], size, False, workers), 3))
            print(f"n = {size}, {batch} sentences: {times[1]:.2f} s, {times[0] / times[1]:.1f}x")
