"""Drawing random sentences from a grammar, by ancestral sampling of leftmost derivations."""

from bisect import bisect
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

import numpy as np

from nltk_bgi._errors import InputError, whole_number
from nltk_bgi.kernels.rules import Rules

_MOST_STEPS = 2_000_000  # A critical grammar's derivations end, but may be of any length.

RandomState = int | np.random.Generator | np.random.RandomState | None


def seed_of(random_state: RandomState) -> int:
    """A seed from what scikit-learn takes for one. None is a fresh one each time."""
    if random_state is None:
        return int(np.random.default_rng().integers(2**32))
    if isinstance(random_state, np.random.Generator | np.random.RandomState):
        return int.from_bytes(random_state.bytes(4), "little")
    return whole_number("random_state (--seed)", random_state, 0)


class Sampler:
    def __init__(self, rules: Rules, seed: int) -> None:
        self._reversed_rhs: list[list[tuple[int, ...]]] = [[] for _ in range(rules.symbols)]
        weights: list[list[float]] = [[] for _ in range(rules.symbols)]
        for lhs, rhs, prob in rules:
            self._reversed_rhs[lhs].append(rhs[::-1])
            weights[lhs].append(prob)
        self._cumulative = [list(accumulate(probabilities)) for probabilities in weights]
        self._uniform = _uniform_numbers(np.random.default_rng(seed))

    def draw(self, symbol: int = 0, most_steps: int = _MOST_STEPS) -> list[int]:
        """The terminals of one random derivation from ``symbol``."""
        tokens, pending = [], [symbol]
        for _ in range(most_steps):
            symbol = pending.pop()
            if symbol < 0:
                tokens.append(~symbol)
            else:
                cumulative = self._cumulative[symbol]
                rule = bisect(cumulative, next(self._uniform) * cumulative[-1])
                pending += self._reversed_rhs[symbol][rule]  # The leftmost child is on top.
            if not pending:
                return tokens
        raise InputError(
            f"a derivation did not end in {most_steps} steps; lower the probability of the "
            "grammar's recursive rules"
        )


def _uniform_numbers(generator: Any) -> Iterator[float]:
    """In batches, since NumPy is slow to give one number at a time."""
    while True:
        yield from generator.random(1024).tolist()
