"""A treebank's traces among the tokens that a trainer is given."""

import pytest

from nltk_bgi import InputWarning, NgramTrainer, compare, read_corpus


@pytest.mark.parametrize("trace", ["*T*-1", "*-12", "*U*", "*?*", "*ICH*-2", "*t*-1", "-NONE-"])
def test_traces_bring_one_warning_with_the_remedy(trace):
    sentences = [["what", "fell", trace], ["who", "left", trace]]
    with pytest.warns(InputWarning, match=r"2 token.*parsed_sents\(\)") as caught:
        NgramTrainer(order=2).train(sentences, heldout=sentences[:1])
    assert len(caught) == 1


def test_a_comparison_warns_once():
    with pytest.warns(InputWarning) as caught:
        compare([["what", f"fell{number}", "*T*-1"] for number in range(40)], methods=["ngram"])
    assert sum("traces" in str(warning.message) for warning in caught) == 1


def test_asterisks_and_zeros_are_words():
    tokens = ["2", "*", "0", "**", "***", "*not*", "*NOT*", "*a", "-1", "f*-1", "none"]
    assert NgramTrainer(order=2).train([tokens]).lookup(tokens) == tokens


def test_each_remedy_drops_the_treebanks_traces(treebank):
    name, trainer = "wsj_0003.mrg", NgramTrainer(order=2)
    with pytest.warns(InputWarning, match="traces"):
        trainer.train(treebank.sents(name))
    trainer.train(treebank.parsed_sents(name))
    trainer.train(read_corpus("nltk:treebank", fileids=name))
