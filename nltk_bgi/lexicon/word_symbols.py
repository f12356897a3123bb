"""The symbols that stand for single words, and the words that they give."""

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.kernels.rules import Rules, with_ancestors

_LONGEST_CHAIN = 100


class Lexical:
    """A class may reach its words through helpers, so chains of unary rules are summed."""

    def __init__(self, rules: Rules) -> None:
        links = rules.child_matrix(np.ones(len(rules.rhs)))
        self.is_lexical = ~with_ancestors(links, rules.totals(rules.lengths > 1) > 0)
        own = rules.take(self.is_lexical[rules.lhs])
        words = own.take(own.first < 0)
        entries = words.prob, (words.lhs, ~words.first)
        self._words = sparse.csc_array(entries, shape=(rules.symbols, rules.terminals))
        self._below = own.child_matrix()

    @staticmethod
    def _closed(links: sparse.sparray, level: Array) -> Array:
        total = np.zeros_like(level)
        for _ in range(_LONGEST_CHAIN):
            total += level
            if not (level := links @ level).any():
                break
        return total

    def symbols_of(self, terminal: int) -> Array:
        """[symbol]: its chance of giving the terminal; zero if it can give a phrase."""
        return self._closed(self._below, self._words[:, [terminal]].toarray().ravel())

    def words_of(self, symbol: int) -> Array:
        """[terminal]: the symbol's chance of giving it."""
        own = np.eye(1, self._below.shape[0], symbol)[0]
        return self._closed(self._below.T, own) @ self._words
