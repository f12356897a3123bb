"""Where each word stands: its classes, and the symbols whose rules name it directly."""

from collections import defaultdict

import numpy as np

from nltk_bgi.display.symbols import Survey
from nltk_bgi.grammar.rules.table import MOST_USES

_LEAST_SHARE = 0.05  # Smoothing gives a word a sliver of many classes, which says nothing of it.
_TINY = 1e-300  # In place of a total of zero.

Shares = list[tuple[int, float]]  # Symbols, each with its share of one word's uses.


def _largest(share_by_symbol: dict[int, float]) -> Shares:
    """The largest first, and at least that one."""
    ranked = sorted(share_by_symbol.items(), key=lambda pair: -pair[1])
    least = min(_LEAST_SHARE, ranked[0][1])
    return [(symbol, share) for symbol, share in ranked if share >= least]


def word_shares(survey: Survey) -> dict[int, Shares]:
    """For each terminal, the symbols that hold it and their shares of its uses, largest first.

    Of symbols that give only words, it counts those that phrases use, and not their helpers.
    """
    rules, is_lexical = survey.rules, survey.lexical.is_lexical
    # For each child of each rule: its parent, and its expected count in a sentence.
    parents = np.repeat(rules.lhs, rules.lengths)
    counts = np.minimum(survey.uses, MOST_USES)[parents] * np.repeat(rules.prob, rules.lengths)
    in_phrase = ~is_lexical[parents]
    is_word, is_symbol = in_phrase & (rules.rhs < 0), in_phrase & (rules.rhs >= 0)
    words = ~rules.rhs[is_word]

    uses = np.bincount(rules.rhs[is_symbol], counts[is_symbol], rules.symbols).astype(float)
    uses[0] += 1  # Each sentence uses the start symbol.
    classes = np.flatnonzero(is_lexical & (uses > 0)).tolist()
    word_totals = np.bincount(words, counts[is_word], rules.terminals).astype(float)
    for symbol in classes:
        word_totals += uses[symbol] * survey.lexical.words_of(symbol)
    word_totals = np.maximum(word_totals, _TINY)

    holders: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for symbol, word, count in zip(parents[is_word], words, counts[is_word], strict=True):
        holders[int(word)][int(symbol)] += count / word_totals[word]
    best_shares = np.zeros(rules.terminals)
    for symbol in classes:
        shares = uses[symbol] * survey.lexical.words_of(symbol) / word_totals
        for word in np.flatnonzero(shares > np.minimum(best_shares, _LEAST_SHARE)).tolist():
            holders[word][symbol] = shares[word]
        best_shares = np.maximum(best_shares, shares)
    return {word: _largest(share_by_symbol) for word, share_by_symbol in holders.items()}
