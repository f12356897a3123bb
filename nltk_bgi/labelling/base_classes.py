"""The classes that a grammar gives to words, as a prior for the classes of another."""

from collections.abc import Sequence

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.table import CLASS, MOST_USES
from nltk_bgi.kernels.yields import expected_uses
from nltk_bgi.lexicon.word_symbols import Lexical


def shares(weights: Array) -> Array:
    return weights / np.maximum(weights.sum(1, keepdims=True), 1e-30)


def base_classes(given: Compiled, spellings: Sequence[str]) -> Array:
    """[form, class of the given grammar]: shares, or none for a word that it lacks."""
    table, lexical = given.table, Lexical(given.table.rules)
    symbols = np.flatnonzero((np.array(table.kinds) == CLASS) & lexical.is_lexical)
    fine, uses = (
        np.zeros((len(table.tokens) + 1, len(symbols)), np.float32),
        expected_uses(table.rules),
    )
    for column, symbol in enumerate(symbols.tolist()):
        fine[:-1, column] = lexical.words_of(symbol) * min(uses[symbol], MOST_USES)
    return shares(fine)[[given.vocabulary.numbers.get(word, -1) for word in spellings]]
