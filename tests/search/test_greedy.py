"""The greedy pass, and the description length."""

import copy
import math

import pytest
from pytest import approx

from nltk_bgi import GreedyTrainer, InducedPCFG
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.grammar.pcfg import grammar_of
from nltk_bgi.grammar.rules.description_length import structure_bits
from nltk_bgi.grammar.rules.table import Record, Table
from nltk_bgi.search.greedy import GreedySearch
from nltk_bgi.search.hypothesis import EPSILON
from nltk_bgi.search.moves import Concatenation, Disjunction, Iteration
from nltk_bgi.search.viterbi import viterbi_parse


def objective_bits(parses):
    """-log2 of p(O|G) 2^-l(G) on the predicted parses, from the whole grammar."""
    rules = parses.hypothesis.rules(EPSILON)
    prob_of = {rhs[0] - 2: prob for lhs, rhs, prob in rules if lhs == 1}
    bits = structure_bits(rules) + parses.choice_bits
    for symbols in map(parses.sentence, range(len(parses.starts))):
        bits -= math.log2(EPSILON) + (len(symbols) - 1) * math.log2(1 - EPSILON)
        bits -= sum(math.log2(prob_of[symbol]) for symbol in symbols)
    return bits


@pytest.fixture(scope="module")
def search():
    sentences = InducedPCFG.fromstring(
        "S -> A 'x' S [.3] | R [.3] | A 'y' [.2] | 'y' A [.2]\n"
        "A -> 'a' [.5] | 'b' [.5]\nR -> 'r' R [.6] | 'r' [.4]"
    ).sample(60, 0)
    search = GreedySearch(5)
    for tokens in sentences:
        search.parses.add_sentence(Vocabulary("abxyr").encode(tokens))
    return search


@pytest.mark.parametrize(
    "move",
    [
        Concatenation(0, 2),
        Concatenation(4, 4),
        Iteration(4, True),
        Iteration(4, False),
        Disjunction(0, 1, (2,), True),
        Disjunction(0, 1, (2, 3), True),
        Disjunction(0, 1, (3,), False),
    ],
    ids=repr,
)
def test_a_predicted_gain_is_the_change_in_the_objective(search, move):
    parses = copy.deepcopy(search.parses)
    gain, before = move.gain(parses), objective_bits(parses)
    move.apply(parses)
    assert gain == approx(before - objective_bits(parses), abs=1e-6)


def test_the_search_parses_as_the_chart_does(train):
    vocabulary = Vocabulary.count(train, 1)
    search = GreedySearch(len(vocabulary))
    search.read(map(vocabulary.encode, train[:500]))
    hypothesis, rules = search.hypothesis, search.hypothesis.rules(EPSILON)
    table = Table(
        rules, [f"N{n}" for n in range(rules.symbols)], ["plain"] * rules.symbols, vocabulary.tokens
    )
    parser = grammar_of(table, Record()).parser()
    prob_of = {rhs[0] - 2: prob for lhs, rhs, prob in rules if lhs == 1}
    for tokens in train[500:530]:
        symbols, choices = viterbi_parse(hypothesis, vocabulary.encode(tokens))
        logprob = sum(math.log2(prob_of[symbol] * (1 - EPSILON)) for symbol in symbols) - choices
        logprob += math.log2(EPSILON / (1 - EPSILON))
        assert logprob == approx(parser.parse_one(tokens).logprob())


def test_all_three_moves_are_accepted_and_recorded(train):
    runs = InducedPCFG.fromstring("S -> 'go' R 'stop' [1.0]\nR -> 'very' R [.8] | 'very' [.2]")
    moves = GreedyTrainer().train([*train[:2000], *runs.sample(300, 0)]).moves
    assert {move["kind"] for move in moves} == {"concatenation", "disjunction", "iteration"}
    assert all(move["bits"] > 0 and move["rules"] for move in moves)


def test_description_length_follows_the_documented_code():
    grammar = InducedPCFG.fromstring("S -> S S [0.3] | 'a' [0.7]")
    sizes, spelling, choice, lengths, mentions = 1 + 1, 16, 3 + 1 + 6 - 1, 3 + 1, 3
    assert grammar.description_length() == approx(sizes + spelling + choice + lengths + mentions)
