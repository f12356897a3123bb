"""Word classes while they are trained.

A batch's words get their classes from their spelling and from the other batches alone, so a rare
word cannot pull a class towards the one place where it stood.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.lattice import Entries
from nltk_bgi.kernels.rules import offsets

_SPELLING_COUNT = 1.5  # How many occurrences a word's spelling is worth.
_LEAST_SHARE = 0.002  # Of a word, for a class to be tried.
_LEAST_USE = 0.003
_UNSEEN_COUNT = 0.2  # What a terminal counts for beyond its own discounted count.


class Uses(NamedTuple):
    """Batch ``b`` used the cells ``ptr[b]:ptr[b + 1]`` of a flat table [form, class]."""

    ptr: Array
    cell: Array
    amount: Array

    @classmethod
    def of(cls, batches: list[tuple[Array, Array]]) -> "Uses":
        cells, amounts = zip(*batches, strict=True)
        return cls(offsets([*map(len, cells)]), np.concatenate(cells), np.concatenate(amounts))


def entries_of(weights: Array, totals: Array, first_child: int) -> Entries:
    """Each row's likelier classes, from its weights [row, class] and the classes' totals."""
    row, own = np.nonzero(weights >= _LEAST_SHARE * weights.max(1, keepdims=True))
    return Entries.of(row, first_child + own, weights[row, own] / totals[own], len(weights))


@dataclass(frozen=True)
class Lexicon:
    prior: Array  # [form, class]: by spelling.
    counts: Array  # [form]: in training.
    terminals: int  # The later forms are all `<UNK>`.
    unknown: int

    @property
    def classes(self) -> int:
        return self.prior.shape[1]

    def tally(self, uses: Uses) -> Array:
        """[form, class]"""
        flat = np.bincount(uses.cell, uses.amount, self.prior.size).astype(np.float32)
        return flat.reshape(self.prior.shape)

    def entries(self, uses: Uses, first_child: int) -> Entries:
        """For each form."""
        own = self.tally(uses)
        return entries_of(own + _SPELLING_COUNT * self.prior, own.sum(0) + 1, first_child)

    def memberships(self, uses: Uses) -> Array:
        """[form, class]: the shares of each form's uses, or if it has none its prior."""
        shares = self.tally(uses) + 0.01 * self.prior
        return shares / shares.sum(1, keepdims=True)

    def masses(self, uses: Uses) -> Array:
        """[terminal, class]: in proportion to the chance that a class gives a terminal.

        Each word gives up Ney's discount. A class takes ``<UNK>`` as often as it took a word that
        was seen once, which is Good and Turing's estimate.
        """
        own, counts = self.tally(uses), self.counts
        once, twice = np.count_nonzero(counts == 1), np.count_nonzero(counts == 2)
        discount, used = once / (once + 2 * twice + 1), own.sum(1)
        new = own[counts == 1].sum(0) + 1e-3
        kept = used * (1 - discount / np.maximum(counts, 1)) + _UNSEEN_COUNT * (used < 0.5)
        kept[self.terminals :] *= counts[self.terminals :] > 0
        own += _SPELLING_COUNT * self.prior
        own *= (kept / (used + _SPELLING_COUNT))[:, None]
        own[self.unknown] += new + own[self.terminals :].sum(0)
        return own[: self.terminals]


class Ledger:
    """The classes' counts during an epoch. ``own`` is always the sum of the batches' uses."""

    def __init__(self, lexicon: Lexicon, uses: Uses, first_child: int) -> None:
        self._lexicon, self._first_child, self._own = lexicon, first_child, lexicon.tally(uses)
        self._totals = self._own.sum(0, dtype=float) + 1
        bounds = uses.ptr[1:-1]
        self._batches = [
            *zip(np.split(uses.cell, bounds), np.split(uses.amount, bounds), strict=True)
        ]

    def _add(self, batch: int, sign: int) -> None:
        cells, amounts = self._batches[batch]
        self._own.ravel()[cells] += sign * amounts
        self._totals += sign * np.bincount(cells % len(self._totals), amounts, len(self._totals))

    def take_out(self, batch: int, forms: Array) -> Entries:
        """The entries of the batch's distinct forms, with the batch itself left out."""
        totals = self._totals.copy()
        self._add(batch, -1)
        weights = np.maximum(self._own[forms], 0) + _SPELLING_COUNT * self._lexicon.prior[forms]
        return entries_of(weights, totals, self._first_child)

    def put_back(self, batch: int, forms: Array, entries: Entries, amounts: Array) -> None:
        cells = forms[entries.owner] * len(self._totals) + entries.child - self._first_child
        used = amounts > _LEAST_USE
        self._batches[batch] = cells[used], amounts[used].astype(np.float32)
        self._add(batch, 1)

    @property
    def uses(self) -> Uses:
        return Uses.of(self._batches)
