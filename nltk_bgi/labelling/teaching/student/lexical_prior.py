"""A prior over each word's latent tags, from the words that are like it."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from sklearn.preprocessing import normalize

from nltk_bgi._text import lower_decomposed
from nltk_bgi._types import Array
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.labelling.base_classes import base_classes
from nltk_bgi.labelling.teaching.student.word_types import WordTypes
from nltk_bgi.labelling.vectors import numbered, one_hot
from nltk_bgi.lexicon.annotation_features import is_lexical
from nltk_bgi.lexicon.spelling import feature_matrix, features_of

# For an annotated word, the weights of its class, of the words with all its features, and of its
# own other uses, beside the words with each one feature. They did best on held-out trees.
_CLASS_WEIGHT, _SIGNATURE_WEIGHT, _FORM_WEIGHT = 0.25, 3.0, 0.5
# How many occurrences the prior is worth, for a plain word and for an annotated one. Annotation
# says more of a word than the teacher's few guesses at it do.
_PLAIN_COUNT, _ANNOTATED_COUNT = 1.5, 12.0
_ANY_SYMBOL = 1e-3  # The weight of the overall distribution, so that no symbol is ruled out.


class LexicalPrior:
    """Words that share a class, an ending or annotation lend each other their symbols."""

    def __init__(self, base: Compiled, spellings: Sequence[str], types: WordTypes) -> None:
        lower = [lower_decomposed(word) for word in spellings]
        classes = sparse.csr_array(base_classes(base, spellings))
        is_classless = classes.sum(1) < 0.5
        itself = one_hot(numbered(lower)).multiply(is_classless[:, None])
        shapes = (features_of(word)[1] for word in spellings)
        endings = [shape + word[-2:] for shape, word in zip(shapes, lower, strict=True)]
        # Each is [type, group]. The first also gives the symbols their random start.
        self.groupings = [
            sparse.hstack([classes, itself], "csr")[types.forms],
            one_hot(numbered(endings))[types.forms],
        ]
        is_annotated = np.array([bool(signature) for signature in types.signatures])[:, None]
        self._worth = np.where(is_annotated, _ANNOTATED_COUNT, _PLAIN_COUNT).astype(np.float32)
        if is_annotated.any():
            self._add_annotation(types, is_annotated)

    def _add_annotation(self, types: WordTypes, is_annotated: Array) -> None:
        grammatical = [
            [n for n in signature if not is_lexical(n)] for signature in types.signatures
        ]
        names = dict.fromkeys(name for signature in grammatical for name in signature)
        by_feature = feature_matrix(grammatical, {name: at for at, name in enumerate(names)})
        by_class = self.groupings[0].multiply(np.where(is_annotated, _CLASS_WEIGHT, 1))
        self.groupings[0] = sparse.hstack(
            [by_class, normalize(by_feature, "l2")], "csr", np.float32
        )
        whole = one_hot(numbered(["\t".join(signature) for signature in grammatical]))
        self.groupings += [
            _SIGNATURE_WEIGHT * whole.multiply(is_annotated).tocsr(),
            _FORM_WEIGHT * one_hot(types.forms),
        ]

    def given(self, counts: Array) -> Array:
        """[type, symbol], from such counts. Rare words say most of what a group means."""
        damped = counts / np.sqrt(counts.sum(1, keepdims=True) + 1e-6)
        overall = damped.sum(0) / damped.sum()
        by_group = (
            members @ normalize(members.T @ damped + overall, "l1") for members in self.groupings
        )
        return normalize(sum(by_group) + _ANY_SYMBOL * overall, "l1")

    def pseudo_counts(self, counts: Array) -> Array:
        """[type, symbol]: the prior, as the occurrences that it is worth."""
        return self._worth * self.given(counts)
