"""A sketch's word classes. Punctuation has its own, and rare words lean on the large grammar's."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.guides.segments import word_flags
from nltk_bgi.labelling.base_classes import base_classes, shares
from nltk_bgi.labelling.sketching.capitals import plain_forms
from nltk_bgi.lexicon.class_counts import Lexicon, Uses
from nltk_bgi.lexicon.clustering import WordClasses

_SPELLING_WEIGHT = 8.0  # More than suits prediction, since parts of speech follow spelling.
_PER_MARK_CLASS = 13  # One class in so many is for punctuation.
_SPELLING_SHARE = 0.3  # Of the prior of a word that has classes in the large grammar.


class SketchLexicon:
    def __init__(self, session: Session, given: Compiled, classes: int) -> None:
        self._data = data = session.data
        self.is_word = is_word = word_flags(data)
        marks = min(int((~is_word).sum()), classes // _PER_MARK_CLASS + 1)
        self._allowed = is_word[:, None] == (np.arange(classes) >= marks)
        self.plain, (spellings, train, _) = plain_forms(data, is_word), data.forms
        train = train._replace(tokens=self.plain[train.tokens])
        clusters = WordClasses(spellings, train, session.seed_for("classes"), _SPELLING_WEIGHT)
        own, prior = clusters.within(self._allowed)
        self._allowed &= np.isin(np.arange(classes), own)  # A few words fill few classes.
        self.speller, self._fine = clusters.speller, base_classes(given, data.forms.spellings)
        self.first = np.eye(classes, dtype=np.float32)[own]
        self._by_spelling = prior
        self.first_prior = self.prior(
            self.first * np.bincount(train.tokens, minlength=len(own))[:, None]
        )

    def prior(self, counts: Array) -> Array:
        """[form, class], given each form's counts. Rare words say most of what a fine class is."""
        say = (shares(counts) * counts.sum(1, keepdims=True) ** 0.5).astype(np.float32)
        by_class = self._fine @ shares(self._fine.T @ say)
        mixed = (1 - _SPELLING_SHARE) * by_class + _SPELLING_SHARE * self._by_spelling
        return shares((mixed + 1e-9) * self._allowed)

    def finished(self, counts: Array) -> tuple[Array, Array]:
        """The masses [terminal, class] over the whole corpus, and the spelling's weights."""
        data, prior = self._data, self.prior(counts)
        memberships = shares(counts + prior)[self.plain].astype(np.float32)
        whole = (memberships * data.form_counts[:, None]).ravel()
        uses = Uses(np.array([0, len(whole)]), np.arange(len(whole)), whole)
        lexicon = Lexicon(
            memberships, data.form_counts, len(data.vocabulary), data.vocabulary.unknown
        )
        masses = lexicon.masses(uses).astype(float) * self._allowed[: len(data.vocabulary)]
        return masses, self.speller.fit(memberships)
