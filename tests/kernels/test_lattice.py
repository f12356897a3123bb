"""The kernels over listed spans, fixed trees and word classes, beside plain references."""

import math
from functools import cache
from itertools import pairwise, product

import numpy as np
from hypothesis import given, settings
from pytest import approx
from reference import inside_probability, random_grammar, random_sentence, seeds
from scipy import sparse
from scipy.special import gammaln

from nltk_bgi.fitting.factored_em import EVEN, core_of, random_table
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.kernels import exchange
from nltk_bgi.kernels.chart.best_tree import in_best_trees
from nltk_bgi.kernels.chart.lattice_passes import COUNTS, phrase_entries, run_lattice
from nltk_bgi.kernels.fixed_trees import NO_CHILD, BlockedForest, Forest, label
from nltk_bgi.kernels.latent.layout import compact_table
from nltk_bgi.kernels.lattice import Entries, Lattice, Spans
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.labelling.sketching.consensus_forest import forest_of


def pairs_of(spans, sentence=0):
    spans = spans.take(np.array([sentence]))
    return list(zip(spans.start.tolist(), (spans.start + spans.width).tolist(), strict=True))


def binary_trees(start, end):
    if end == start + 1:
        return [{(start, end)}]
    return [
        {(start, end), *left, *right}
        for split in range(start + 1, end)
        for left, right in product(binary_trees(start, split), binary_trees(split, end))
    ]


def thinned(generator, lengths):
    spans = Spans.every(lengths)
    scores = generator.random(len(spans.start))
    spans = spans._replace(weight=(0.2 + 2 * scores).astype(np.float32))
    return spans.only((scores > 0.4) | in_best_trees(spans, scores))


def plain_inside(table, weights, below, length):
    """``below`` has each span's values of the children that are no ``X_i``."""
    size = table.shape[1] // 2

    @cache
    def roles(start, end):
        if (start, end) not in weights:
            return np.zeros(2 * size + 1)
        pairs = np.zeros(size)
        for split in range(start + 1, end):
            pairs += roles(start, split)[:size] * roles(split, end)[size:-1]
        return weights[start, end] * np.r_[pairs, below[start, end]] @ table

    return roles(0, length)[-1]


@settings(max_examples=15)
@given(seeds)
def test_the_listed_pass_is_the_plain_one(seed):
    """Counts and posteriors are derivatives of the log probability."""
    generator = np.random.default_rng(seed)
    lengths, size = generator.integers(1, 7, 3), int(generator.choice([1, 3, 9]))
    spans, table = thinned(generator, lengths), random_table(size, 4, EVEN, generator)
    fixed, classes = (generator.random((rows, 2)) for rows in (len(spans.start), lengths.sum()))
    fixed *= generator.random(fixed.shape) < 0.3

    def entries(values, first):
        owner, child = np.nonzero(values)
        return Entries.of(owner, first + child, values[owner, child], len(values))

    def logprobs(table=table, weights=spans.weight, classes=classes):
        totals, tokens, rows = [], iter(classes), iter(zip(weights, fixed, strict=True))
        for sentence, length in enumerate(lengths):
            span_weights, below = {}, {}
            for start, end in pairs_of(spans, sentence):
                span_weights[start, end], values = next(rows)
                below[start, end] = np.r_[values, next(tokens) if end == start + 1 else [0, 0]]
            inside = plain_inside(table.astype(float), span_weights, below, length)
            totals.append(math.log(inside))
        return np.array(totals)

    def derivative(name, values, direction):
        return (logprobs(**{name: values * (1 + 1e-6 * direction)}) - logprobs()).sum() / 1e-6

    core = core_of(table)
    result = run_lattice(core, Lattice(spans, entries(fixed, 0)), entries(classes, 2), COUNTS)
    assert result.logprobs * math.log(2) == approx(logprobs(), abs=1e-4)
    for name, values, counts in (
        ("table", table, compact_table(core.layout, result.gradient) * table),
        ("weights", spans.weight, result.posterior),
        ("classes", classes, result.class_posteriors.reshape(-1, 2)),
    ):
        direction = generator.random(values.shape)
        assert (counts * direction).sum() == approx(derivative(name, values, direction), abs=3e-3)


@given(seeds)
def test_the_best_tree_among_listed_spans(seed):
    generator = np.random.default_rng(seed)
    spans = thinned(generator, generator.integers(1, 7, 1))
    scores = dict(zip(pairs_of(spans), generator.normal(size=len(spans.start)), strict=True))
    trees = [tree for tree in binary_trees(0, spans.lengths[0]) if tree <= scores.keys()]
    chosen = spans.only(in_best_trees(spans, np.array([*scores.values()])))
    assert set(pairs_of(chosen)) == max(trees, key=lambda tree: sum(map(scores.get, tree)))


def test_brackets_leave_the_spans_that_cross_none():
    spans = Spans.within_brackets(Sentences.pack([[0] * 4, [0] * 3], [[(1, 3)], []]))
    assert set(pairs_of(spans)) == set().union(*(t for t in binary_trees(0, 4) if (1, 3) in t))
    assert len(pairs_of(spans, 1)) == 6


@given(seeds)
def test_phrase_entries_are_inside_probabilities(seed):
    grammar, tokens = random_grammar(seed), random_sentence(seed)
    compiled, spans = compiled_of(grammar), Spans.every(np.array([len(tokens)]))
    entries = phrase_entries(compiled.table.rules, compiled.one(tokens), spans)
    inside = np.bincount(entries.owner, entries.value * (entries.child == 0), len(spans.start))
    assert inside == approx([inside_probability(grammar, tokens[i:j]) for i, j in pairs_of(spans)])


@given(seeds)
def test_a_sweep_moves_each_word_to_its_best_class(seed):
    generator = np.random.default_rng(seed)
    stream = np.r_[6, generator.integers(7, size=60), 6]  # Word 6 is the sentence's edge.
    bigrams = sparse.csr_array((np.ones(61, int), (stream[:-1], stream[1:])), shape=(7, 7))
    prior, first = generator.normal(size=(6, 3)).astype(np.float32), generator.integers(3, size=6)

    def objective(classes):
        pairs = np.zeros((4, 4))
        for pair in pairwise(np.append(classes, 3)[stream]):
            pairs[pair] += 1
        totals = gammaln(pairs.sum(1) + 3 * exchange.PSEUDO_COUNT).sum()
        return (
            gammaln(pairs + exchange.PSEUDO_COUNT).sum()
            - 2 * totals
            + prior[range(6), classes].sum()
        )

    classes = first
    for word in range(6):
        classes = max((np.where(np.arange(6) == word, c, classes) for c in range(3)), key=objective)
    assert exchange.exchange(bigrams, first, prior, 1).tolist() == classes.tolist()


@settings(max_examples=10)
@given(seeds)
def test_labelling_counts_every_labelling_of_a_tree(seed):
    generator = np.random.default_rng(seed)
    rules, words = generator.random((5, 5, 3)), generator.random((4, 2))
    forest = forest_of(Sentences.pack([[0] * 4], [[(1, 3), (0, 3), (0, 4)]]))
    counts, classes = np.zeros_like(rules), np.zeros_like(words)
    for low, high, *leaves in product([1, 2], [1, 2], *[[3, 4]] * 4):
        used = [(leaves[1], leaves[2], low), (leaves[0], low, high), (high, leaves[3], 0)]
        places = range(4), np.subtract(leaves, 3)
        weight = math.prod(rules[rule] for rule in used) * words[places].prod()
        np.add.at(counts, tuple(np.transpose(used)), weight)
        classes[places] += weight
    result, total = label(forest, rules, words, 0.0), classes[0].sum()
    assert result.counts == approx(counts / total, abs=1e-5)
    assert result.classes == approx(classes / total, abs=1e-5)


@settings(max_examples=10)
@given(seeds)
def test_refining_counts_every_choice_of_latent_symbols(seed):
    """The tree is (A (B t0) (A t1 t2)), where B is unary. Symbols 0-1 are A's, 2-4 B's."""
    generator, sizes = np.random.default_rng(seed), np.array([2, 3, 2, 1])
    forest = Forest(np.array([[~0, NO_CHILD], [~1, ~2], [0, 1]]), np.array([0, 0, 1], bool))
    rules, roots, words = generator.random((2, 8, 5)), generator.random(5), generator.random(5)
    counts, tops, tags = np.zeros_like(rules), np.zeros(5), np.zeros(5)
    for unary, low, top, first, last in product([2, 3, 4], [0, 1], [0, 1], [5, 6], [5, 6]):
        used = [(0, first, unary), (0, 7, low), (1, last, low), (0, unary, top), (1, low, top)]
        places = [first - 5, 2, last - 2]
        weight = math.prod(rules[rule] for rule in used) * roots[top] * words[places].prod()
        np.add.at(counts, tuple(np.transpose(used)), weight)
        tops[top] += weight
        tags[places] += weight
    blocked = BlockedForest(forest, np.array([1, 0, 0, 2, 3, 2]), sizes, parents=2)
    result, total = blocked.refine(rules, roots, words, 0.0), tops.sum()
    assert result.counts == approx(counts / total, abs=1e-5)
    assert np.r_[result.roots, result.words] == approx(np.r_[tops, tags] / total, abs=1e-5)
