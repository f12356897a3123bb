"""The kernels beside NumPy, torch-struct and NLTK, on the treebank's tag sequences."""

import math
from collections.abc import Callable
from typing import Any

import nltk
import numpy as np

from benchmarks.measuring import command, product_rate, seconds, write_sentences
from nltk_bgi import InducedPCFG, load, read_corpus
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.evaluation.domains import Split, split
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.factored_em import EVEN, Lattices, core_of, e_step, random_table
from nltk_bgi.fitting.models import LatentModel
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.kernels.chart.lattice_passes import COUNTS
from nltk_bgi.kernels.lattice import Lattice, Spans
from nltk_bgi.kernels.workers import Workers
from nltk_bgi.post_pass.base_grammar import base_model

SIZE, LONGEST = 128, 60
EPOCH_FLOPS = 200e9  # Of the matrix products for 1.02 million spans: 12 n^2 each.


def update(
    sentences: list[list[str]], size: int, dense: bool, workers: Workers
) -> Callable[[], Any]:
    """One E-step over every span from a random start, at which no span can be skipped."""
    plain: list[Any] = [(tokens, []) for tokens in sentences]
    data = Data.encode(Vocabulary.count(sentences, 1), plain, plain)
    generator = np.random.default_rng(0)
    if dense:
        model = LatentModel(size, base_model(data, None), 1.0)
        params = model.random_start(generator, 1.0, 0.4)
        return lambda: workers.run(model.engine(params), data.train, True)
    words = len(data.vocabulary)
    listed = Lattices(
        Lattice.over(Spans.every(data.train.lengths), data.train.tokens, words), data.train
    )
    table = random_table(size, words, EVEN, generator)
    return lambda: e_step(workers, core_of(table), listed, None, COUNTS)


def epoch_seconds(sentences: list[list[str]], size: int, dense: bool) -> float:
    with Workers(-1) as workers:
        return seconds(update(sentences, size, dense, workers), 3)


def beside_torch_struct(sentences: list[list[str]]) -> None:
    """It has 10 nonterminals and 10 preterminals, in unpadded batches of one length."""
    try:
        import torch
        from torch_struct import CKY
    except ImportError:
        print('torch-struct is not installed; get it with: pip install ".[benchmark]"')
        return
    rules = torch.randn(10, 400).log_softmax(-1).view(10, 20, 20).requires_grad_()
    words, root = torch.randn(10).requires_grad_(), torch.randn(10).requires_grad_()

    def torch_epoch() -> None:
        for length, count in zip(
            *np.unique([*map(len, sentences)], return_counts=True), strict=True
        ):
            parts = (
                words.expand(count, length, -1),
                rules.expand(count, -1, -1, -1),
                root.expand(count, -1),
            )
            CKY().sum(parts).sum().backward()

    torch_time = seconds(torch_epoch)
    for size in 10, 16:  # 16 symbols have as many binary rules as it has.
        ours = epoch_seconds(sentences, size, True)
        print(
            f"dense epoch, {size} symbols: {ours:.2f} s, "
            f"{torch_time / ours:.0f}x as fast as torch-struct's {torch_time:.1f} s"
        )


def beside_nltk(grammar: InducedPCFG, test: list[list[str]]) -> None:
    sentences = [grammar.lookup(tokens) for tokens in test if 8 <= len(tokens) <= 12][:4]
    times, logprobs = [], []
    for parser in grammar.parser(), nltk.ViterbiParser(grammar, max_time=None):
        parser.parse_one(sentences[0][:1])
        trees: list[Any] = []
        times.append(seconds(lambda p=parser, t=trees: t.extend(map(p.parse_one, sentences))))
        logprobs.append([math.log2(tree.prob()) for tree in trees])
    print(
        f"parser, {len(grammar.productions()):,} rules, 4 sentences of 8 to 12 tags: "
        f"{times[0]:.4f} s, "
        f"{times[1] / times[0]:.0f}x as fast as nltk.ViterbiParser's {times[1]:.1f} s; "
        f"log probabilities differ by {np.abs(np.subtract(*logprobs)).max():.0e}"
    )


def scoring(grammar: InducedPCFG, parts: Split) -> None:
    grammar.surprisal(parts.test[0])
    together = seconds(lambda: grammar.entropy(parts.test), 3)
    batch = seconds(
        lambda: compiled_of(grammar).surprisals(compiled_of(grammar).many(parts.test)), 3
    )
    single = seconds(lambda: [grammar.surprisal(tokens) for tokens in parts.test], 3)
    print(
        f"surprisal: {batch / together:.1f}x scoring's {together:.2f} s; one call a sentence, "
        f"{single / together:.1f}x"
    )
    exact, checked = InducedPCFG.from_pcfg(grammar), [max(parts.train, key=len), *parts.test[:50]]
    error = max(abs(grammar.logprob(s) - exact.logprob(s)) / (len(s) + 1) for s in checked)
    print(f"float32 against float64, longest sentence included: {error:.0e} bits a token")


def run(folder: str) -> None:
    parts = split(read_corpus("nltk:treebank", tags=True))
    short = [tokens for tokens in parts.train if len(tokens) <= LONGEST]
    limit = EPOCH_FLOPS / product_rate()
    print(
        f"NumPy float32 products: {EPOCH_FLOPS / limit / 1e9:.0f} GFLOP/s, "
        f"so 200 GFLOP take {limit:.2f} s"
    )
    time = epoch_seconds(short, SIZE, False)
    print(f"factored epoch, n = {SIZE}: {time:.2f} s, {time / limit:.2f}x that")
    train, heldout = (
        write_sentences(folder, name, getattr(parts, name)) for name in ("train", "heldout")
    )
    cost = command(
        "induce", train, "--heldout", heldout, "-n", SIZE, "-o", f"{folder}/pos.bgi", "-q"
    )
    print(
        f"induce -n {SIZE}: {cost.seconds:.0f} s, {cost.seconds / limit / 12:.2f}x 12 such epochs, "
        f"{cost.gibibytes:.2f} GiB"
    )
    grammar = load(f"{folder}/pos.bgi")
    scoring(grammar, parts)
    beside_nltk(grammar, parts.test)
    beside_torch_struct([tokens for tokens in short[::4] if len(tokens) > 1])
