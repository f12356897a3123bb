"""The symbols that stand for single words, and the words that they give."""

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.kernels.rules import Rules, with_ancestors

_LONGEST_CHAIN = 100  # Only a cycle of unary rules is likely to need this bound.


def _summed_over_chains(links: sparse.sparray, start: Array) -> Array:
    """``start + links @ start + links @ links @ start + ...``"""
    total, term = np.zeros_like(start), start
    for _ in range(_LONGEST_CHAIN):
        total += term
        term = links @ term
        if not term.any():
            break
    return total


class Lexical:
    """A grammar's *lexical* symbols: those that give only single words, as preterminals do.

    A class may reach its words through helpers, so chains of unary rules are summed.
    """

    def __init__(self, rules: Rules) -> None:
        links = rules.child_matrix(np.ones(len(rules.rhs)))
        has_longer_rule = rules.totals(rules.lengths > 1) > 0
        self.is_lexical = ~with_ancestors(links, has_longer_rule)  # [symbol]
        unary = rules.take(self.is_lexical[rules.lhs])
        to_words = unary.take(unary.first < 0)
        self._word_probs = sparse.csc_array(
            (to_words.prob, (to_words.lhs, ~to_words.first)), shape=(rules.symbols, rules.terminals)
        )
        self._child_probs = unary.child_matrix()  # [symbol, child]

    def symbols_of(self, terminal: int) -> Array:
        """[symbol]: P(terminal | symbol); zero for a symbol that can give a phrase."""
        directly = self._word_probs[:, [terminal]].toarray().ravel()
        return _summed_over_chains(self._child_probs, directly)

    def words_of(self, symbol: int) -> Array:
        """[terminal]: P(terminal | symbol)."""
        one_hot = np.eye(1, self._child_probs.shape[0], symbol)[0]
        return _summed_over_chains(self._child_probs.T, one_hot) @ self._word_probs
