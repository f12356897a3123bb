"""Tags remember their words on the way to a trainer, and no further."""

import copy
import json
import pickle

import pytest

from nltk_bgi import GreedyTrainer, read_corpus
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.evaluation.baseline_trees import without_punctuation
from nltk_bgi.fitting.data import Data, collect

TREES = "(S (N Owls) (VP (V hunt) (N mice)))\n(S (N Mice) (V hide))\n"
WORDS = [["Owls", "hunt", "mice"], ["Mice", "hide"]]


def data_of(sentences):
    listed = collect(sentences, "sentence", 500, brackets=False)
    return Data.encode(Vocabulary.count((tokens for tokens, _ in listed), 1), listed, listed)


@pytest.mark.parametrize("trees", [False, True])
@pytest.mark.parametrize(
    "handled",
    [
        lambda corpus: corpus[:1] + corpus[1:],
        lambda corpus: [sentence for sentence in corpus if len(sentence) <= 10],
        lambda corpus: pickle.loads(pickle.dumps(corpus)),
        copy.deepcopy,
        iter,
    ],
)
def test_the_words_outlast_what_users_do_to_a_corpus(written, trees, handled):
    corpus = read_corpus(written(TREES), tags=True, lower=True, trees=trees)
    assert data_of(handled(corpus)).words_behind_tags == WORDS


def test_the_words_outlast_what_users_do_to_a_sentence(written):
    trees = without_punctuation(read_corpus(written(TREES), tags=True, trees=True))
    nouns = ((tag for tag in tree.leaves() if tag == "N") for tree in trees)
    assert data_of(nouns).words_behind_tags == [["Owls", "mice"], ["Mice"]]


def test_tags_are_plain_strings_to_other_programs(written):
    corpus = read_corpus(written(TREES), tags=True)
    assert json.dumps(corpus) == '[["N", "V", "N"], ["N", "V"]]'
    assert repr(corpus) == "[['N', 'V', 'N'], ['N', 'V']]"


def test_a_grammar_of_tags_keeps_no_word(written):
    corpus = read_corpus(written(TREES), tags=True)
    grammar = GreedyTrainer().train(corpus)
    pickled = pickle.dumps([grammar, grammar.parser().parse_one(corpus[0])])
    assert b"Owls" not in pickled and b"hunt" not in pickled


def test_a_checkpoint_is_not_shared_by_the_same_tags_over_other_words(written):
    texts = TREES, TREES.replace("Owls", "Cats")
    digests = {data_of(read_corpus(written(text), tags=True)).digest("") for text in texts}
    assert len(digests) == 2
