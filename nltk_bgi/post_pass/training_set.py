"""What the factored post-pass trains on, and the grammar as it stands between two runs of EM."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.factored_em import FactoredRun, Lattices, size_of, split_table
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.stepwise_em import Arrays, RunState, Schedule
from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.lexicon.class_counts import Lexicon, Uses
from nltk_bgi.lexicon.spelling_regression import Speller
from nltk_bgi.post_pass.children import Children

# Choices on the way are made on at most so many, since each epoch parses them over every span.
HELDOUT_SENTENCES = 600
SAMPLE_TOKENS = 150_000  # More text gives the first pass and the trials no better choices.
EPOCH_BATCHES = 64  # A larger corpus takes several epochs for a pass, so that stages stay short.
_PSEUDO_COUNT = 3.0  # For each parent. More guards against overfitting, and blurs rare symbols.


def epochs_per_pass(bounds: Array, n_sentences: int) -> int:
    n_batches = int(np.searchsorted(bounds, n_sentences))
    return math.ceil(n_batches / EPOCH_BATCHES)


class RunSettings(NamedTuple):
    schedule: Schedule
    step_sizes: tuple[float, ...]  # As `FactoredRun` takes them.
    split_noise: float = 0.0  # The sigma of the log-normal noise that parts a symbol's copies.


@dataclass(frozen=True)
class TrainingSet:
    """The first training sentences, up to one of the batches' ``bounds``, with their ``spans``."""

    session: Session
    children: Children
    spans: Spans
    bounds: Array

    @property
    def n_sentences(self) -> int:
        return len(self.spans.sizes)

    @property
    def epochs_per_pass(self) -> int:
        return epochs_per_pass(self.bounds, self.n_sentences)

    @cached_property
    def train(self) -> Lattices:
        data = self.session.data
        lattice = self.children.lattice(self.spans, data.train.first(self.n_sentences))
        return Lattices(lattice, data.forms.train.first(self.n_sentences))

    @cached_property
    def _heldout(self) -> Lattices:
        """With no guides, so that entropies compare."""
        sentences = self.session.data.heldout.first(HELDOUT_SENTENCES)
        lattice = self.children.lattice(Spans.within_brackets(sentences), sentences)
        return Lattices(lattice, sentences)

    def run(
        self, stage: str, start: Arrays, settings: RunSettings, lexicon: Lexicon | None
    ) -> FactoredRun:
        return FactoredRun(
            stage,
            start,
            settings.schedule,
            seed=self.session.seed_for(f"order {stage}"),
            train=self.train,
            heldout=self._heldout,
            bounds=self.bounds[self.bounds <= self.n_sentences],
            step_sizes=settings.step_sizes,
            pseudo_count=_PSEUDO_COUNT,
            lexicon=lexicon,
            epochs_per_pass=self.epochs_per_pass,
        )


class FactoredGrammar(NamedTuple):
    """Before pruning. ``state`` has its parameters, as ``fitting.factored_em`` lays them out."""

    children: Children
    lexicon: Lexicon | None
    state: RunState

    @property
    def size(self) -> int:
        return size_of(self.state.params[0])

    @property
    def n_classes(self) -> int:
        return self.lexicon.classes if self.lexicon else 0

    @property
    def entropy(self) -> float:
        """On held-out sentences, in bits a token."""
        return self.state.entropy

    @property
    def uses(self) -> Uses:
        return Uses(*self.state.params[1:])

    def split(self, size: int, noise: float, generator: np.random.Generator) -> Arrays:
        """The parameters to start from, for a grammar of ``size`` latent symbols."""
        return [split_table(self.state, size, noise, generator), *self.state.params[1:]]

    def with_spelling_refitted(self, speller: Speller) -> "FactoredGrammar":
        """With each word's prior learnt anew, from the classes as they now are."""
        if self.lexicon is None:
            return self
        memberships = self.lexicon.memberships(self.uses)
        prior = speller.prior(speller.fit(memberships), memberships)
        return self._replace(lexicon=replace(self.lexicon, prior=prior))


def best_of(grammars: list[FactoredGrammar]) -> FactoredGrammar:
    return min(grammars, key=lambda grammar: grammar.entropy)
