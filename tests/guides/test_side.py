"""The side that phrases lean to, and how far endings count."""

import numpy as np
import pytest
from nltk import Tree

from nltk_bgi import BayesianTrainer, InputError, InputWarning, read_corpus
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.fitting.data import Data, collect, set_aside
from nltk_bgi.guides.endings import endings_of, foresight, weight_of_endings
from nltk_bgi.guides.segments import segments_of, word_flags
from nltk_bgi.guides.side import Side, side_of


def data_of(sentences, brackets=False, seed=None):
    listed = collect(sentences, "sentence", 500, brackets)
    train, heldout = (listed, listed) if seed is None else set_aside(listed, seed)
    return Data.encode(Vocabulary.count((tokens for tokens, _ in train), 1), train, heldout)


def segments(sentences):
    data = data_of(sentences)
    return segments_of(data.forms.train, data.forms.spellings, word_flags(data))


def suffixing(count):
    """Verbs come last, and each noun has one of a few endings, which says what follows."""
    generator = np.random.default_rng(0)

    def word(ending):
        return "".join(generator.choice([*"bdgklmnprstaeiou"], 5)) + ending

    def noun(case):
        return [word("ui")] * generator.integers(2) + [word(case)]

    return [[*noun("ga"), *noun("ul"), word("da"), "."] for _ in range(count)]


@pytest.mark.parametrize("punctuation", [True, False])
@pytest.mark.parametrize("tags", [False, True])
def test_english_leans_right_and_its_mirror_left(treebank, tags, punctuation):
    sentences = read_corpus("nltk:treebank", fileids="wsj_00*", tags=tags, punctuation=punctuation)
    for count in 300, None:
        assert side_of(data_of(sentences[:count]), "auto").right
    assert side_of(data_of(sentences), "auto") == Side(True, "text")
    mirrored = side_of(data_of([tokens[::-1] for tokens in sentences]), "auto")
    assert mirrored.doubt if tags and not punctuation else not mirrored.right


def test_verbs_that_end_alike_lean_left_for_every_seed():
    sides = {side_of(data_of(suffixing(400), seed=seed), "auto") for seed in range(5)}
    assert sides == {Side(False, "text")}


def test_trees_decide_over_the_text_and_the_option_over_both():
    trees = [Tree("S", [first, Tree("VP", rest)]) for first, *rest in suffixing(200)]
    assert side_of(data_of(trees, brackets=True), "auto") == Side(True, "trees")
    with pytest.warns(InputWarning, match="the trees lean right, but lean"):
        assert side_of(data_of(trees, brackets=True), "left") == Side(False, "option")


def test_weak_signs_are_warned_of_unless_the_side_is_given():
    words = np.random.default_rng(0).zipf(1.3, (40, 6)).astype(str).tolist()
    options = {"nonterminals": 4, "classes": 4, "restarts": 1}
    with pytest.warns(InputWarning, match="signs of that are weak.*--lean left"):
        assert BayesianTrainer(**options).train(words).training["lean_doubt"] == "weak"
    record = BayesianTrainer(lean="left", **options).train(words).training
    assert (record["lean"], record["lean_by"], record["lean_doubt"]) == ("left", "option", "")


@pytest.mark.parametrize("options", [{"lean": "up"}, {"lean": "left", "post_pass": "dense"}])
def test_a_side_that_cannot_be_used_is_refused(options):
    with pytest.raises(InputError, match="--lean"):
        BayesianTrainer(**options)


def test_endings_count_where_suffixes_do_the_work(train):
    sentences = suffixing(400)
    prefixing = [[word[::-1] for word in tokens] for tokens in sentences]
    weights = [weight_of_endings(segments(own)) for own in (sentences, prefixing, train)]
    assert weights == [1, 0, 0]


def test_endings_foretell_nothing_once_the_words_are_shuffled():
    generator = np.random.default_rng(0)
    words = generator.permutation([word for tokens in suffixing(400) for word in tokens[:-1]])
    text = segments(words[:1500].reshape(-1, 5).tolist())
    assert (foresight(segments(suffixing(400))), foresight(text)) == (1, 0)


def test_words_that_agree_rhyme():
    found = endings_of(segments([["suuressa", "talossa", "asuu", "mies"]]))
    assert found.rhyme.tolist() == pytest.approx([2 / 3, -1 / 3, -1 / 3, 0])


def test_an_ending_that_closes_other_segments_closes_a_phrase():
    found = endings_of(segments([["etxe", "handian"], ["mendian", "dago", "gaur"]] * 2))
    assert found.closing[2] > 0 > found.closing[0] == found.closing[3]
