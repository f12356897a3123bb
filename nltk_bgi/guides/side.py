"""Which way a corpus's phrases lean. Held-out entropy cannot tell, so signs are added up.

Each sign is above zero for the left. They are counts over the whole text, so no seed moves them.
"""

import math
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from nltk_bgi._errors import warn
from nltk_bgi._types import Array
from nltk_bgi.fitting.data import Data
from nltk_bgi.grammar.scoring.scorer import entropy_of
from nltk_bgi.guides.segments import Segments, frequent, segments_of, word_flags
from nltk_bgi.kernels.sentences import Sentences

LEANS = ("auto", "left", "right")
_RARE, _LETTERS = 10, 2  # A word seen less often stands as its last letters.
_FREER_START = 0.3  # Bits by which sentences may end more alike in a language that leans right.
_FREQUENT_WEIGHT, _BOUND_WEIGHT = 5.0, 1.5  # These give the two signs a like spread.
_STRONG = 1.0  # Signs for the other side that reach this, or the sum itself, are a doubt too.
_WEAK, _NOISE = 0.3, 4.0  # A sum under _WEAK + _NOISE / sqrt(sentences) is in doubt.


class Side(NamedTuple):
    right: bool
    by: str  # "text", "trees" or "option"
    doubt: str = ""  # "weak" or "disagree"

    @property
    def name(self) -> str:
        return "right" if self.right else "left"

    @property
    def record(self) -> dict[str, str]:
        return {"lean": self.name, "lean_by": self.by, "lean_doubt": self.doubt}

    def warn_of_doubt(self) -> None:
        if self.doubt:
            signs = "are weak" if self.doubt == "weak" else "disagree"
            warn(
                f"phrases are taken to lean {self.name}, but the text's signs of that {signs}, "
                "and the wrong side spoils the trees; give --lean left if the verb comes last, or "
                "--lean right if not (lean= in Python)"
            )


def _alike_ends(text: Segments) -> float:
    """Where the verb comes last, sentences end more alike than they begin."""
    units = [
        word if count >= _RARE else " " + unicodedata.normalize("NFD", word)[-_LETTERS:]
        for word, count in zip(text.spellings, text.counts.tolist(), strict=True)
    ]
    unit = np.unique(units, return_inverse=True)[1][text.words]
    first, last = (entropy_of(np.bincount(unit[at])) for at in (text.ptr[:-1], text.ptr[1:] - 1))
    return first - last - _FREER_START


def _frequent_ends(text: Segments) -> float:
    """Function words are frequent, and stand at the edge of their phrase (Gervain et al. 2008)."""
    shares = frequent(text.counts / len(text.words))[text.words]
    return float(shares[text.closes].mean() - shares[text.opens].mean())


def _bound_words(text: Segments) -> float:
    """A postposition cannot open a segment, and a preposition cannot close one.

    Unlike frequency, this holds for tags too.
    """
    expected = text.counts * text.opens.mean() + 1

    def shortfall(at_edge: Array) -> Array:
        seen = np.bincount(text.words[at_edge], minlength=len(expected)) + 1
        return np.maximum(np.log2(expected / seen), 0)

    return float(text.counts @ (shortfall(text.opens) - shortfall(text.closes)) / len(text.words))


def signs_of(text: Segments) -> list[float]:
    return [
        _alike_ends(text),
        _FREQUENT_WEIGHT * _frequent_ends(text),
        _BOUND_WEIGHT * _bound_words(text),
    ]


def side_of_text(sentences: Sentences, spellings: Iterable[str], is_word: Array) -> Side:
    if not is_word[sentences.tokens].any():
        return Side(True, "text")
    text = segments_of(sentences, spellings, is_word)
    signs = signs_of(text)
    total = math.fsum(signs)
    if abs(total) < _WEAK + _NOISE / math.sqrt(len(text.ptr) - 1):
        return Side(total <= 0, "text", "weak")
    against = sum(abs(sign) for sign in signs if sign * total < 0)
    return Side(total <= 0, "text", "disagree" * (against > min(abs(total), _STRONG)))


def side_of_trees(trees: Sentences, is_word: Array) -> Side | None:
    """By whether more phrases end or begin with the phrase over them; None if that is chance.

    Two words that open a sentence are passed over, since subjects come first on either side.
    """
    ends = begins = 0
    for tree in trees.take(np.flatnonzero(np.diff(trees.bracket_ptr))).singles():
        before = np.r_[0, np.cumsum(is_word[tree.tokens])]
        spans = {(start, end) for start, end in before[tree.brackets].tolist() if end - start > 1}
        above = [(0, int(before[-1]))]
        for start, end in sorted(spans - {*above}, key=lambda span: (span[0], -span[1])):
            while above[-1][1] < end:
                above.pop()
            begins += start == above[-1][0] and (len(above) > 1 or end - start > 2)
            ends += end == above[-1][1]
            above.append((start, end))
    return Side(ends > begins, "trees") if (ends - begins) ** 2 > ends + begins else None


def side_of(data: Data, lean: str, shown: Side | None = None) -> Side:
    """``shown`` is the side of other trees. Without it, the text's own brackets count, if any."""
    forms, is_word = data.forms, word_flags(data)
    shown = shown or side_of_trees(forms.train, is_word)
    if lean != "auto":
        if shown and shown.name != lean:
            warn(f"the trees lean {shown.name}, but lean (--lean) is {lean}; drop it if in doubt")
        return Side(lean == "right", "option")
    # A seed picks the held-out sentences, so those count as well.
    held = [] if data.heldout is data.train else forms.heldout.lists()
    return shown or side_of_text(
        Sentences.pack(forms.train.lists() + held), forms.spellings, is_word
    )
