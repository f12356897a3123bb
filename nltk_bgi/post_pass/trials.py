"""Model selection by small grammars, which settle what the large one is built on.

Held-out entropy says whether first-pass phrases help, how many word classes to have, and whether
the guides stay. The small grammars' posteriors then prune the spans, as in coarse-to-fine parsing
(Charniak and Johnson 2005).
"""

import math
from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

import numpy as np

from nltk_bgi.fitting.factored_em import (
    EVEN,
    Branching,
    FactoredRun,
    leaning,
    random_table,
    span_posteriors,
)
from nltk_bgi.fitting.runner import Runner
from nltk_bgi.fitting.stepwise_em import Arrays, Schedule
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.guides.ensemble import likely
from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.lexicon.class_counts import Lexicon
from nltk_bgi.lexicon.clustering import WordClasses
from nltk_bgi.post_pass.base_grammar import no_phrases
from nltk_bgi.post_pass.children import Children
from nltk_bgi.post_pass.stage_plan import Plan
from nltk_bgi.post_pass.training_set import (
    EPOCH_BATCHES,
    SAMPLE_TOKENS,
    FactoredGrammar,
    RunSettings,
    TrainingSet,
    best_of,
)

# Shares of held-out entropy.
LEAST_GAIN = 0.002  # What phrases or a doubling must save, since both make the grammar larger.
_EVEN_HANDICAP = 0.007  # Unguided, a leaning start gives trees nearer a linguist's.
_MOST_GUIDES_COST = 0.02  # Guides may cost this much for their better trees, and no more.

_LEAST_POSTERIOR = 0.01  # For a span to stay. A higher bar is quicker, and loses more phrases.

# With classes, large steps soon overfit. Without, they find a better optimum.
_BRIEF = RunSettings(Schedule(stepwise=2, averaged=1, tolerance=-math.inf), (0.5, 0.5, 0.2), 0.7)
_THOROUGH = RunSettings(Schedule(stepwise=4, averaged=5, tolerance=2e-4), (0.7, 0.2), 2.5)


class _Trial(NamedTuple):
    """One small grammar to train from a random start."""

    training_set: TrainingSet
    n_classes: int
    branching: Branching


@dataclass(frozen=True)
class Trials:
    runner: Runner
    plan: Plan
    phrases: Table  # The first pass's.
    word_classes: WordClasses

    @property
    def settings(self) -> RunSettings:
        return _BRIEF if self.plan.has_classes else _THOROUGH

    @property
    def _size(self) -> int:
        return self.plan.sizes[0]

    @property
    def _leaning(self) -> Branching:
        return leaning(self.plan.options.side.right)

    def sample(self, spans: Spans) -> Spans:
        """Those of the sentences that trials are made on: the first few batches."""
        plan = self.plan
        tokens_before = plan.data.train.ptr[plan.bounds]
        enough_batches = int(np.searchsorted(tokens_before, SAMPLE_TOKENS))
        n_batches = min(enough_batches, EPOCH_BATCHES, len(plan.bounds) - 1)
        return spans.take(np.arange(min(plan.bounds[n_batches], plan.n_sentences)))

    def training_set(self, children: Children, spans: Spans) -> TrainingSet:
        return TrainingSet(self.runner.session, children, spans, self.plan.bounds)

    def guided(self, spans: Spans, restarts: int) -> list[FactoredGrammar]:
        """Every start with the better choice of phrases, and one for each other class count."""
        label, starts = f"n={self._size} guided", [self._leaning, EVEN] * restarts
        ranked = self._ranked(label, spans, starts, even_handicap=0.0)
        chosen = ranked[0][0].training_set
        grammars = [grammar for trial, grammar in ranked if trial.training_set is chosen]
        return grammars + self._other_class_counts(label, chosen, starts)

    def unguided(self, spans: Spans, restarts: int) -> list[FactoredGrammar]:
        """A grammar for each class count, from the best kind of start and choice of phrases."""
        label = f"n={self._size}"
        starts = [self._leaning] * restarts + [EVEN] * math.ceil(restarts / 3)
        best, grammar = self._ranked(label, spans, starts, _EVEN_HANDICAP)[0]
        return [grammar, *self._other_class_counts(label, best.training_set, [best.branching])]

    def doubled(
        self, small: list[FactoredGrammar], spans: Spans, guided: bool
    ) -> list[FactoredGrammar]:
        """Each grammar, split to the plan's second size and trained on; none if it has one size."""
        if len(self.plan.sizes) == 1:
            return []
        size, settings = self.plan.sizes[1], self.settings
        label = f"n={size} guided" if guided else f"n={size}"
        training_set = self.training_set(small[0].children, spans)
        grammars = [grammar.with_spelling_refitted(self.word_classes.speller) for grammar in small]
        runs = []
        for number, grammar in enumerate(grammars, 1):
            stage = f"{label}, start {number}"
            start = grammar.split(size, settings.split_noise, self.runner.session.generator(stage))
            runs.append(training_set.run(stage, start, settings, grammar.lexicon))
        states = self.runner.fit_all(label, runs)
        return [old._replace(state=state) for old, state in zip(grammars, states, strict=True)]

    def guides_cost_too_much(
        self, small: list[FactoredGrammar], doubled: list[FactoredGrammar], every_span: Spans
    ) -> bool:
        """Whether a grammar without guides predicts much better than the guided ones.

        A small vocabulary may come from a small grammar, which likelihood finds by itself. Then
        the guides stay only if one more doubling, as good as the last, would put them ahead. If
        the last gained nothing, one unlucky start must not decide that.
        """
        guided, label = best_of(small), f"n={self._size} unguided"
        training_set = self.training_set(guided.children, every_span)
        trial = _Trial(training_set, guided.n_classes, self._leaning)
        unguided_entropy = self._fit(label, [trial])[0].entropy
        if self.plan.has_classes or not doubled:
            return unguided_entropy < guided.entropy * (1 - _MOST_GUIDES_COST)
        doubled_entropy = best_of(doubled).entropy
        if_doubled_again = 2 * doubled_entropy - guided.entropy
        to_beat = if_doubled_again / (1 - LEAST_GAIN)
        gained_nothing = doubled_entropy > guided.entropy * (1 - LEAST_GAIN)
        if unguided_entropy >= to_beat and gained_nothing:
            unguided_entropy = best_of(self._fit(f"{label} again", [trial] * 2)).entropy
        return unguided_entropy < to_beat

    def narrowed(self, grammars: list[FactoredGrammar], spans: Spans) -> Spans:
        """Without the spans that these grammars, on average, have little use for."""
        session = self.runner.session
        train = self.training_set(grammars[0].children, spans).train
        total = np.zeros(len(spans.start), np.float32)
        for grammar in session.bar("narrowing", "grammars", grammars):
            total += span_posteriors(session.workers, grammar.state.params, grammar.lexicon, train)
        return spans.only(likely(spans, total / len(grammars), _LEAST_POSTERIOR))

    def _ranked(
        self, label: str, spans: Spans, starts: list[Branching], even_handicap: float
    ) -> list[tuple[_Trial, FactoredGrammar]]:
        """Each start, with the first pass's phrases and without; the best first."""
        plan, trials = self.plan, []
        without = no_phrases(plan.data.vocabulary.tokens)
        for phrases in [self.phrases, without] if self.phrases.names else [without]:
            training_set = self.training_set(Children(plan.data, phrases, plan.has_classes), spans)
            trials += [_Trial(training_set, plan.class_counts[0], start) for start in starts]

        def cost(outcome: tuple[_Trial, FactoredGrammar]) -> float:
            trial, grammar = outcome
            for_phrases = LEAST_GAIN if grammar.children.has_phrases else 0
            for_start = even_handicap if trial.branching == EVEN else 0
            return grammar.entropy * (1 + for_phrases + for_start)

        return sorted(zip(trials, self._fit(label, trials), strict=True), key=cost)

    def _other_class_counts(
        self, label: str, training_set: TrainingSet, starts: list[Branching]
    ) -> list[FactoredGrammar]:
        others = zip(self.plan.class_counts[1:], cycle(starts))
        trials = [_Trial(training_set, n_classes, start) for n_classes, start in others]
        return self._fit(label, trials) if trials else []

    def _fit(self, label: str, trials: list[_Trial]) -> list[FactoredGrammar]:
        runs = [self._run(label, number, trial) for number, trial in enumerate(trials, 1)]
        states = self.runner.fit_all(label, runs)
        return [
            FactoredGrammar(trial.training_set.children, run.lexicon, state)
            for trial, run, state in zip(trials, runs, states, strict=True)
        ]

    def _run(self, label: str, number: int, trial: _Trial) -> FactoredRun:
        """From a random table, and from the classes that clustering finds."""
        training_set, n_classes, branching = trial
        data, children = self.plan.data, training_set.children
        stage = f"{label} {'with' if children.has_phrases else 'without'} phrases, "
        stage += f"{n_classes} classes, start {number}" if n_classes else f"start {number}"
        generator = self.runner.session.generator(stage)
        start: Arrays = [
            random_table(self._size, children.n_fixed + n_classes, branching, generator)
        ]
        lexicon = None
        if n_classes:
            class_of_form, prior = self.word_classes.of(n_classes)
            lexicon = Lexicon(
                prior, data.form_counts, len(data.vocabulary), data.vocabulary.unknown
            )
            start += children.first_uses(class_of_form, n_classes, self.plan.bounds)
        return training_set.run(stage, start, self.settings, lexicon)
