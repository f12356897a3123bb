"""Small grammars that settle what the large one is built on: phrases, classes, guides and spans."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.factored_em import EVEN, leaning, random_table, span_posteriors, split_table
from nltk_bgi.fitting.runner import Runner
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.stepwise_em import Run, Schedule
from nltk_bgi.grammar.table import Table
from nltk_bgi.guides.ensemble import likely
from nltk_bgi.kernels.chart.lattice import Spans
from nltk_bgi.lexicon.class_counts import Lexicon
from nltk_bgi.lexicon.clustering import WordClasses
from nltk_bgi.post_pass.base_grammar import no_phrases
from nltk_bgi.post_pass.children import Children
from nltk_bgi.post_pass.training_set import (
    EPOCH_BATCHES,
    SAMPLE_TOKENS,
    Course,
    FactoredGrammar,
    Pace,
)

WORTH_MORE = 0.002  # The share of held-out entropy that phrases or a doubling must save.
# With classes, bold steps soon overfit. Without, they find a better optimum.
BRIEF = Pace(Schedule(stepwise=2, averaged=1, tolerance=-math.inf), (0.5, 0.5, 0.2), 0.7)
THOROUGH = Pace(Schedule(stepwise=4, averaged=5, tolerance=2e-4), (0.7, 0.2), 2.5)

_WORTH_EVEN = 0.007  # Unguided, leaning right gives trees nearer an English linguist's.
_DEAR = 0.02  # Guides that cost this share of held-out entropy drop out.
_NARROWED = 0.01

Start = tuple[float, float, float]


def entropy(trained: FactoredGrammar) -> float:
    return trained.fit.entropy


@dataclass(frozen=True)
class Trials:
    """``counts`` are the numbers of classes to try, the likeliest first; 0 is none."""

    runner: Runner
    phrases: Table
    classes: WordClasses
    counts: Sequence[int]
    bounds: Array
    size: int

    @property
    def session(self) -> Session:
        return self.runner.session

    @property
    def pace(self) -> Pace:
        return BRIEF if self.counts[0] else THOROUGH

    def sample(self, most: int) -> int:
        """How many sentences are tried on: whole batches, of at most ``most``."""
        tokens = self.session.data.train.ptr[self.bounds]
        batches = min(int(np.searchsorted(tokens, SAMPLE_TOKENS)), EPOCH_BATCHES, len(tokens) - 1)
        return min(int(self.bounds[batches]), most)

    def _course(self, phrases: Table | None, spans: Spans) -> Course:
        data = self.session.data
        own = phrases or no_phrases(data.vocabulary.tokens)
        return Course(self.session, Children(data, own, bool(self.counts[0])), spans, self.bounds)

    def _from_random(
        self, label: str, plans: list[tuple[Course, int, Start]]
    ) -> list[FactoredGrammar]:
        data, runs, lexicons = self.session.data, list[Run](), list[Lexicon | None]()
        for number, (course, count, start) in enumerate(plans, 1):
            children, lexicon, uses = course.children, None, list[Array]()
            stage = f"{label} {'with' if children.phrases.names else 'without'} phrases, "
            stage += f"{count} classes, " * bool(count) + f"start {number}"
            if count:
                classes, prior = self.classes.of(count)
                terminals = len(data.vocabulary), data.vocabulary.unknown
                lexicon = Lexicon(prior, data.form_counts, *terminals)
                uses = [*children.first_uses(classes, count, self.bounds)]
            generator = self.session.generator(stage)
            table = random_table(self.size, children.fixed + count, start, generator)
            runs.append(course.run(stage, [table, *uses], self.pace, lexicon))
            lexicons.append(lexicon)
        fits = self.runner.fit_all(label, runs)
        found = zip(plans, lexicons, fits, strict=True)
        return [FactoredGrammar(plan[0].children, lexicon, fit) for plan, lexicon, fit in found]

    def first(
        self, label: str, spans: Spans, starts: list[Start], bias: float
    ) -> list[FactoredGrammar]:
        """With phrases or without, whichever is better. ``bias`` handicaps an even start."""
        choices = [self.phrases, None] if self.phrases.names else [None]
        courses = [self._course(phrases, spans) for phrases in choices]
        plans = [(course, self.counts[0], start) for course in courses for start in starts]
        tried = self._from_random(label, plans)
        costs = [
            entropy(one)
            * (1 + WORTH_MORE * bool(one.children.phrases.names) + bias * (plan[2] == EVEN))
            for one, plan in zip(tried, plans, strict=True)
        ]
        order = np.argsort(costs, kind="stable").tolist()
        course, _, start = plans[order[0]]
        others = zip(self.counts[1:], cycle([start] if bias else starts), strict=False)
        more = [(course, count, own) for count, own in others]
        kept = [tried[n] for n in (order[:1] if bias else order) if plans[n][0] is course]
        return kept + (self._from_random(label, more) if more else [])

    def unguided(self, spans: Spans, restarts: int, right: bool) -> list[FactoredGrammar]:
        """The best start for each number of classes."""
        starts = [leaning(right)] * restarts + [EVEN] * -(-restarts // 3)
        return self.first(f"n={self.size}", spans, starts, _WORTH_EVEN)

    def guided(self, spans: Spans, restarts: int, right: bool) -> list[FactoredGrammar]:
        return self.first(f"n={self.size} guided", spans, [leaning(right), EVEN] * restarts, 0.0)

    def doubled(
        self, label: str, pupils: list[FactoredGrammar], spans: Spans, size: int
    ) -> list[FactoredGrammar]:
        course = Course(self.session, pupils[0].children, spans, self.bounds)
        pupils, runs = [pupil.respelt(self.classes.speller) for pupil in pupils], []
        for number, pupil in enumerate(pupils, 1):
            stage = f"{label}, start {number}"
            table = split_table(pupil.fit, size, self.pace.noise, self.session.generator(stage))
            runs.append(course.run(stage, [table, *pupil.fit.params[1:]], self.pace, pupil.lexicon))
        fits = self.runner.fit_all(label, runs)
        return [pupil._replace(fit=fit) for pupil, fit in zip(pupils, fits, strict=True)]

    def guides_cost(
        self, small: list[FactoredGrammar], large: list[FactoredGrammar], every: Spans, right: bool
    ) -> bool:
        """Whether a grammar without guides predicts much better.

        A small vocabulary may come from a small grammar, which likelihood finds by itself. Then
        the guides stay only if one more doubling, as good as the last, would put them ahead. If
        the last gained nothing, one unlucky start must not decide that.
        """
        guided, doubled = min(small, key=entropy), min(map(entropy, large))
        plan = self._course(guided.children.phrases, every), guided.classes, leaning(right)
        label = f"n={self.size} unguided"
        free = entropy(self._from_random(label, [plan])[0])
        if self.counts[0] or large is small:
            return free < entropy(guided) * (1 - _DEAR)
        to_beat = (2 * doubled - entropy(guided)) / (1 - WORTH_MORE)
        if free >= to_beat and doubled > entropy(guided) * (1 - WORTH_MORE):
            free = min(map(entropy, self._from_random(f"{label} again", [plan] * 2)))
        return free < to_beat

    def narrowed(self, pupils: list[FactoredGrammar], spans: Spans) -> Spans:
        """Without the spans that none of the guided grammars has a use for."""
        train = Course(self.session, pupils[0].children, spans, self.bounds).train
        chances = np.zeros(len(spans.start), np.float32)
        for pupil in self.session.bar("narrowing", "grammars", pupils):
            chances += span_posteriors(self.session.workers, pupil.fit.params, pupil.lexicon, train)
        return spans.only(likely(spans, chances / len(pupils), _NARROWED))
