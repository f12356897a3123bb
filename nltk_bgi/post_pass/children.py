"""What stands under a factored grammar's latent symbols: words, first-pass phrases and classes.

They are numbered in that order. Words and phrases are *fixed*: EM leaves their insides alone.
"""

from dataclasses import dataclass

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.data import Data
from nltk_bgi.grammar.rules.names import word_symbol_names
from nltk_bgi.grammar.rules.table import HELPER, Table
from nltk_bgi.kernels.chart.lattice_passes import phrase_entries
from nltk_bgi.kernels.lattice import Lattice, Spans
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.lexicon.class_counts import Uses
from nltk_bgi.post_pass.base_grammar import beneath

# A word can be a child itself, beside its classes. That adds 2n parameters, so it must be common
# enough to train them, and there is a cap for the sake of time.
_LEAST_COUNT, _MOST_WORDS = 6, 3000
_FIRST_CLASS_SHARE = 0.5  # Of such a word's uses at the start, so that neither way is favoured.


@dataclass(frozen=True)
class Children:
    data: Data
    phrases: Table
    has_classes: bool

    @property
    def has_phrases(self) -> bool:
        return bool(self.phrases.names)

    @property
    def n_words(self) -> int:
        """So many of the first terminals, which are the commonest, are children."""
        vocabulary = self.data.vocabulary
        if not self.has_classes:
            return len(vocabulary)
        n_common = np.count_nonzero(self.data.form_counts[: vocabulary.unknown] >= _LEAST_COUNT)
        return min(int(n_common), _MOST_WORDS)

    @property
    def n_fixed(self) -> int:
        return self.n_words + len(self.phrases.names)

    def lattice(self, spans: Spans, sentences: Sentences) -> Lattice:
        """The spans, each with the words and phrases that derive it."""
        lattice = Lattice.over(spans, sentences.tokens, self.n_words)
        if not self.has_phrases:
            return lattice
        phrases = phrase_entries(self.phrases.rules, sentences, spans)
        phrases = phrases._replace(child=phrases.child + np.int32(self.n_words))
        return lattice._replace(fixed=lattice.fixed.beside(phrases))

    def first_uses(self, class_of_form: Array, n_classes: int, bounds: Array) -> Uses:
        """Each batch's counts of [form, class], if every form keeps to its one class."""
        train, batches = self.data.forms.train, []
        for tokens in np.split(train.tokens, train.ptr[bounds[1:-1]]):
            forms, counts = np.unique(tokens, return_counts=True)
            cells = forms * n_classes + class_of_form[forms]
            amounts = counts * np.where(forms < self.n_words, _FIRST_CLASS_SHARE, 1)
            batches.append((cells, amounts.astype(np.float32)))
        return Uses.of(batches)

    def fixed_table(self) -> Table:
        """The rules of the words' symbols and of the phrases."""
        words, phrases = np.arange(self.n_words), self.phrases
        names = word_symbol_names(phrases.tokens[: len(words)])
        table = beneath(phrases, phrases.rules.prob, names, [HELPER] * len(words))
        rules = table.rules.extended(words, ~words[:, None], np.ones(len(words)))
        return Table(rules, table.names, table.kinds, table.tokens)
