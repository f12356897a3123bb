"""The n best trees of a sentence with unknown words."""

from itertools import pairwise

import pytest
from pytest import approx

from nltk_bgi.grammar.tree_building.printable import bracketed

NEW = ["zzful", "zzton", "zzizes", "Zz", "77"]


@pytest.mark.parametrize("helpers", [True, False])
@pytest.mark.parametrize("model", ["lexical", "sketched"])
def test_they_come_in_order_from_the_best_tree_on(model, helpers, wordy, request):
    grammar = request.getfixturevalue(model)
    for number, tokens in enumerate([own for own in wordy[900:] if 4 < len(own) < 10][:15]):
        place = number % (len(tokens) - 1)
        tokens = [*tokens[:place], NEW[number % len(NEW)], *tokens[place + 1 :]]
        trees = list(grammar.parser(n_best=6, helpers=helpers).parse(tokens))
        assert len(set(map(bracketed, trees))) == len(trees)
        assert len(trees) == 6 or not helpers  # Many derivations may share a tree without them.
        assert all(one.logprob() > other.logprob() - 1e-9 for one, other in pairwise(trees))
        assert trees[0].logprob() == approx(grammar.parser().parse_one(tokens).logprob())


def test_they_are_the_likeliest_with_the_unknown_word_in_its_class(sketched):
    tokens = ["the", "zzton", "zzizes", "Bob", "."]
    trees = list(sketched.parser(n_best=4).parse(tokens))
    every = sketched.parser(n_best=3000).parse(sketched.lookup(tokens))
    classes = [label for _, label in trees[0].pos()[1:3]]
    alike = [tree for tree in every if [label for _, label in tree.pos()[1:3]] == classes]
    assert [t.logprob() for t in trees] == approx([t.logprob() for t in alike[:4]])
