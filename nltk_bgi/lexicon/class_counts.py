"""Word classes while they are trained, with leave-one-out counts.

A batch's words get their classes from their spelling and from the other batches alone, so a rare
word cannot pull a class towards the one place where it stood.

A *form* is a word as it was written: a terminal, or else one of the words that are read as
``<UNK>``, which are numbered after the terminals.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.lattice import Entries
from nltk_bgi.kernels.rules import offsets

# How many occurrences a word's spelling is worth: it leads for a word seen once, and soon yields.
_SPELLING_COUNT = 1.5
# A class under this share of a word's best one is not tried, and a use under this count is not
# kept. Lower bars would make the charts and the counts larger.
_LEAST_SHARE, _LEAST_USE = 0.002, 0.003
_UNSEEN_COUNT = 0.2  # For a terminal that training never used, so that it stays possible.
_LEAST_UNKNOWN_COUNT = 1e-3  # So that any class may give `<UNK>`.
_TIE_BREAKING_COUNT = 0.01  # So little that the prior decides only for a form with no uses.


class Uses(NamedTuple):
    """The expected counts of forms in classes, batch by batch, as sparse rows."""

    ptr: Array  # Batch `b` has the places `ptr[b]:ptr[b + 1]` of the next two.
    cell: Array  # A place in the flattened table [form, class].
    amount: Array

    @classmethod
    def of(cls, batches: list[tuple[Array, Array]]) -> "Uses":
        """From each batch's cells and amounts."""
        cells, amounts = zip(*batches, strict=True)
        return cls(offsets([*map(len, cells)]), np.concatenate(cells), np.concatenate(amounts))


def entries_of(weights: Array, totals: Array, first_child: int) -> Entries:
    """Each word's likelier classes as chart entries, with P(word | class).

    ``weights`` is [word, class] and ``totals`` [class]. Class 0 is the core's ``first_child``.
    """
    words, classes = np.nonzero(weights >= _LEAST_SHARE * weights.max(1, keepdims=True))
    probs = weights[words, classes] / totals[classes]
    return Entries.of(words, first_child + classes, probs, len(weights))


@dataclass(frozen=True)
class Lexicon:
    """What stays fixed while the ``Uses`` are trained."""

    prior: Array  # [form, class]: P(class | the form's spelling).
    counts: Array  # [form]: its occurrences in training.
    terminals: int  # The later forms are all `<UNK>`.
    unknown: int

    @property
    def classes(self) -> int:
        return self.prior.shape[1]

    def class_counts(self, uses: Uses) -> Array:
        """[form, class]: the uses of all the batches."""
        flat = np.bincount(uses.cell, uses.amount, self.prior.size).astype(np.float32)
        return flat.reshape(self.prior.shape)

    def entries(self, uses: Uses, first_child: int) -> Entries:
        """For each form, with no batch left out."""
        counts = self.class_counts(uses)
        return entries_of(counts + _SPELLING_COUNT * self.prior, counts.sum(0) + 1, first_child)

    def memberships(self, uses: Uses) -> Array:
        """[form, class]: the shares of each form's uses, or if it has none its prior."""
        shares = self.class_counts(uses) + _TIE_BREAKING_COUNT * self.prior
        return shares / shares.sum(1, keepdims=True)

    def masses(self, uses: Uses) -> Array:
        """[terminal, class]: in proportion to P(terminal | class).

        Each word gives up an absolute discount (Ney, Essen and Kneser 1994). A class takes
        ``<UNK>`` as often as it took a word that was seen once, the Good-Turing estimate.
        """
        class_counts, occurrences = self.class_counts(uses), self.counts
        once, twice = np.count_nonzero(occurrences == 1), np.count_nonzero(occurrences == 2)
        discount = once / (once + 2 * twice + 1)
        new_word_mass = class_counts[occurrences == 1].sum(0) + _LEAST_UNKNOWN_COUNT  # [class]

        n_uses = class_counts.sum(1)  # [form]
        is_unused = n_uses < 0.5
        form_mass = n_uses * (1 - discount / np.maximum(occurrences, 1)) + _UNSEEN_COUNT * is_unused
        form_mass[self.terminals :] *= occurrences[self.terminals :] > 0  # Not the held-out ones.

        # A form's mass is shared among the classes by its uses and its spelling.
        masses = class_counts
        masses += _SPELLING_COUNT * self.prior
        masses *= (form_mass / (n_uses + _SPELLING_COUNT))[:, None]
        masses[self.unknown] += new_word_mass + masses[self.terminals :].sum(0)
        return masses[: self.terminals]


class LeaveOneOutCounts:
    """The classes' counts during an epoch, from which one batch at a time is taken out.

    Invariant: ``_counts`` [form, class] is the sum of the uses of the batches that are in, and
    ``_totals`` [class] is its sum over the forms, plus one.
    """

    def __init__(self, lexicon: Lexicon, uses: Uses, first_child: int) -> None:
        self._lexicon, self._first_child = lexicon, first_child
        self._counts = lexicon.class_counts(uses)
        self._totals = self._counts.sum(0, dtype=float) + 1
        cells, amounts = np.split(uses.cell, uses.ptr[1:-1]), np.split(uses.amount, uses.ptr[1:-1])
        self._batches = list(zip(cells, amounts, strict=True))

    def _add(self, batch: int, sign: int) -> None:
        (cells, amounts), n_classes = self._batches[batch], self._lexicon.classes
        self._counts.ravel()[cells] += sign * amounts
        self._totals += sign * np.bincount(cells % n_classes, amounts, n_classes)

    def take_out(self, batch: int, forms: Array) -> Entries:
        """The entries of the batch's distinct forms, with the batch itself left out."""
        totals = self._totals.copy()
        self._add(batch, -1)
        other_uses = np.maximum(self._counts[forms], 0)  # Rounding can leave less than none.
        weights = other_uses + _SPELLING_COUNT * self._lexicon.prior[forms]
        return entries_of(weights, totals, self._first_child)

    def put_back(self, batch: int, forms: Array, entries: Entries, amounts: Array) -> None:
        """With new ``amounts`` [entry] for the entries that ``take_out`` gave."""
        cells = forms[entries.owner] * self._lexicon.classes + entries.child - self._first_child
        is_used = amounts > _LEAST_USE
        self._batches[batch] = cells[is_used], amounts[is_used].astype(np.float32)
        self._add(batch, 1)

    @property
    def uses(self) -> Uses:
        return Uses.of(self._batches)
