"""Where each word stands: its classes, and the symbols whose rules name it directly."""

from collections import defaultdict

import numpy as np

from nltk_bgi.display.symbols import Survey
from nltk_bgi.grammar.rules.table import MOST_USES

_LEAST_SHARE = 0.05


def word_shares(survey: Survey) -> dict[int, list[tuple[int, float]]]:
    """For each terminal, the symbols that hold it and their shares of its uses, largest first.

    Of symbols that give only words, it counts those that phrases use, and not their helpers.
    """
    rules, is_lexical = survey.rules, survey.lexical.is_lexical
    parents = np.repeat(rules.lhs, rules.lengths)
    amounts = np.minimum(survey.uses, MOST_USES)[parents] * np.repeat(rules.prob, rules.lengths)
    in_phrase = ~is_lexical[parents]
    direct, below = in_phrase & (rules.rhs < 0), in_phrase & (rules.rhs >= 0)
    uses = (
        np.bincount(rules.rhs[below], amounts[below], rules.symbols) + np.eye(1, rules.symbols)[0]
    )
    classes = np.flatnonzero(is_lexical & (uses > 0)).tolist()
    totals = np.bincount(~rules.rhs[direct], amounts[direct], rules.terminals).astype(float)
    for symbol in classes:
        totals += uses[symbol] * survey.lexical.words_of(symbol)
    found: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for symbol, word, amount in zip(
        parents[direct], ~rules.rhs[direct], amounts[direct], strict=True
    ):
        found[int(word)][int(symbol)] += amount / max(totals[word], 1e-300)
    best = np.zeros(rules.terminals)
    for symbol in classes:
        shares = uses[symbol] * survey.lexical.words_of(symbol) / np.maximum(totals, 1e-300)
        for word in np.flatnonzero(shares > np.minimum(best, _LEAST_SHARE)).tolist():
            found[word][symbol] = shares[word]
        best = np.maximum(best, shares)
    ranked = {word: sorted(own.items(), key=lambda pair: -pair[1]) for word, own in found.items()}
    return {
        word: [pair for pair in own if pair[1] >= min(_LEAST_SHARE, own[0][1])]
        for word, own in ranked.items()
    }
