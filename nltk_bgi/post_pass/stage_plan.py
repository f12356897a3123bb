"""What the factored post-pass will try on a corpus, and how long each stage should take."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.factored_em import batch_bounds
from nltk_bgi.guides.recipes import TEACHERS
from nltk_bgi.guides.side import Side
from nltk_bgi.post_pass.selection import SCAFFOLD
from nltk_bgi.post_pass.training_set import EPOCH_BATCHES, SAMPLE_TOKENS

MOST_SYMBOLS = MOST_CLASSES = 1000

_FIRST_SIZE, _LAST_SIZE = 32, 256
_LARGE = 300_000  # Tokens, which pay for twice the symbols and classes.
_FEW_SPANS = 2_000_000
_MOST_WITHOUT_CLASSES = 300  # Words.
_CLASSES = (128, 64, 256)
_WORDS_PER_CLASS, _RULES_PER_CLASS = 8, 3
_NEEDED = ("first pass", "guides", "trials", "unguided trials", "pruning")  # For any grammar.
_NEEDED_SHARE = 0.6  # Of a time budget.


class Options(NamedTuple):
    nonterminals: int | str
    classes: int | str
    restarts: int | None
    max_rules: int | None
    guides: bool
    side: Side


def _sizes(options: Options, data: Data) -> list[int]:
    usual = _LAST_SIZE * (1 + (len(data.train.tokens) > _LARGE))
    sizes = [usual if options.nonterminals == "auto" else int(options.nonterminals)]
    while sizes[0] >= 2 * _FIRST_SIZE:
        sizes.insert(0, (sizes[0] + 1) // 2)
    return sizes


def _class_counts(options: Options, data: Data) -> list[int]:
    """Those to try, the likeliest first; 0 is no classes."""
    words = most = int(np.count_nonzero(data.form_counts))
    if options.max_rules is not None:
        spare = options.max_rules - len(data.vocabulary) - SCAFFOLD
        most = min(most, spare // _RULES_PER_CLASS)
    if options.classes != "auto":
        return [min(int(options.classes), most)]
    if len(data.vocabulary) <= _MOST_WITHOUT_CLASSES:
        return [0]
    most, scale = min(most, words // _WORDS_PER_CLASS), 1 + (len(data.train.tokens) > _LARGE)
    return list(dict.fromkeys(min(count * scale, most) for count in _CLASSES))


@dataclass(frozen=True)
class Plan:
    data: Data
    options: Options
    sizes: list[int]
    classes: list[int]
    bounds: Array  # Of the batches.
    sentences: int  # Those that the core learns from. The lexicon has every word anyway.
    teachers: int = TEACHERS

    @classmethod
    def of(cls, data: Data, options: Options, seconds: float) -> "Plan":
        """Within a budget of ``seconds``: fewer trials, then fewer teachers and sentences."""
        sizes, classes = _sizes(options, data), _class_counts(options, data)
        plan = cls(data, options, sizes, classes, batch_bounds(data.train.size), data.train.size)
        leaner: list[dict[str, Any]] = [{"teachers": TEACHERS // 2}, {"teachers": TEACHERS // 4}]
        if options.classes == "auto":
            leaner.insert(0, {"classes": [min(classes[0], _CLASSES[0])]})
        for change in leaner + [{"sentences": int(bound)} for bound in plan.bounds[:1:-1]]:
            stages = plan.stages(options.guides)
            if sum(stages.get(stage, 0) for stage in _NEEDED) < _NEEDED_SHARE * seconds:
                break
            plan = replace(plan, **change)
        return plan

    @property
    def is_auto(self) -> bool:
        return self.options.nonterminals == "auto"

    @property
    def tokens(self) -> int:
        return int(self.data.train.ptr[self.sentences])

    @property
    def first_pass_tokens(self) -> int:
        return min(self.tokens, SAMPLE_TOKENS)

    @property
    def spans(self) -> int:
        lengths = self.data.train.lengths[: self.sentences]
        return int(lengths @ (lengths + 1) // 2)

    @property
    def can_free(self) -> bool:
        """Whether a little training on every span is quick enough."""
        return self.spans <= _FEW_SPANS

    def _epoch_seconds(self, size: int, guided: bool) -> float:
        parts = -(-np.searchsorted(self.bounds, self.sentences) // EPOCH_BATCHES)
        whole = (
            self.tokens * (9 + 2.7e-4 * size**2) if guided else self.spans * (1 + 1e-4 * size**2)
        )
        return 0.1 + 1e-6 * whole / parts

    def stages(self, guided: bool) -> dict[str, float]:
        """Seconds on two cores of a usual laptop: a rough fit to measured runs."""
        words, sample = len(self.data.forms.spellings), self.first_pass_tokens
        last, epochs = self.sizes[-1], 3 if self.classes[0] else 6
        trials = 1e-4 * sample * (1 + len(self.classes) / 3) + 7e-7 * words * sum(self.classes)
        stages = {"first pass": 0.2 + 2.4e-5 * sample}
        if guided:
            teaching = 6e-6 * min(self.tokens, 50_000) * (self.teachers + 3)
            stages["guides"] = teaching + 1e-4 * words + 1e-7 * self.spans * (self.teachers / 2 + 8)
            stages["trials"] = trials + 1.5e-5 * self.tokens
        else:
            stages["unguided trials"] = 2 * trials
        stages |= {f"n={n}": epochs * self._epoch_seconds(n, guided) for n in self.sizes[2:]}
        stages["settling"] = 4 * self._epoch_seconds(last, guided)
        if guided and self.can_free:
            stages["freeing"] = 2 * epochs / 3 * self._epoch_seconds(last, False)
        return stages | {"pruning": 0.5 + 1e-4 * words + 6e-6 * last * sample**0.7}
