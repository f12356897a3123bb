"""Starting word classes: words with like neighbours and like spelling (after Clark 2003)."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.kernels.exchange import exchange
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.lexicon.spelling_regression import Speller

_SWEEPS = (3, 3, 2)  # Spelling is learnt anew between these.
_SPELLING_WEIGHT = 4.0


class WordClasses:
    """Exchange clustering raises a class bigram model's likelihood, which scikit-learn lacks."""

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
        self._found: dict[int, tuple[Array, Array]] = {}

    @cached_property
    def speller(self) -> Speller:
        return Speller(self._spellings, self._counts)

    @cached_property
    def _bigrams(self) -> sparse.csr_array:
        size = len(self._spellings)
        tokens, ptr = self._train.tokens, self._train.ptr
        preceding, following = np.insert(tokens, ptr[:-1], size), np.insert(tokens, ptr[1:], size)
        ones = np.ones(len(following), np.int64)
        return sparse.csr_array((ones, (preceding, following)), shape=(size + 1, size + 1))

    def within(self, allowed: Array) -> tuple[Array, Array]:
        """As ``of``, but each form keeps to its ``allowed`` classes [form, class]."""
        words, count = allowed.shape
        classes = np.random.default_rng([self._seed, count]).integers(count, size=int(words))
        classes[:count] = np.arange(min(count, words))  # The commonest words begin apart.
        prior = np.ones((words, count), np.float32)
        for sweeps in _SWEEPS:
            logs = self._spelling_weight * np.log(prior + 1e-6)
            logs[~allowed] = -np.inf
            classes = exchange(self._bigrams, classes, logs, sweeps)
            memberships = np.eye(count, dtype=np.float32)[classes]
            prior = self.speller.prior(self.speller.fit(memberships), memberships)
        return np.where(self._counts > 0, classes, (prior * allowed).argmax(1)), prior

    def of(self, count: int) -> tuple[Array, Array]:
        """Each form's class, and [form, class]: what its spelling alone would say."""
        if count not in self._found:
            self._found[count] = self.within(np.ones((len(self._counts), count), bool))
        return self._found[count]
