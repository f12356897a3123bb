"""A prior over each word's latent tags, from the words that are like it."""

import unicodedata
from collections.abc import Sequence

import numpy as np
from scipy import sparse
from sklearn.preprocessing import normalize

from nltk_bgi._types import Array
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.labelling.base_classes import base_classes
from nltk_bgi.labelling.vectors import numbered, one_hot
from nltk_bgi.lexicon.spelling import features_of

_ANY_SYMBOL = 1e-3  # The weight of the overall distribution, so that no symbol is ruled out.


class LexicalPrior:
    """Words that share a class of the base, or an ending, lend each other their symbols."""

    def __init__(self, base: Compiled, spellings: Sequence[str]) -> None:
        lower = [unicodedata.normalize("NFD", word.lower()) for word in spellings]
        classes = sparse.csr_array(base_classes(base, spellings))
        is_classless = classes.sum(1) < 0.5
        itself = one_hot(numbered(lower)).multiply(is_classless[:, None])
        self.classes = sparse.hstack([classes, itself], "csr")  # [form, class]
        shapes = (features_of(word)[1] for word in spellings)
        endings = [shape + word[-2:] for shape, word in zip(shapes, lower, strict=True)]
        self._endings = one_hot(numbered(endings))

    def given(self, counts: Array) -> Array:
        """[form, symbol], from such counts. Rare words say most of what a class or ending means."""
        damped = counts / np.sqrt(counts.sum(1, keepdims=True) + 1e-6)
        overall = damped.sum(0) / damped.sum()
        by_class, by_ending = (
            members @ normalize(members.T @ damped + overall, "l1")
            for members in (self.classes, self._endings)
        )
        return normalize(by_class + by_ending + _ANY_SYMBOL * overall, "l1")
