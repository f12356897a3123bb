"""The branching direction, and how far suffixes count."""

import numpy as np
import pytest
from nltk import Tree

from nltk_bgi import BayesianTrainer, InputError, InputWarning, read_corpus
from nltk_bgi.corpus.tags import Tag
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.fitting.data import Data, collect, set_aside
from nltk_bgi.guides.segments import segments_of, word_flags
from nltk_bgi.guides.side import Side, TreeSide, side_of, side_of_trees
from nltk_bgi.guides.suffixes import suffix_cues, suffix_predictiveness, suffix_reliance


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


@pytest.fixture(scope="module")
def wsj(treebank):
    return read_corpus("nltk:treebank", fileids="wsj_00[0-4]*")


@pytest.fixture(scope="module")
def wsj10(treebank):
    tags = read_corpus("nltk:treebank", tags=True, punctuation=False)
    return [sentence for sentence in tags if len(sentence) <= 10]


def test_english_leans_right_and_its_mirror_left(wsj):
    assert side_of(data_of(wsj[:300]), "auto") == Side(True, "text")
    assert not side_of(data_of([tokens[::-1] for tokens in wsj]), "auto").right


def test_the_words_behind_wsj10s_tags_lean_it_right(wsj10):
    assert len(wsj10) == 555
    assert side_of(data_of(wsj10, seed=0), "auto") == Side(True, "text")


def test_bare_tags_are_warned_of_even_without_guides(wsj10):
    bare = [[str(tag) for tag in sentence] for sentence in wsj10]
    assert side_of(data_of(bare), "auto") == Side(True, "text", "tags")
    with pytest.warns(InputWarning, match="tags without their words.*--lean left"):
        BayesianTrainer(nonterminals=4, restarts=1, guides=False).train(bare[:60])


def test_blanked_words_leave_the_tags_to_decide(wsj10):
    blanked = [[Tag(tag, "_") for tag in sentence] for sentence in wsj10]
    assert side_of(data_of(blanked), "auto") == Side(True, "text", "tags")


def test_an_artificial_language_is_not_warned_of_without_guides(train):
    assert side_of(data_of(train), "auto") == Side(True, "text", "vocabulary")
    grammar = BayesianTrainer(nonterminals=4, restarts=1, guides=False).train(train[:100])
    assert grammar.training["lean_doubt"] == ""


def test_a_transcripts_marks_are_not_taken_for_particles(wsj):
    marked = [[*tokens[:-1], "//"] for tokens in wsj]
    assert side_of(data_of(marked), "auto") == Side(True, "text")


def test_particles_that_end_sentences_do_not_lean_left_firmly():
    generator = np.random.default_rng(0)
    sentences = generator.integers(3000, size=(1000, 7)).astype(str).tolist()
    for words in sentences[::4]:
        words.append(generator.choice(["la", "ma", "ne"]))
    assert side_of(data_of(sentences), "auto") == Side(False, "text", "disagree")


def test_pronouns_that_open_sentences_do_not_lean_right_firmly():
    generator = np.random.default_rng(0)
    tenses = [f"{consonant}{vowel}" for consonant in "lmnk" for vowel in "aeiou"]
    pronouns = [f"n{vowel}{consonant}" for consonant in "bdgklmnprs" for vowel in "aeiou"]
    sentences = [
        [
            generator.choice(pronouns),
            *tokens[:-2],
            *tokens[:-2],
            tokens[-2] + generator.choice(tenses),
        ]
        for tokens in suffixing(1000)
    ]
    assert side_of(data_of(sentences), "auto") == Side(True, "text", "disagree")


def test_short_sentences_are_a_doubt_however_clear_their_signs():
    short = [tokens[-4:] for tokens in suffixing(400)]
    assert side_of(data_of(short), "auto") == Side(False, "text", "short")


@pytest.mark.parametrize(
    ("by_trees", "expected"),
    [
        (TreeSide(False, 1.5), Side(True, "text")),
        (TreeSide(False, 2.5), Side(True, "text", "trees")),
        (TreeSide(False, 3.5), Side(False, "trees")),
        (TreeSide(True, 1.5), Side(True, "trees")),
    ],
)
def test_few_trees_do_not_overrule_a_firm_text(wsj, by_trees, expected):
    assert side_of(data_of(wsj), "auto", by_trees) == expected


@pytest.mark.parametrize(
    ("by_trees", "expected"),
    [
        (TreeSide(True, 2.5), Side(True, "trees", "trees")),
        (TreeSide(False, 1.5), Side(False, "trees", "short")),
        (TreeSide(False, 2.5), Side(False, "trees")),
    ],
)
def test_few_trees_decide_for_a_doubtful_text(by_trees, expected):
    short = [tokens[-4:] for tokens in suffixing(400)]
    assert side_of(data_of(short), "auto", by_trees) == expected


def test_one_tree_is_no_firm_evidence_however_many_its_phrases():
    tree = Tree("S", ["a", "b"])
    for _ in range(30):
        tree = Tree("S", ["a", tree])
    data = data_of([tree], brackets=True)
    assert side_of_trees(data.forms.train, word_flags(data)) == TreeSide(True, 1)


def test_verbs_that_end_alike_lean_left_for_every_seed():
    clauses = suffixing(800)
    sentences = [a[:-2] + b for a, b in zip(clauses[:400], clauses[400:], strict=True)]
    sides = {side_of(data_of(sentences, seed=seed), "auto") for seed in range(5)}
    assert sides == {Side(False, "text")}


def test_trees_decide_over_the_text_and_the_option_over_both():
    trees = [Tree("S", [first, Tree("VP", rest)]) for first, *rest in suffixing(200)]
    assert side_of(data_of(trees, brackets=True), "auto") == Side(True, "trees")
    with pytest.warns(InputWarning, match="the trees lean right, but lean"):
        assert side_of(data_of(trees, brackets=True), "left") == Side(False, "option")


def test_weak_signs_are_warned_of_unless_the_side_is_given():
    words = np.random.default_rng(0).zipf(1.1, (40, 6)).astype(str).tolist()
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
    weights = [suffix_reliance(segments(text)) for text in (sentences, prefixing, train)]
    assert weights == [1, 0, 0]


def test_endings_foretell_nothing_once_the_words_are_shuffled():
    generator = np.random.default_rng(0)
    words = generator.permutation([word for tokens in suffixing(400) for word in tokens[:-1]])
    text = segments(words[:1500].reshape(-1, 5).tolist())
    assert (suffix_predictiveness(segments(suffixing(400))), suffix_predictiveness(text)) == (1, 0)


def test_words_that_agree_have_the_same_suffix():
    cues = suffix_cues(segments([["suuressa", "talossa", "asuu", "mies"]]))
    assert cues.same_suffix.tolist() == pytest.approx([2 / 3, -1 / 3, -1 / 3, 0])


def test_an_ending_that_closes_other_segments_closes_a_phrase():
    cues = suffix_cues(segments([["etxe", "handian"], ["mendian", "dago", "gaur"]] * 2))
    assert cues.closing_suffix[2] > 0 > cues.closing_suffix[0] == cues.closing_suffix[3]
