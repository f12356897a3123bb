"""A sketch's word classes. Punctuation has its own, and rare words lean on the large grammar's."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.guides.segments import word_flags
from nltk_bgi.labelling.base_classes import base_classes, shares
from nltk_bgi.labelling.sketching.capitals import case_folded_forms
from nltk_bgi.lexicon.class_counts import Lexicon, Uses
from nltk_bgi.lexicon.clustering import WordClasses

_SPELLING_WEIGHT = 8.0  # More than suits prediction, since parts of speech follow spelling.
_CLASSES_PER_PUNCTUATION_CLASS = 13  # Punctuation has few forms: 4 of the default 48 classes.
_SPELLING_SHARE = 0.3  # Of a word's prior. The large grammar's classes, which saw context, lead.


class SketchLexicon:
    """``folded`` is [form]; ``initial_classes``, one-hot, and ``initial_prior`` [form, class]."""

    def __init__(self, session: Session, grammar: Compiled, n_classes: int) -> None:
        self._data = data = session.data
        self.is_word = is_word = word_flags(data)
        n_punctuation = min(int((~is_word).sum()), n_classes // _CLASSES_PER_PUNCTUATION_CLASS + 1)
        # [form, class]: the first classes are for punctuation, and the others for words.
        self._allowed = is_word[:, None] == (np.arange(n_classes) >= n_punctuation)
        self.folded = case_folded_forms(data, is_word)
        spellings, train, _ = data.forms
        train = train._replace(tokens=self.folded[train.tokens])
        clusters = WordClasses(spellings, train, session.seed_for("classes"), _SPELLING_WEIGHT)
        form_classes, self._spelling_prior = clusters.within(self._allowed)
        # A few words fill few classes.
        self._allowed &= np.isin(np.arange(n_classes), form_classes)
        self.speller = clusters.speller
        self._base_classes = base_classes(grammar, spellings)
        self.initial_classes = np.eye(n_classes, dtype=np.float32)[form_classes]
        form_counts = np.bincount(train.tokens, minlength=len(form_classes))
        self.initial_prior = self.prior(self.initial_classes * form_counts[:, None])

    def prior(self, counts: Array) -> Array:
        """[form, class], given ``counts`` of that shape: from its base classes and its spelling."""
        # A form weighs as the root of its count, so that no common word speaks for a base class.
        damped = (shares(counts) * counts.sum(1, keepdims=True) ** 0.5).astype(np.float32)
        given_base_class = shares(self._base_classes.T @ damped)  # [base class, class]
        class_prior = self._base_classes @ given_base_class
        mixed = (1 - _SPELLING_SHARE) * class_prior + _SPELLING_SHARE * self._spelling_prior
        return shares((mixed + 1e-9) * self._allowed)

    def emissions_and_spelling(self, counts: Array) -> tuple[Array, Array]:
        """Emission counts [terminal, class] over the whole corpus, and the spelling's weights."""
        data, prior = self._data, self.prior(counts)
        memberships = shares(counts + prior)[self.folded].astype(np.float32)
        expected = (memberships * data.form_counts[:, None]).ravel()
        uses = Uses(np.array([0, len(expected)]), np.arange(len(expected)), expected)
        lexicon = Lexicon(
            memberships, data.form_counts, len(data.vocabulary), data.vocabulary.unknown
        )
        emissions = lexicon.masses(uses).astype(float) * self._allowed[: len(data.vocabulary)]
        return emissions, self.speller.fit(memberships)
