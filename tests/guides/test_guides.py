"""The guides: cues, and what the trainer makes of them."""

import math

import numpy as np
import pytest
from pytest import approx

from nltk_bgi import BayesianTrainer, evaluate, read_corpus
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.fitting.data import Data
from nltk_bgi.guides.cues import CueWeights, SpanCues
from nltk_bgi.guides.ensemble import weighted_token_spans
from nltk_bgi.guides.recipes import recipes_for
from nltk_bgi.guides.segments import segments_of, word_flags
from nltk_bgi.guides.suffixes import SuffixCues
from nltk_bgi.guides.words import words_of
from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.kernels.sentences import Sentences


def words_in(*texts):
    sentences = [(text.split(), []) for text in texts]
    data = Data.encode(Vocabulary.count(map(str.split, texts), 1), sentences, sentences)
    text = segments_of(data.forms.train, data.forms.spellings, word_flags(data))
    return words_of(text, np.arange(len(data.vocabulary)))


def by_span(spans, values):
    return {(i, i + w): v for i, w, v in zip(spans.start, spans.width, values, strict=True)}


@pytest.mark.parametrize("mark", [",", "、", "-LRB-", "« —"])
def test_punctuation_cuts(mark):
    words = words_in(f"a b {mark} c d e .")
    spans = Spans.every(words.sentences.lengths)
    logs = by_span(spans, np.log(SpanCues(words, spans, True).weights(CueWeights())))
    expected = {(0, 2): 0.7, (0, 5): 0.7, (2, 4): 0, (0, 3): -1.25, (1, 3): -2.5, (2, 3): 0}
    assert {span: logs[span] for span in expected} == approx(expected, abs=1e-6)


def test_the_cues_of_one_side_mirror_those_of_the_other(wordy):
    """Suffixes are no mirror of prefixes."""
    cues, weights = CueWeights(*np.linspace(-1, 1, len(CueWeights._fields))), []
    cues = cues._replace(**dict.fromkeys(SuffixCues._fields, 0))
    for step in 1, -1:
        words = words_in(*(" ".join(tokens[::step]) for tokens in wordy[:50]))
        spans = Spans.every(words.sentences.lengths)
        weights.append(SpanCues(words, spans, step == 1).weights(cues))
    mirrored = np.lexsort((-spans.start, spans.width, spans.sentence))
    assert weights[0] == approx(weights[1][mirrored], rel=1e-5)


def test_punctuation_may_join_a_phrase_but_gains_nothing():
    """In ``a b , c`` the words ``b c`` are no phrase."""
    phrases = Spans.every(np.array([3])).only(np.array([1, 1, 1, 1, 0, 1], bool))
    spans = weighted_token_spans(phrases, Sentences.pack([[0] * 4]), np.array([1, 1, 0, 1], bool))
    weights = by_span(spans, spans.weight)
    assert (1, 4) not in weights
    assert weights[0, 2] == weights[0, 4] == 1 > weights[0, 3] == weights[1, 3] == weights[2, 4]


def test_text_without_inner_cuts_has_no_recipe_that_needs_them():
    for text, needed in ("a b , c", True), ("a b c .", False):
        assert any(r.cue_weights.after_edge for r in recipes_for(words_in(text), 16, {})) == needed


def test_the_corpus_decides_the_side(lexical, wordy):
    backwards = [[*tokens[-2::-1], "."] for tokens in wordy[:500]]
    mirrored = BayesianTrainer(nonterminals=8, classes=16).train(backwards)
    assert (lexical.training["lean"], mirrored.training["lean"]) == ("right", "left")
    assert sum(lexical.training["trust"]) == approx(1, abs=0.01)


def test_guides_drop_out_of_an_artificial_domain_or_when_turned_off(induced, lexical, wordy):
    unguided = BayesianTrainer(nonterminals=8, restarts=1, guides=False).train(wordy[:100])
    assert [g.training["guides"] for g in (lexical, induced, unguided)] == [True, False, False]
    assert not any("guided" in row["stage"] for row in unguided.history)


@pytest.mark.parametrize("others", [[], [["a"], ["b", "a", "!"]]])
def test_sentences_of_punctuation_alone_are_learnt_from(others):
    grammar = BayesianTrainer(nonterminals=4).train([["(", ")"], ["."], *others] * 10)
    assert grammar.logprob(["(", ")"]) > grammar.logprob([")", "("]) > -math.inf
    assert grammar.parser("consensus").parse_one(["(", ")"]).leaves() == ["(", ")"]


def test_guides_give_real_text_better_trees(treebank):
    trees = [tree for tree in read_corpus("nltk:treebank", trees=True) if len(tree.leaves()) <= 20]
    gold, scores = trees[-200:], []
    for guides in True, False:
        grammar = BayesianTrainer(nonterminals=32, classes=48, guides=guides).train(trees[:1000])
        scores.append(evaluate(grammar, gold)["f1"])
    assert scores[0] > max(scores[1] + 4, 54)
