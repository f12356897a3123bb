"""The branching direction of real corpora, where they are at hand. No grammar is trained."""

from pathlib import Path

import pytest

from benchmarks import direction
from nltk_bgi import read_corpus
from nltk_bgi.guides.side import Side, side_of

DATA = Path(__file__).parents[3] / "shared" / "data"
RIGHT = ["english", "icelandic", "spanish", "finnish", "vietnamese"]
LEFT = ["japanese", "korean", "basque", "chintang"]

pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="needs the corpora of docs/results.md")


def side_of_folder(folder):
    train, heldout = (read_corpus(folder / f"{part}.txt") for part in ("train", "heldout"))
    return side_of(direction.data_of(train + heldout), "auto")


@pytest.mark.parametrize("language", RIGHT + LEFT)
def test_a_whole_corpus_of_words_leans_rightly_and_quietly(language):
    assert side_of_folder(DATA / "trees" / language) == Side(language in RIGHT, "text")


@pytest.mark.parametrize(
    ("domain", "doubt"), [("english", ""), ("wsj", ""), ("words", ""), ("pos", "tags")]
)
def test_the_papers_domains_lean_right(domain, doubt):
    assert side_of_folder(DATA / domain).where_likelihood_decides() == Side(True, "text", doubt)


@pytest.mark.parametrize("language", ["korean", "basque", "finnish"])
def test_no_sample_leans_wrongly_in_silence(language):
    """These three have the tags that mislead most, or the words that show least."""
    trees = direction.read_trees(DATA / "trees" / language)
    outcomes = direction.text_outcomes(trees, language in RIGHT, 1, ["tags", "bare tags"])
    assert [row for row in outcomes if row[-1] == "wrong"] == []


def test_ten_trees_do_not_turn_basque():
    """Its trees are the nearest to even."""
    trees = direction.read_trees(DATA / "trees" / "basque")
    assert {*direction.ten_tree_outcomes(trees, False, 40)} <= {"correct", "correct, warns"}


def test_koreans_bare_tags_are_warned_of_in_lower_case_too():
    tags = read_corpus(DATA / "trees" / "korean" / "heldout.mrg", tags=True, punctuation=False)
    bare = [[str(tag).lower() for tag in sentence] for sentence in tags]
    assert side_of(direction.data_of(bare), "auto").where_likelihood_decides().doubt
