"""The search's history, its moves as users get them, and its trace."""

import math
import pickle
from collections import Counter

import pytest
from pytest import approx

from nltk_bgi import GreedyTrainer, InducedPCFG, InputError, load
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.grammar.rules.description_length import spelling_bits, structure_bits
from nltk_bgi.search.greedy import GreedySearch
from nltk_bgi.search.journal import Journal, Names

EXAMPLE = [["Bob", "talks", "slowly"], ["Mary", "talks", "slowly"]]
RUNS = InducedPCFG.fromstring("S -> 'go' R 'stop' [1.0]\nR -> 'very' R [.8] | 'very' [.2]")


class Recomputing(Journal):
    """Beside each row of the history, keeps the same figures from the grammar and its parses."""

    def __init__(self, tokens):
        super().__init__(Names(tokens), trace=0)
        self.spelling, self.sentences, self.from_scratch = spelling_bits(tokens), [], []

    def sentence_read(self, search, tokens):
        super().sentence_read(search, tokens)
        self.sentences.append(tokens)

    def moved(self, search, move, symbols_before):
        super().moved(search, move, symbols_before)
        epsilon, parses = search.hypothesis.epsilon, search.parses
        under_x = [parses.sentence(number) for number in range(len(self.sentences))]
        counts = Counter(symbol for symbols in under_x for symbol in symbols)
        total = counts.total() + 0.5 * len(search.hypothesis)
        bits = parses.choice_bits
        for symbols in under_x:
            bits -= math.log2(epsilon) + (len(symbols) - 1) * math.log2(1 - epsilon)
            bits -= sum(math.log2((counts[symbol] + 0.5) / total) for symbol in symbols)
        rules = search.hypothesis.rules(epsilon)
        self.from_scratch += [structure_bits(rules) + self.spelling, bits]


@pytest.mark.parametrize(("epsilon", "size_weight"), [(0.01, 1), (0.5, 0.3)])
def test_the_history_is_what_the_grammar_and_its_parses_give(train, epsilon, size_weight):
    sentences = [*train[:2000], *RUNS.sample(300, 0)]
    vocabulary = Vocabulary.count(sentences, 1)
    journal = Recomputing(vocabulary.tokens)
    search = GreedySearch(len(vocabulary), epsilon, size_weight, journal)
    search.read(map(vocabulary.encode, sentences))
    rows = [row for row in journal.history if row["move"] is not None]
    assert len({move["kind"] for move in journal.moves}) == 3
    figures = [row[key] for row in rows for key in ("grammar_bits", "data_bits")]
    assert figures == approx(journal.from_scratch)


def test_a_move_has_its_bits_and_its_parses(tmp_path):
    grammar = GreedyTrainer().train(EXAMPLE * 10)
    move = grammar.moves[0]
    assert move["rules"] == ["B_1 -> A_talks A_slowly"]
    assert move["grammar_bits"] < 0 < move["bits"]
    assert move["bits"] == approx(move["grammar_bits"] + move["data_bits"])
    name = move["before"][0]
    assert list(move["before"]) == [name, "talks", "slowly"]
    assert move["after"].pformat() == f"(S {name} (B_1 talks slowly))"
    assert {row["sentence"] for row in grammar.history} == set(range(1, 21))
    grammar.save(tmp_path / "first.bgi")
    for copy in load(tmp_path / "first.bgi"), pickle.loads(pickle.dumps(grammar)):
        assert (copy.moves, copy.history) == (grammar.moves, grammar.history)


def test_the_trace_says_why_the_papers_example_has_no_move(capsys):
    grammar = GreedyTrainer().train(EXAMPLE)
    assert (grammar.moves, capsys.readouterr().out) == ([], "")
    assert "No move paid" in grammar._repr_html_()
    GreedyTrainer(trace=2).train(EXAMPLE)
    assert "turned down B_1 -> A_talks A_slowly: -" in capsys.readouterr().out
    traced = GreedyTrainer(trace=1, size_weight=0.1).train(EXAMPLE)
    printed = capsys.readouterr().out
    assert "concatenation B_1 -> A_talks A_slowly: +" in printed
    assert len(printed.splitlines()) == len(traced.moves)


def test_a_trace_changes_no_rule(train):
    quiet, traced = (GreedyTrainer(trace=trace).train(train[:300]) for trace in (0, 2))
    assert quiet.productions() == traced.productions()


def test_words_stay_text_in_a_notebook():
    view = GreedyTrainer().train([["<b>", "x&y", "<script>"]] * 30)._repr_html_()
    assert view.count("<polyline") == 2
    assert "&lt;script&gt;" in view
    assert "<script>" not in view


@pytest.mark.parametrize(
    "option", [{"epsilon": 0}, {"epsilon": 1}, {"size_weight": -1}, {"trace": "yes"}], ids=str
)
def test_a_bad_option_is_named(option):
    with pytest.raises(InputError, match=next(iter(option))):
        GreedyTrainer(**option)
