"""The classes that a grammar gives to words, as a prior for the classes of another."""

from collections.abc import Sequence

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.rules.table import CLASS, MOST_USES
from nltk_bgi.kernels.yields import expected_uses
from nltk_bgi.lexicon.word_symbols import Lexical

# So many of the commonest words are each a class of their own. They are mostly function words,
# which behave unlike any other.
FUNCTION_WORDS = 100


def shares(weights: Array) -> Array:
    """Each row over its sum. A row of zeros stays as it is."""
    return weights / np.maximum(weights.sum(1, keepdims=True), 1e-30)


def base_classes(base: Compiled, spellings: Sequence[str]) -> Array:
    """[form, class of the base]: P(class | word), or zeros for a word that the base lacks."""
    table, lexical = base.table, Lexical(base.table.rules)
    classes = np.flatnonzero((np.array(table.kinds) == CLASS) & lexical.is_lexical)
    uses = expected_uses(table.rules)
    counts = np.zeros((len(table.tokens) + 1, len(classes)), np.float32)  # The last row stays zero.
    for column, symbol in enumerate(classes.tolist()):
        counts[:-1, column] = lexical.words_of(symbol) * min(uses[symbol], MOST_USES)
    return shares(counts)[[base.vocabulary.numbers.get(word, -1) for word in spellings]]
