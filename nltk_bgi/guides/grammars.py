"""The guide grammars: small factored PCFGs, each trained with its own weights on the spans.

They are trained by stepwise EM (Liang and Klein 2009).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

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
from nltk_bgi.guides.cues import CueWeights, SpanCues
from nltk_bgi.guides.words import Words
from nltk_bgi.kernels.chart.lattice_passes import POSTERIORS
from nltk_bgi.kernels.lattice import Lattice, Spans
from nltk_bgi.kernels.workers import Workers

# Always three epochs, since there are many grammars to train and only their average is used.
_SCHEDULE = Schedule(stepwise=2, averaged=1, tolerance=-math.inf, converge=True)
_STEP_SIZES = (0.7, 0.7, 0.2)  # Large steps forget the random start, and a small one settles.
_PSEUDO_COUNT = 20.0  # For each parent. More blurs the rules, and less overfits the first batches.
_STAGE = "teacher"  # It seeds the random starts, so a better word would change every grammar.


class Recipe(NamedTuple):
    cue_weights: CueWeights
    leans: bool = True  # Whether its random start leans to the corpus's side.
    n_nonterminals: int = 32  # Few, since an epoch's cost grows with their square.


class GuideGrammar(NamedTuple):
    cue_weights: CueWeights
    table: Array  # Its rules, as `factored_em` has them.


class CuedText:
    """Sentences and their spans, with the cues for one branching direction."""

    def __init__(self, words: Words, right: bool, spans: Spans | None = None) -> None:
        """Without ``spans``, it has them all."""
        self.words, self.right = words, right
        self.spans = Spans.every(words.sentences.lengths) if spans is None else spans
        self._lattice = Lattice.over(self.spans, words.sentences.tokens, words.n_terminals)
        self._cues = SpanCues(words, self.spans, right)

    def weighted(self, cue_weights: CueWeights) -> Lattices:
        spans = self.spans._replace(weight=self._cues.weights(cue_weights))
        return Lattices(self._lattice._replace(spans=spans), self.words.sentences)

    def posteriors(self, grammar: GuideGrammar, workers: Workers) -> Array:
        """[span]: the probability that it is a phrase, by the grammar and its cues."""
        lattices = self.weighted(grammar.cue_weights)
        return e_step(workers, core_of(grammar.table), lattices, None, POSTERIORS).posterior

    def entropy(self, grammar: GuideGrammar, workers: Workers) -> float:
        """Under the grammar's rules alone, so that grammars with different cues compare."""
        lattices = Lattices(self._lattice, self.words.sentences)
        return lattice_entropy(workers, [grammar.table], None, lattices)


def _run(session: Session, stage: str, text: CuedText, recipe: Recipe) -> FactoredRun:
    branching = leaning(text.right) if recipe.leans else EVEN
    generator, words = session.generator(stage), text.words
    start = random_table(recipe.n_nonterminals, words.n_terminals, branching, generator)
    return FactoredRun(
        stage,
        [start],
        _SCHEDULE,
        session.seed_for(f"order {stage}"),
        train=text.weighted(recipe.cue_weights),
        heldout=None,
        bounds=batch_bounds(words.sentences.size),
        step_sizes=_STEP_SIZES,
        pseudo_count=_PSEUDO_COUNT,
    )


def train_guide_grammars(
    session: Session, text: CuedText, recipes: Sequence[Recipe]
) -> list[GuideGrammar]:
    runs = [
        _run(session, f"{_STAGE} {number}", text, recipe)
        for number, recipe in enumerate(recipes, 1)
    ]
    states = session.side_by_side("guide grammars", runs)
    return [
        GuideGrammar(recipe.cue_weights, state.params[0])
        for recipe, state in zip(recipes, states, strict=True)
    ]
