"""Unknown words grouped by their suffixes, which tell a grammar of their classes.

P(word | class) = P(<UNK> | class) P(group | class) P(word | group)
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.lexicon.spelling import Spelling
from nltk_bgi.ngrams.character_model import CharacterModel

_LONGEST_SUFFIX = 4  # The model of spelling sees no more of a word's end.
_LEAST_WORDS = 5  # A rarer suffix has too few examples to show its classes.
_MOST_SUFFIXES = 600  # Each one adds a rule to every symbol that gives `<UNK>`.
_MOST_EXAMPLES = 40  # Of a suffix. More would take longer, and be less like new words.
_PRIOR_WORDS = 1.0  # Each suffix also has so many examples of no particular class.
_LEAST_WEIGHT = 1e-9  # So that any class may have any suffix.


class SuffixGroups:
    """The common suffixes of known words, the empty one first. A word has the longest that fits."""

    def __init__(self, character_model: CharacterModel) -> None:
        self._words = character_model.known_words
        counts = Counter(
            word[-length:]
            for word in self._words
            for length in range(1, min(_LONGEST_SUFFIX, len(word)) + 1)
        )
        ranked = sorted(counts, key=lambda suffix: (-counts[suffix], len(suffix), suffix))
        common = [suffix for suffix in ranked[:_MOST_SUFFIXES] if counts[suffix] >= _LEAST_WORDS]
        self.suffixes = ["", *common]
        self._numbers = {suffix: number for number, suffix in enumerate(self.suffixes)}

        # A group has the words that end in its suffix, less those that end in a longer one.
        ends_in = character_model.suffix_probabilities(self.suffixes)
        one_shorter = np.array([self._numbers[suffix[1:]] for suffix in common], np.int64)
        ends_in_longer = np.bincount(one_shorter, ends_in[1:], len(ends_in))
        self.probabilities = ends_in - ends_in_longer  # [group], for a word of no particular class.

    def group_of(self, word: str) -> int:
        longest_first = (word[-length:] for length in range(_LONGEST_SUFFIX, 0, -1))
        return self._numbers[next((end for end in longest_first if end in self._numbers), "")]

    def _class_probabilities(self, spelling: Spelling) -> Array:
        """[group, class]: the mean over its rarest known words, which are most like new ones."""
        totals = np.tile(_PRIOR_WORDS * spelling.shares, (len(self.suffixes), 1))
        n_examples = Counter[int]()
        for word in reversed(self._words):  # A vocabulary has its commonest words first.
            group = self.group_of(word)
            if n_examples[group] < _MOST_EXAMPLES:
                totals[group] += spelling.class_probabilities(word)
                n_examples[group] += 1
        return totals / totals.sum(1, keepdims=True)

    def added_to(self, rules: Rules, names: list[str], unknown: int, spelling: Spelling) -> Rules:
        """The rules, with a further terminal for each group. ``unknown`` stays, as their sum."""
        n_groups, symbol_of = len(self.suffixes), {name: n for n, name in enumerate(names)}
        classes = [symbol_of[name] for name in spelling.classes]
        likelihoods = np.ones((rules.symbols, n_groups))
        likelihoods[classes] = self._class_probabilities(spelling).T + _LEAST_WEIGHT

        # Bayes' rule shares out each rule `A -> <UNK>` among the groups.
        to_unknown = rules.take(rules.first == ~unknown)
        joint = likelihoods[to_unknown.lhs] * self.probabilities  # [rule, group]
        probs = to_unknown.prob[:, None] * joint / joint.sum(1, keepdims=True)
        terminals = np.tile(rules.terminals + np.arange(n_groups), len(to_unknown))
        wider = replace(rules, terminals=rules.terminals + n_groups)
        return wider.extended(to_unknown.lhs.repeat(n_groups), ~terminals[:, None], probs.ravel())


def stands_alone(rules: Rules, terminal: int) -> bool:
    """Whether it is all the right-hand side of each rule that gives it."""
    rule_length_at = rules.lengths.repeat(rules.lengths)  # For each place in `rules.rhs`.
    return bool((rule_length_at[rules.rhs == ~terminal] == 1).all())
