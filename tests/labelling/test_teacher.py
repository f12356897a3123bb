"""The teacher's CRF, its word vectors, and its guesses at heads."""

from types import SimpleNamespace

import numpy as np
from nltk import Tree
from scipy import sparse

from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.labelling import vectors
from nltk_bgi.labelling.analyses import analyses_of
from nltk_bgi.labelling.teaching.teacher.heads import are_like_dependencies, guessed_heads
from nltk_bgi.labelling.teaching.teacher.span_crf import SpanCRF


def test_in_the_crf_a_span_is_a_phrase_unless_a_better_one_crosses_it():
    spans = Spans.every(np.full(400, 3))
    examples = np.flatnonzero(spans.width == 2)
    merits = np.random.default_rng(0).normal(size=(400, 2)).astype(np.float32) * 3
    is_phrase = (merits == merits.max(1, keepdims=True)).ravel()
    none = SimpleNamespace(of=lambda chosen: sparse.csr_array((len(chosen), 1), dtype=np.float32))
    rows, classes = merits.reshape(-1, 1), ["NP" if flag else False for flag in is_phrase]
    crf = SpanCRF(spans, none, examples[:600], rows[:600], classes[:600])
    marginals = crf.marginals(examples[600:], crf.scores(examples[600:], rows[600:]))
    assert ((marginals > 0.5) == is_phrase[600:]).mean() > 0.9  # A threshold on merit gets 0.75.
    assert marginals.reshape(-1, 2).sum(1).max() <= 1


def test_a_word_that_is_a_phrase_heads_no_larger_one():
    lines = "(IP (NP (PRO she)) (VBD slept))", "(IP (NP (PRO he)) (VBZ sleeps))"
    trees = analyses_of([*map(Tree.fromstring, lines)])
    assert guessed_heads(trees) == [[1, 1], [1, 1]]
    assert not are_like_dependencies(trees)
    assert are_like_dependencies(analyses_of([Tree.fromstring("(S (PRO she) (VBD slept))")]))


def test_a_stem_lends_a_word_the_vectors_of_its_other_forms():
    ending, stem = vectors._affix_vectors(["talossa", "talosta", "kylassa"], np.eye(3))
    assert stem[0].argmax() == 1 and not stem[2].any()
    assert ending[0, 2] > 0 and ending[0, 1] == 0
