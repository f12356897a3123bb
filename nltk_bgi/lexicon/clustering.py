"""The first word classes: words with like neighbours and like spelling.

Exchange clustering (Kneser and Ney 1993), which scikit-learn lacks, moves each word to the class
that makes a class bigram model likeliest. A model of spelling is its prior (after Clark 2003).
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.kernels.exchange import exchange
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.lexicon.spelling_regression import Speller

_SWEEPS = (3, 3, 2)  # Over all the words. Spelling is learnt anew between these.
# Of the log prior, against the bigrams' log likelihood. More keeps words that look alike together,
# even where their neighbours differ.
_SPELLING_WEIGHT = 4.0
_LEAST_PRIOR = 1e-6  # Spelling alone rules out no class.


class WordClasses:
    """Clusterings of the forms in ``train``, which are written as ``spellings``."""

    def __init__(
        self,
        spellings: Sequence[str],
        train: Sentences,
        seed: int,
        spelling_weight: float = _SPELLING_WEIGHT,
    ) -> None:
        self._spellings, self._train = spellings, train
        self._counts = np.bincount(train.tokens, minlength=len(spellings))
        self._seed, self._spelling_weight = seed, spelling_weight
        self._clusterings: dict[int, tuple[Array, Array]] = {}

    @cached_property
    def speller(self) -> Speller:
        return Speller(self._spellings, self._counts)

    @cached_property
    def _bigrams(self) -> sparse.csr_array:
        """[form or the sentence's edge, the one after it]: counts."""
        tokens, ptr, edge = self._train.tokens, self._train.ptr, len(self._spellings)
        preceding, following = np.insert(tokens, ptr[:-1], edge), np.insert(tokens, ptr[1:], edge)
        ones = np.ones(len(following), np.int64)
        return sparse.csr_array((ones, (preceding, following)), shape=(edge + 1, edge + 1))

    def within(self, allowed: Array) -> tuple[Array, Array]:
        """As ``of``, but each form keeps to its ``allowed`` classes [form, class]."""
        n_forms, n_classes = allowed.shape
        generator = np.random.default_rng([self._seed, n_classes])
        classes = generator.integers(n_classes, size=int(n_forms))
        classes[:n_classes] = np.arange(min(n_classes, n_forms))  # The commonest words begin apart.
        prior = np.ones((n_forms, n_classes), np.float32)
        for sweeps in _SWEEPS:
            log_prior = self._spelling_weight * np.log(prior + _LEAST_PRIOR)
            log_prior[~allowed] = -np.inf
            classes = exchange(self._bigrams, classes, log_prior, sweeps)
            memberships = np.eye(n_classes, dtype=np.float32)[classes]
            prior = self.speller.prior(self.speller.fit(memberships), memberships)
        by_spelling = (prior * allowed).argmax(1)  # For the forms that have no bigrams.
        return np.where(self._counts > 0, classes, by_spelling), prior

    def of(self, n_classes: int) -> tuple[Array, Array]:
        """[form]: its class; and [form, class]: what its spelling alone would say."""
        if n_classes not in self._clusterings:
            all_allowed = np.ones((len(self._counts), n_classes), bool)
            self._clusterings[n_classes] = self.within(all_allowed)
        return self._clusterings[n_classes]
