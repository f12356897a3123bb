"""What the factored post-pass will try on a corpus, and how long each stage should take."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.factored_em import batch_bounds
from nltk_bgi.guides.recipes import ENSEMBLE_SIZE
from nltk_bgi.guides.side import Side
from nltk_bgi.post_pass.selection import SCAFFOLD_RULES
from nltk_bgi.post_pass.training_set import SAMPLE_TOKENS, epochs_per_pass

MOST_SYMBOLS = MOST_CLASSES = 1000  # Time and memory grow with the square of the symbols.

# Trials must be quick, so they start small. Each doubling up to the last size costs more time.
_FIRST_SIZE, _LAST_SIZE = 32, 256
_LARGE_CORPUS = 300_000  # Tokens, which pay for twice the symbols and classes.
_MOST_UNGUIDED_SPANS = 2_000_000  # With more, last epochs over every span would take too long.
_MOST_WITHOUT_CLASSES = 300  # Words. So few, such as tags, can each have their parameters.
_CLASSES = (128, 64, 256)  # The numbers to try, the likeliest first.
_WORDS_PER_CLASS = 8  # At least, or classes would hardly generalise.
_RULES_PER_CLASS = 3  # What a class is allowed for under `max_rules`.

_ESSENTIAL_STAGES = ("first pass", "guides", "trials", "unguided trials", "pruning")
_ESSENTIAL_SHARE = 0.6  # Of a time budget. The rest is left for growing.


class Options(NamedTuple):
    """As ``BayesianTrainer`` describes them. ``side`` is the branching direction."""

    nonterminals: int | str
    classes: int | str
    restarts: int | None
    max_rules: int | None
    guides: bool
    side: Side


def _scale(data: Data) -> int:
    return 2 if len(data.train.tokens) > _LARGE_CORPUS else 1


def _sizes(options: Options, data: Data) -> list[int]:
    """The numbers of latent symbols, each about twice the one before."""
    is_auto = options.nonterminals == "auto"
    sizes = [_LAST_SIZE * _scale(data) if is_auto else int(options.nonterminals)]
    while sizes[0] >= 2 * _FIRST_SIZE:
        sizes.insert(0, math.ceil(sizes[0] / 2))
    return sizes


def _class_counts(options: Options, data: Data) -> list[int]:
    """The numbers of word classes to try, the likeliest first; 0 is no classes."""
    n_words = most = int(np.count_nonzero(data.form_counts))
    if options.max_rules is not None:
        free_rules = options.max_rules - len(data.vocabulary) - SCAFFOLD_RULES
        most = min(most, free_rules // _RULES_PER_CLASS)
    if options.classes != "auto":
        return [min(int(options.classes), most)]
    if len(data.vocabulary) <= _MOST_WITHOUT_CLASSES:
        return [0]
    most = min(most, n_words // _WORDS_PER_CLASS)
    return list(dict.fromkeys(min(count * _scale(data), most) for count in _CLASSES))


@dataclass(frozen=True)
class Plan:
    data: Data
    options: Options
    sizes: list[int]
    class_counts: list[int]
    bounds: Array  # Of the batches.
    n_sentences: int  # Those that the latent symbols learn from. The lexicon has every word anyway.
    ensemble_size: int = ENSEMBLE_SIZE  # The small grammars behind the guides.

    @classmethod
    def of(cls, data: Data, options: Options, seconds: float) -> "Plan":
        """To fit in ``seconds``: fewer trials, then a smaller ensemble, then fewer sentences."""
        sizes, class_counts = _sizes(options, data), _class_counts(options, data)
        bounds = batch_bounds(data.train.size)
        plan = cls(data, options, sizes, class_counts, bounds, data.train.size)
        savings: list[dict[str, Any]] = []
        if options.classes == "auto":
            savings.append({"class_counts": [min(class_counts[0], _CLASSES[0])]})
        savings += [{"ensemble_size": plan.ensemble_size // divisor} for divisor in (2, 4)]
        savings += [{"n_sentences": int(bound)} for bound in reversed(bounds[2:])]
        for saving in savings:
            stages = plan.stages(options.guides)
            essential_seconds = sum(stages.get(stage, 0) for stage in _ESSENTIAL_STAGES)
            if essential_seconds < _ESSENTIAL_SHARE * seconds:
                break
            plan = replace(plan, **saving)
        return plan

    @property
    def chooses_size(self) -> bool:
        return self.options.nonterminals == "auto"

    @property
    def has_classes(self) -> bool:
        return self.class_counts[0] > 0

    @property
    def n_tokens(self) -> int:
        return int(self.data.train.ptr[self.n_sentences])

    @property
    def first_pass_tokens(self) -> int:
        return min(self.n_tokens, SAMPLE_TOKENS)

    @property
    def n_spans(self) -> int:
        lengths = self.data.train.lengths[: self.n_sentences]
        return int(lengths @ (lengths + 1) // 2)

    @property
    def can_end_unguided(self) -> bool:
        """Whether a little training on every span is quick enough."""
        return self.n_spans <= _MOST_UNGUIDED_SPANS

    def stages(self, guided: bool) -> dict[str, float]:
        """Seconds on two cores of a usual laptop. Each number is a rough fit to measured runs."""
        n_words, sample = len(self.data.forms.spellings), self.first_pass_tokens
        last_size, epochs = self.sizes[-1], 3 if self.has_classes else 6
        clustering = 7e-7 * n_words * sum(self.class_counts)
        trials = 1e-4 * sample * (1 + len(self.class_counts) / 3) + clustering
        stages = {"first pass": 0.2 + 2.4e-5 * sample}
        if guided:
            ensemble = 6e-6 * min(self.n_tokens, 50_000) * (self.ensemble_size + 3)
            posteriors = 1e-7 * self.n_spans * (self.ensemble_size / 2 + 8)
            stages["guides"] = ensemble + 1e-4 * n_words + posteriors
            stages["trials"] = trials + 1.5e-5 * self.n_tokens
        else:
            stages["unguided trials"] = 2 * trials
        for size in self.sizes[2:]:  # The trials cover the first two.
            stages[f"n={size}"] = epochs * self._epoch_seconds(size, guided)
        stages["settling"] = 4 * self._epoch_seconds(last_size, guided)
        if guided and self.can_end_unguided:
            stages["freeing"] = 2 * epochs / 3 * self._epoch_seconds(last_size, False)
        stages["pruning"] = 0.5 + 1e-4 * n_words + 6e-6 * last_size * sample**0.7
        return stages

    def _epoch_seconds(self, size: int, guided: bool) -> float:
        if guided:  # The guides leave a few spans for each token.
            microseconds = self.n_tokens * (9 + 2.7e-4 * size**2)
        else:
            microseconds = self.n_spans * (1 + 1e-4 * size**2)
        return 0.1 + 1e-6 * microseconds / epochs_per_pass(self.bounds, self.n_sentences)
