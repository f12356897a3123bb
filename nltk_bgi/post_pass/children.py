"""What stands under a factored core: words, first-pass phrases and word classes, in that order."""

from dataclasses import dataclass

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.data import Data
from nltk_bgi.grammar.names import word_symbol_names
from nltk_bgi.grammar.table import HELPER, Table
from nltk_bgi.kernels.chart.lattice import Lattice, Spans
from nltk_bgi.kernels.chart.lattice_passes import phrase_entries
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.lexicon.class_counts import Uses
from nltk_bgi.post_pass.base_grammar import beneath

_LEAST_COUNT, _MOST_WORDS = 6, 3000  # For a word to be a child itself, beside its classes.
_FIRST_CLASS_SHARE = 0.5  # Of such a word's uses.


@dataclass(frozen=True)
class Children:
    data: Data
    phrases: Table
    has_classes: bool

    @property
    def words(self) -> int:
        """So many of the first terminals are children."""
        vocabulary = self.data.vocabulary
        if not self.has_classes:
            return len(vocabulary)
        common = np.count_nonzero(self.data.form_counts[: vocabulary.unknown] >= _LEAST_COUNT)
        return min(int(common), _MOST_WORDS)

    @property
    def fixed(self) -> int:
        """The number of children before the classes."""
        return self.words + len(self.phrases.names)

    def lattice(self, spans: Spans, sentences: Sentences) -> Lattice:
        lattice = Lattice.over(spans, sentences.tokens, self.words)
        if not self.phrases.names:
            return lattice
        entries = phrase_entries(self.phrases.rules, sentences, spans)
        moved = entries._replace(child=entries.child + np.int32(self.words))
        return lattice._replace(fixed=lattice.fixed.beside(moved))

    def first_uses(self, classes: Array, count: int, bounds: Array) -> Uses:
        """Each form in its one class of ``count``. ``bounds`` part the sentences into batches."""
        train, batches = self.data.forms.train, []
        for tokens in np.split(train.tokens, train.ptr[bounds[1:-1]]):
            forms, counts = np.unique(tokens, return_counts=True)
            amounts = counts * np.where(forms < self.words, _FIRST_CLASS_SHARE, 1)
            batches.append((forms * count + classes[forms], amounts.astype(np.float32)))
        return Uses.of(batches)

    def fixed_table(self) -> Table:
        """The words' symbols and the phrases."""
        words, phrases = np.arange(self.words), self.phrases
        names = word_symbol_names(phrases.tokens[: self.words])
        table = beneath(phrases, phrases.rules.prob, names, [HELPER] * self.words)
        rules = table.rules.extended(words, ~words[:, None], np.ones(len(words)))
        return Table(rules, table.names, table.kinds, table.tokens)
