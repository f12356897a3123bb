"""The branching direction, or *side*: whether phrases branch to the right or to the left.

Held-out entropy cannot tell. So the user's option decides, or their trees, or the signs of
``word_order``. The wrong side spoils every tree, so whatever may mislead those is a doubt, which
is warned of.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nltk_bgi._errors import warn
from nltk_bgi._types import Array
from nltk_bgi.corpus.punctuation import is_punctuation, is_sign
from nltk_bgi.fitting.data import Data
from nltk_bgi.guides import word_order
from nltk_bgi.guides.segments import Segments, segments_of, word_flags
from nltk_bgi.kernels.sentences import Sentences

LEANS = ("auto", "left", "right")

# The bounds below were chosen on training and held-out text, where `benchmarks/direction.py`
# measures them. A wider one warns more often of a side that is right.
_WEAK_SUM, _SAMPLING_ERROR = 0.3, 4.0  # The latter is divided by the root of the sentences.
_STRONG_DISSENT = 1.0  # One bit against the sum is a doubt, however large the sum is.
_BEYOND_PARTICLES = 3.0  # Japanese, whose particles are its heads, has over twice this sum.
# Mean words in a sentence. Under this, most words stand at an edge of the sentence, where pronouns
# and interjections come first in any language.
_SHORT_SENTENCE = 5.0
# Samples of our corpora have a richness of about 10 or more as words. Their richest tags, with all
# their morphology, have 7.
_CLOSED_VOCABULARY = 8.0
# Standard errors. Of 2,000 samples of ten Basque trees, 86 were wrong by over one, 6 by over two,
# and none by three.
_TREES_HINT, _TREES_LIKELY, _TREES_FIRM = 1.0, 2.0, 3.0

_DOUBTS = {
    "weak": "the text's signs of that are weak",
    "disagree": "the text's signs of that disagree",
    "short": "the sentences are too short to show that well",
    "tags": "tags without their words do not show that well",
    "vocabulary": "the text has too few different words to show that well",
    "trees": "the trees are too few to settle that, and the text does not bear them out",
}


def _name(right: bool) -> str:
    return "right" if right else "left"


class Side(NamedTuple):
    right: bool
    by: str  # "text", "trees" or "option"
    doubt: str = ""  # A key of `_DOUBTS`.

    @property
    def name(self) -> str:
        return _name(self.right)

    @property
    def record(self) -> dict[str, str]:
        return {"lean": self.name, "lean_by": self.by, "lean_doubt": self.doubt}

    def where_likelihood_decides(self) -> "Side":
        """For a grammar without guides or word classes. A closed vocabulary is then taken for an
        artificial language's, whose trees likelihood finds by itself."""
        return self._replace(doubt="") if self.doubt == "vocabulary" else self

    def warn_of_doubt(self) -> None:
        if self.doubt:
            warn(
                f"phrases are taken to lean {self.name}, but {_DOUBTS[self.doubt]}, and the wrong "
                "side spoils the trees; give --lean left if the verb comes last, or --lean right "
                "if not (lean= in Python)"
            )


class TreeSide(NamedTuple):
    """The side that some trees show."""

    right: bool
    z_score: float  # By how many standard errors.

    @property
    def name(self) -> str:
        return _name(self.right)

    def contradicts(self, name: str) -> bool:
        return self.name != name and self.z_score >= _TREES_LIKELY


def _is_weak(total: float, text: Segments) -> bool:
    n_sentences = len(text.ptr) - 1
    return abs(total) < _WEAK_SUM + _SAMPLING_ERROR / math.sqrt(n_sentences)


def _suffixes_dissent(total: float, text: Segments) -> bool:
    """The signs heed frequent words most. Pronouns that open sentences make a verb-final language
    seem to branch right, and particles that close them make any language seem to branch left."""
    if total <= 0:
        return word_order.suffix_asymmetry(text) > word_order.USUAL_ASYMMETRY
    if total > _BEYOND_PARTICLES:
        return False
    return word_order.content_suffix_asymmetry(text) < word_order.USUAL_ASYMMETRY


def _dissent(signs: Sequence[float]) -> float:
    """The size of the signs that point against their sum."""
    total = math.fsum(signs)
    return sum(abs(sign) for sign in signs if sign * total < 0)


def _doubt_about_signs(signs: word_order.Signs, text: Segments) -> str:
    total = math.fsum(signs)
    if _is_weak(total, text):
        return "weak"
    if _dissent(signs) > min(abs(total), _STRONG_DISSENT):
        return "disagree"
    if np.diff(text.ptr).mean() < _SHORT_SENTENCE:
        return "short"
    return "disagree" if _suffixes_dissent(total, text) else ""


def _side_of_tokens(
    sentences: Sentences, spellings: Sequence[str], is_word: Array, are_tags: bool
) -> Side | None:
    """None if there is no word. ``is_word`` is by spelling."""
    # A transcript's marks, such as // at the end of each utterance, would pass for particles.
    is_word = is_word & ~np.array([is_sign(spelling) for spelling in spellings])
    words = sentences.tokens[is_word[sentences.tokens]]
    if not len(words):
        return None
    text = segments_of(sentences, spellings, is_word)
    signs = word_order.signs_of(text)
    if not are_tags and word_order.lexical_richness(text) >= _CLOSED_VOCABULARY:
        return Side(math.fsum(signs) <= 0, "text", _doubt_about_signs(signs, text))
    # The signs were made for words. The frequent tags are nouns and verbs, so frequency points
    # left in every language. And a weak sum says nothing, so the usual baseline stands.
    total = signs.final_word + signs.adposition
    right = total <= 0 or _is_weak(total, text)
    in_capitals = np.array([spelling.isupper() for spelling in spellings])
    if are_tags or in_capitals[words].mean() > 1 / 2:
        return Side(right, "text", "tags")
    # Tags in lower case pass for an artificial language, so strong dissent is always warned of.
    dissent = _dissent([signs.final_word, signs.adposition])
    return Side(right, "text", "disagree" if dissent > _STRONG_DISSENT else "vocabulary")


def _side_of_words_behind_tags(data: Data) -> Side | None:
    """None unless most sentences have their words."""
    sentences = data.words_behind_tags
    if 2 * len(sentences) <= data.train.size:
        return None
    numbers: dict[str, int] = {}
    encoded = [[numbers.setdefault(word, len(numbers)) for word in words] for words in sentences]
    is_word = np.array([not is_punctuation(word) for word in numbers])
    return _side_of_tokens(Sentences.pack(encoded), [*numbers], is_word, are_tags=False)


def _side_of_text(data: Data) -> Side:
    if side := _side_of_words_behind_tags(data):
        return side
    forms = data.forms
    # A seed picks the held-out sentences, so those count as well.
    heldout = [] if data.heldout is data.train else forms.heldout.lists()
    sentences = Sentences.pack(forms.train.lists() + heldout)
    side = _side_of_tokens(sentences, forms.spellings, word_flags(data), data.tags)
    return side or Side(True, "text")


def _shared_edges(tree: Sentences, is_word: Array) -> tuple[int, int]:
    """How many of one tree's phrases end, and how many begin, with the phrase over them.

    Two words that open a sentence are passed over, since subjects come first on either side.
    """
    words_before = np.r_[0, np.cumsum(is_word[tree.tokens])]
    root = 0, int(words_before[-1])
    spans = {(start, end) for start, end in words_before[tree.brackets].tolist() if end - start > 1}
    n_ending = n_beginning = 0
    ancestors = [root]
    for start, end in sorted(spans - {root}, key=lambda span: (span[0], -span[1])):
        while ancestors[-1][1] < end:
            ancestors.pop()
        parent_start, parent_end = ancestors[-1]
        may_be_subject = len(ancestors) == 1 and end - start == 2
        n_beginning += start == parent_start and not may_be_subject
        n_ending += end == parent_end
        ancestors.append((start, end))
    return n_ending, n_beginning


def side_of_trees(trees: Sentences, is_word: Array) -> TreeSide | None:
    """Right if more phrases end than begin with their parent; None if that may well be chance."""
    bracketed = trees.take(np.flatnonzero(np.diff(trees.bracket_ptr))).singles()
    counts = np.array([_shared_edges(tree, is_word) for tree in bracketed]).reshape(-1, 2)
    margins = counts[:, 0] - counts[:, 1]
    # The phrases of one tree are not independent, so the variance over trees counts if it is more.
    variance = max(counts.sum(), margins @ margins, 1)
    z_score = abs(margins.sum()) / math.sqrt(variance)
    return TreeSide(bool(margins.sum() > 0), z_score) if z_score >= _TREES_HINT else None


def _reconciled(by_trees: TreeSide, by_text: Side) -> Side:
    """For trees that are too few to decide alone."""
    are_likely = by_trees.z_score >= _TREES_LIKELY
    if by_trees.right == by_text.right:
        return by_text._replace(by="trees", doubt="" if are_likely else by_text.doubt)
    if by_text.doubt:
        return by_text._replace(right=by_trees.right, by="trees", doubt="trees")
    return by_text._replace(doubt="trees" if are_likely else "")


def side_of(data: Data, lean: str, by_trees: TreeSide | None = None) -> Side:
    """``by_trees`` is the side of trees given apart. Without it, ``data``'s brackets count."""
    by_trees = by_trees or side_of_trees(data.forms.train, word_flags(data))
    if lean != "auto":
        if by_trees and by_trees.contradicts(lean):
            warn(
                f"the trees lean {by_trees.name}, but lean (--lean) is {lean}; drop it if in doubt"
            )
        return Side(lean == "right", "option")
    if by_trees is None:
        return _side_of_text(data)
    if by_trees.z_score >= _TREES_FIRM:
        return Side(by_trees.right, "trees")
    return _reconciled(by_trees, _side_of_text(data))
