"""Consensus trees: their labels, and where punctuation hangs."""

import pytest
from nltk import Tree

from nltk_bgi import InducedPCFG
from nltk_bgi.grammar.tree_building.printable import bracketed

# Each mark goes as low as it can.
GRAMMAR = InducedPCFG.fromstring("""
S -> NP VP [1.0]
NP -> D N [0.5] | 'Bob' [0.4] | Open NP [0.1]
VP -> V NP [1.0]
D -> 'the' [0.8] | Open D [0.2]
N -> 'dog' [0.7] | N Close [0.3]
V -> 'sees' [0.8] | Close V [0.2]
Open -> '(' [0.5] | '"' [0.5]
Close -> ')' [0.25] | '"' [0.25] | ',' [0.25] | '.' [0.25]
""")


@pytest.mark.parametrize(
    "expected",
    [
        "(S (NP Bob) (VP (V sees) (NP (D the) (N dog))) (Close .))",
        "(S (NP (D the) (N dog)) (Close ,) (VP (V sees) (NP Bob)))",
        '(S (NP Bob) (VP (V sees) (NP (Open ") (D the) (N dog) (Close "))) (Close .))',
        '(S (NP (Open ") (D the) (N dog) (Close ")) (VP (V sees) (NP Bob)))',
    ],
)
def test_labels_and_punctuation(expected):
    tree = GRAMMAR.parser("consensus").parse_one(Tree.fromstring(expected).leaves())
    assert bracketed(tree) == expected


def test_quotes_inside_a_phrases_edge_stay_inside_it():
    grammar = InducedPCFG.fromstring(
        "S -> A 'd' [1.0]\nA -> B 'c' [1.0]\nB -> '«' 'a' 'b' '»' [1.0]"
    )
    tree = grammar.parser("consensus").parse_one(["«", "a", "b", "»", "c", "d"])
    assert bracketed(tree) == "(S (A (B « a b ») c) d)"


def test_the_labels_are_those_of_the_consensus_not_of_the_best_parse():
    grammar = InducedPCFG.fromstring("""
        S -> 'a' Best [0.4] | One 'c' [0.35] | Other 'c' [0.25]
        Best -> 'b' 'c' [1.0]
        One -> 'a' 'b' [1.0]
        Other -> 'a' 'b' [1.0]
    """)
    trees = [grammar.parser(decode).parse_one([*"abc"]) for decode in ("viterbi", "consensus")]
    assert [*map(bracketed, trees)] == ["(S a (Best b c))", "(S (One a b) c)"]
