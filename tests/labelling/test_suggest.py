"""Which sentences are drafted, and what the drafts hold."""

import pytest
from nltk import Tree

from nltk_bgi import InputError, InputWarning, NgramTrainer, suggest
from nltk_bgi.corpus.annotation import Token
from nltk_bgi.corpus.placeholders import is_placeholder
from nltk_bgi.grammar.tree_building.printable import bracketed


def sentences_of(drafts):
    return [" ".join(draft.leaves()) for draft in drafts]


def test_first_drafts_have_few_placeholders_and_only_sure_phrases(lexical, wordy):
    drafts = suggest(lexical, wordy[:300], 10)
    nodes = [node for draft in drafts for node in draft.subtrees()]
    labels, phrases = {node.label() for node in nodes}, [n for n in nodes if len(n) > 1]
    assert all(map(is_placeholder, labels)) and len(labels) < 30
    assert all(draft.leaves() in wordy and len(draft.leaves()) > 8 for draft in drafts)
    assert len(drafts) < len(phrases) < sum(len(draft.leaves()) - 2 for draft in drafts)
    assert all(node.confidence > 0.9 for node in phrases if node not in drafts)
    assert [*map(bracketed, drafts)] == [*map(bracketed, suggest(lexical, wordy[:300], 10))]


@pytest.mark.parametrize("tagged", [Token, lambda word, tag: (word, tag)])
def test_a_corpus_tags_fill_the_first_drafts(lexical, wordy, tagged):
    text = [[tagged(word, word[0].upper()) for word in words] for words in wordy[:50]]
    for draft in suggest(lexical, text, 3):
        assert all(tag == word[0].upper() for word, tag in draft.pos())


def test_a_word_without_a_tag_has_a_placeholder(lexical, wordy):
    (draft,) = suggest(lexical, [[Token(wordy[0][0], "first"), *wordy[0][1:]]], 1)
    first_tag, *other_tags = [tag for _, tag in draft.pos()]
    assert first_tag == "first" and all(map(is_placeholder, other_tags))


def test_later_drafts_are_the_parsers_trees(taught, train):
    (draft,) = suggest(taught, train[:100], 1)
    assert bracketed(draft) == bracketed(taught.parser().parse_one(draft.leaves()))
    assert all(0 < node.confidence < 1.01 for node in draft.subtrees())


def test_what_the_trees_have_not_shown_comes_first(taught):
    dogs, mary = (
        "the big dog sees the old dog in the park",
        "Mary thinks Bob talks slowly and a cat sleeps",
    )
    text = [own.split() for own in (dogs, mary, "Bob talks")]
    for shown, wanted in (dogs, mary), (mary, dogs):
        tree = Tree("S", [*shown.split(), "."])
        assert sentences_of(suggest(taught, text, 1, [tree] * 2)) == [wanted]


def test_repeats_and_finished_sentences_are_left_out(taught):
    text = [own.split() for own in ("Bob talks", "Mary ( sleeps )", "Bob talks")]
    with pytest.warns(InputWarning, match="only 1 distinct sentence"):
        drafts = suggest(taught, text, 5, [Tree.fromstring("(S Mary -LRB- sleeps -RRB-)")])
    assert sentences_of(drafts) == ["Bob talks"]


def test_bad_input_is_named(taught, train):
    with pytest.raises(InputError, match="n-gram has no phrases"):
        suggest(NgramTrainer(order=1).train(train[:20]), train)
    with pytest.raises(InputError, match="n is 0"):
        suggest(taught, train, 0)
