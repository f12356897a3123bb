"""Runs of the factored post-pass: on which sentences and spans, and by which schedule."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.factored_em import FactoredRun, Lattices, size_of
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.stepwise_em import Arrays, RunState, Schedule
from nltk_bgi.kernels.chart.lattice import Spans
from nltk_bgi.lexicon.class_counts import Lexicon, Uses
from nltk_bgi.lexicon.spelling_regression import Speller
from nltk_bgi.post_pass.children import Children

HELDOUT_SENTENCES = 600  # Choices on the way are made on at most so many.
SAMPLE_TOKENS = 150_000  # More text gives the first pass and the trials no better choices.
EPOCH_BATCHES = 64  # A larger corpus is gone through in several epochs.
_PSEUDO = 3.0


class Pace(NamedTuple):
    schedule: Schedule
    steps: tuple[float, ...]  # As `FactoredRun` takes them.
    noise: float = 0.0  # That which parts the copies of a symbol that is split.


@dataclass(frozen=True)
class Course:
    """The spans are those of the first training sentences, up to one of the batches' bounds."""

    session: Session
    children: Children
    spans: Spans
    bounds: Array

    @cached_property
    def train(self) -> Lattices:
        data, count = self.session.data, len(self.spans.sizes)
        lattice = self.children.lattice(self.spans, data.train.first(count))
        return Lattices(lattice, data.forms.train.first(count))

    @cached_property
    def _heldout(self) -> Lattices:
        sentences = self.session.data.heldout.first(HELDOUT_SENTENCES)
        return Lattices(
            self.children.lattice(Spans.within_brackets(sentences), sentences), sentences
        )

    @property
    def parts(self) -> int:
        return -(-int(np.searchsorted(self.bounds, len(self.spans.sizes))) // EPOCH_BATCHES)

    def run(self, stage: str, start: Arrays, pace: Pace, lexicon: Lexicon | None) -> FactoredRun:
        return FactoredRun(
            stage,
            start,
            pace.schedule,
            self.session.seed_for(f"order {stage}"),
            self.train,
            self._heldout,
            self.bounds[self.bounds <= len(self.spans.sizes)],
            pace.steps,
            _PSEUDO,
            lexicon,
            self.parts,
        )


class FactoredGrammar(NamedTuple):
    children: Children
    lexicon: Lexicon | None
    fit: RunState

    @property
    def size(self) -> int:
        return size_of(self.fit.params[0])

    @property
    def classes(self) -> int:
        return self.lexicon.classes if self.lexicon else 0

    @property
    def uses(self) -> Uses:
        return Uses(*self.fit.params[1:])

    def respelt(self, speller: Speller) -> "FactoredGrammar":
        """With spelling learnt anew from the classes as they now are."""
        if self.lexicon is None:
            return self
        memberships = self.lexicon.memberships(self.uses)
        prior = speller.prior(speller.fit(memberships), memberships)
        return self._replace(lexicon=replace(self.lexicon, prior=prior))
