"""Teachers: small factored grammars over words, each trained with its own weights on the spans."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.factored_em import (
    EVEN,
    FactoredRun,
    Lattices,
    batch_bounds,
    core_of,
    e_step,
    lattice_entropy,
    leaning,
    random_table,
)
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.stepwise_em import Schedule
from nltk_bgi.guides.cues import Cues, Evidence
from nltk_bgi.guides.words import Words
from nltk_bgi.kernels.chart.lattice_passes import POSTERIORS
from nltk_bgi.kernels.lattice import Lattice, Spans
from nltk_bgi.kernels.workers import Workers

_SCHEDULE = Schedule(stepwise=2, averaged=1, tolerance=-math.inf, converge=True)
_STEPS = (0.7, 0.7, 0.2)
_PSEUDO = 20.0


class Recipe(NamedTuple):
    cues: Cues
    leans: bool = True  # Whether its random start does.
    size: int = 32


class Teacher(NamedTuple):
    cues: Cues
    table: Array


class Lesson:
    """Sentences and some of their spans, with the cues as seen from one side."""

    def __init__(self, words: Words, right: bool, spans: Spans | None = None) -> None:
        self.words, self.right = words, right
        self.spans = Spans.every(words.sentences.lengths) if spans is None else spans
        self._lattice = Lattice.over(self.spans, words.sentences.tokens, words.symbols)
        self._evidence = Evidence(words, self.spans, right)

    def weighed(self, cues: Cues) -> Lattices:
        spans = self.spans._replace(weight=self._evidence.weights(cues))
        return Lattices(self._lattice._replace(spans=spans), self.words.sentences)

    def posteriors(self, teacher: Teacher, workers: Workers) -> Array:
        core, listed = core_of(teacher.table), self.weighed(teacher.cues)
        return e_step(workers, core, listed, None, POSTERIORS).posterior

    def entropy(self, teacher: Teacher, workers: Workers) -> float:
        """Of the teacher's grammar alone, with no weights."""
        listed = Lattices(self._lattice, self.words.sentences)
        return lattice_entropy(workers, [teacher.table], None, listed)


def train_teachers(
    session: Session, label: str, lessons: Sequence[tuple[Lesson, Recipe]]
) -> list[Teacher]:
    runs = []
    for number, (lesson, recipe) in enumerate(lessons, 1):
        stage, words = f"{label} {number}", lesson.words
        start = leaning(lesson.right) if recipe.leans else EVEN
        table = random_table(recipe.size, words.symbols, start, session.generator(stage))
        listed, bounds = lesson.weighed(recipe.cues), batch_bounds(words.sentences.size)
        seed = session.seed_for(f"order {stage}")
        runs.append(
            FactoredRun(stage, [table], _SCHEDULE, seed, listed, None, bounds, _STEPS, _PSEUDO)
        )
    fits = session.side_by_side(label, runs)
    return [Teacher(r.cues, fit.params[0]) for (_, r), fit in zip(lessons, fits, strict=True)]


def trust_in(teachers: list[Teacher], heldout: Lesson, workers: Workers, bits: float) -> Array:
    """Shares that fall by a factor of e with each ``bits`` of held-out entropy."""
    entropies = np.array([heldout.entropy(teacher, workers) for teacher in teachers])
    shares = np.exp((entropies.min() - entropies) / bits)
    return shares / shares.sum()
