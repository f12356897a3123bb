"""Word classes, unknown words, and their spelling."""

import math
import pickle

import nltk
import numpy as np
import pytest
from pytest import approx
from reference import inside_probability

from nltk_bgi import BayesianTrainer, InducedPCFG, NgramTrainer, load
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.lexicon.class_counts import LeaveOneOutCounts, Lexicon, Uses
from nltk_bgi.lexicon.word_symbols import Lexical
from nltk_bgi.post_pass.base_grammar import no_phrases
from nltk_bgi.post_pass.class_rules import Grouping, with_classes

NEW = ["the", "zzful", "zzton", "zzizes", "Mary", "."]


def class_of(grammar, tokens, place, decode="viterbi"):
    return grammar.parser(decode, helpers=False).parse_one(tokens).pos()[place][1]


@pytest.mark.parametrize("min_count", [1, 2])
def test_raw_words_are_predicted_better_than_by_kneser_ney(min_count, wordy):
    trainers = (
        BayesianTrainer(nonterminals=32, min_count=min_count, classes=16),
        NgramTrainer(smoothing="kneser-ney", min_count=min_count),
    )
    ours, theirs = (t.train(wordy[:700], wordy[700:800]).entropy(wordy[800:]) for t in trainers)
    assert ours < 0.985 * theirs


def test_new_words_are_expected_where_classes_are_open(lexical):
    after_article, after_name = (lexical.next_token_probs([w]).prob("<UNK>") for w in ("a", "Bob"))
    assert lexical.next_token_probs([]).prob("<UNK>") < 0.02 < after_name < after_article


@pytest.mark.parametrize("decode", ["viterbi", "consensus"])
def test_an_unknown_words_spelling_places_it(lexical, decode):
    as_adjective, as_noun, capital = (
        class_of(lexical, ["a", word, "zzful"], 1, decode) for word in ("zzful", "zzton", "ZZTON")
    )
    assert as_adjective != as_noun == capital


def test_the_productions_are_still_the_model(lexical):
    tokens = lexical.lookup(NEW)
    assert tokens.count("<UNK>") == 3
    assert lexical.logprob(NEW) == approx(math.log2(inside_probability(lexical, tokens)), abs=1e-3)
    ours, stock = lexical.parser(), nltk.ViterbiParser(lexical, max_time=None)
    assert ours.parse_one(tokens).logprob() == approx(stock.parse_one(tokens).logprob())
    hinted = ours.parse_one(NEW)
    logprobs = {(rule.lhs(), rule.rhs()): rule.logprob() for rule in lexical.productions()}
    for place, token in zip(hinted.treepositions("leaves"), tokens, strict=True):
        hinted[place] = token
    assert hinted.logprob() == approx(sum(logprobs[r.lhs(), r.rhs()] for r in hinted.productions()))


def test_spelling_is_saved_but_not_exported(lexical, tmp_path):
    for name in "m.bgi", "m.pcfg":
        lexical.save(tmp_path / name)
    chances = compiled_of(lexical).guesser.class_probabilities("zzful")
    for copy in load(tmp_path / "m.bgi"), pickle.loads(pickle.dumps(lexical)):
        assert compiled_of(copy).guesser.class_probabilities("zzful").tolist() == chances.tolist()
    for plain in load(tmp_path / "m.pcfg"), InducedPCFG.from_pcfg(lexical):
        assert compiled_of(plain).guesser is None
        assert plain.logprob(NEW) == approx(lexical.logprob(NEW), abs=1e-3)


def test_held_out_data_chooses_the_number_of_classes(lexical, wordy, monkeypatch):
    monkeypatch.setattr("nltk_bgi.post_pass.stage_plan._CLASSES", (2, 16, 1))
    grammar = BayesianTrainer(nonterminals=8, restarts=1, guides=False).train(wordy)
    assert grammar.training["classes"] == 16
    assert compiled_of(lexical).table.kinds.count("class") <= lexical.training["classes"] == 16


def test_a_batch_does_not_see_its_own_counts():
    lexicon = Lexicon(np.full((2, 2), 0.5, np.float32), np.array([3, 0]), 2, 1)
    uses = Uses(np.array([0, 1, 2]), np.array([0, 1]), np.array([1, 2], np.float32))
    leave_one_out, word = LeaveOneOutCounts(lexicon, uses, 10), np.array([0])
    entries = leave_one_out.take_out(0, word)
    assert (entries.child.tolist(), entries.value) == ([10, 11], approx([0.75 / 2, 2.75 / 3]))
    leave_one_out.put_back(0, word, entries, np.array([0.25, 0.75]))
    assert lexicon.class_counts(leave_one_out.uses).tolist() == [[0.25, 2.75], [0, 0]]


def test_groups_keep_the_classes_with_fewer_rules():
    generator = np.random.default_rng(0)
    kinds, counts = generator.dirichlet(np.full(12, 0.3), 4), generator.zipf(1.8, (500, 1))
    masses = (kinds[generator.integers(4, size=500)] * counts).astype(np.float32)
    masses[0] = 500 * np.eye(12)[3]  # A common word that is like no other.
    empty = no_phrases(tuple(map(str, range(500))))
    table = with_classes(empty, Grouping(masses, 499).rules(0.05))
    rebuilt = np.transpose([Lexical(table.rules).words_of(symbol) for symbol in range(12)])
    assert len(table.rules) < 1000 < np.count_nonzero(masses > 0.02) / 3
    assert np.abs(rebuilt * masses.sum(0) - masses).sum() < 0.05 * masses.sum()
