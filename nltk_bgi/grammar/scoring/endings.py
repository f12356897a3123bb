"""Unknown words sorted by their endings, which tell a grammar of their classes.

P(word | class) = P(<UNK> | class) P(ending | class) P(word | ending)
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.scoring.character_model import CharacterModel
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.lexicon.spelling import Spelling

_LONGEST, _LEAST_WORDS, _MOST_ENDINGS = 4, 5, 600
_MOST_EXAMPLES = 40  # Of an ending, for its classes.
_USUAL_WORDS = 1.0  # Each ending counts so many words of no particular class.
_LEAST = 1e-9  # So that any class may have any ending.


class Endings:
    """The common endings of known words, the empty one first. A word has the longest that fits."""

    def __init__(self, letters: CharacterModel) -> None:
        self._words = words = letters.known
        counts = Counter(w[-size:] for w in words for size in range(1, min(_LONGEST, len(w)) + 1))
        ranked = sorted(counts, key=lambda ending: (-counts[ending], len(ending), ending))
        self.listed = ["", *(own for own in ranked[:_MOST_ENDINGS] if counts[own] >= _LEAST_WORDS)]
        self._numbers = {ending: number for number, ending in enumerate(self.listed)}
        whole = letters.ending_chances(self.listed)
        shorter = np.array([self._numbers[ending[1:]] for ending in self.listed[1:]], np.int64)
        # Of an unknown word's having each, in no particular class.
        self.chances = whole - np.bincount(shorter, whole[1:], len(whole))

    def of(self, word: str) -> int:
        endings = (word[-size:] for size in range(_LONGEST, 0, -1))
        return next((self._numbers[own] for own in endings if own in self._numbers), 0)

    def _classes(self, spelling: Spelling) -> Array:
        """[ending, class]: the mean chances of its rarest words, which are the likest new ones."""
        totals = np.tile(_USUAL_WORDS * spelling.shares, (len(self.listed), 1))
        examples = Counter[int]()
        for word in reversed(self._words):
            if examples[ending := self.of(word)] < _MOST_EXAMPLES:
                totals[ending] += spelling.chances(word)
                examples[ending] += 1
        return totals / totals.sum(1, keepdims=True)

    def added_to(self, rules: Rules, names: list[str], unknown: int, spelling: Spelling) -> Rules:
        """With a further terminal for each ending. ``unknown`` stays, as their sum."""
        numbers = {name: number for number, name in enumerate(names)}
        weights = np.ones((rules.symbols, len(self.listed)))
        weights[[numbers[name] for name in spelling.classes]] = self._classes(spelling).T + _LEAST
        own = rules.take(rules.first == ~unknown)
        joint = weights[own.lhs] * self.chances
        prob = own.prob[:, None] * joint / joint.sum(1, keepdims=True)
        terminals = np.tile(rules.terminals + np.arange(len(self.listed)), len(own))
        wider = replace(rules, terminals=rules.terminals + len(self.listed))
        return wider.extended(own.lhs.repeat(len(self.listed)), ~terminals[:, None], prob.ravel())


def stands_alone(rules: Rules, terminal: int) -> bool:
    """Whether it is all the right-hand side of each rule that gives it."""
    return bool((rules.lengths.repeat(rules.lengths)[rules.rhs == ~terminal] == 1).all())
