"""Parsing each gold tree's sentence with a model that was fitted to the other gold trees.

Where raw text abounds the teacher stands in for the student, since it is far quicker to fit and
the student follows it. Otherwise the student learns mostly from gold trees, and is fitted itself.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.labelling.analyses import Analysis
from nltk_bgi.labelling.parses import parses_by
from nltk_bgi.labelling.silver_trees import SilverTrees
from nltk_bgi.labelling.teaching.teacher.base import Teacher

_FOLDS = 4  # With more, each has more trees to learn from, but teaching takes over a third longer.
_FEWEST_TREES = 3  # To fit a model to some and try it on another.
# Folds are run until so many trees have been held out. The estimate is then good to about 3 points
# for the teacher, and to 5 for the student, whose folds are dearer.
_ENOUGH_FOR_TEACHER, _ENOUGH_FOR_STUDENT = 250, 100


class Trial(NamedTuple):
    numbers: list[int]  # Of the gold trees that were held out.
    parses: list[Analysis]  # Of their sentences.
    n_folds: int
    by_teacher: bool


class _Fold(NamedTuple):
    tried: Array
    left_out: Array  # Those, and the other trees of the same sentences, which would give them away.


def _folds(session: Session, sentences: Sequence[Sequence[str]], enough: int) -> list[_Fold]:
    """Of the gold trees with these ``sentences``, by their places."""
    first_of: dict[tuple[str, ...], int] = {}
    firsts = [first_of.setdefault(tuple(tokens), at) for at, tokens in enumerate(sentences)]
    if len(first_of) < _FEWEST_TREES:
        return []
    shuffled = session.generator("folds").permutation([*first_of.values()])
    folds = np.array_split(shuffled, min(_FOLDS, len(shuffled)))
    tried = [np.sort(fold[:enough]) for fold in folds[: -(-enough // len(folds[-1]))]]
    return [_Fold(fold, np.flatnonzero(np.isin(firsts, fold))) for fold in tried]


def teachers_trial(
    session: Session, teacher: Teacher, gold: Sequence[Analysis], numbers: Array
) -> Trial:
    """``numbers`` are those of the gold trees that the teacher has, as its first sentences."""

    def parses(fold: _Fold) -> list[Analysis]:
        others = np.setdiff1d(np.arange(len(numbers)), fold.left_out).tolist()
        trees = {sentence: gold[numbers[sentence]] for sentence in others}
        return teacher.of_first(len(numbers)).fit(trees).predict(fold.tried)

    folds = _folds(session, [gold[number].tokens for number in numbers], _ENOUGH_FOR_TEACHER)
    with_bar = zip(
        session.bar("checking", "folds", folds), session.workers.map(parses, folds), strict=True
    )
    trees = [tree for _, of_fold in with_bar for tree in of_fold]
    return Trial([int(numbers[at]) for fold in folds for at in fold.tried], trees, len(folds), True)


def students_trial(
    session: Session,
    fit: Callable[[Session, SilverTrees], Compiled],
    trees: SilverTrees,
    sentences: Sequence[list[str]],
) -> Trial:
    """``sentences`` are the training sentences, with whatever annotation is to be learnt from."""
    numbers = trees.sentences[: trees.n_gold]
    folds = _folds(session, [sentences[number] for number in numbers], _ENOUGH_FOR_STUDENT)
    quiet, parses = replace(session, checkpoint=Checkpoint(), progress=False), []
    for fold in session.bar("checking", "folds", folds):
        student = fit(
            quiet, trees.without(numbers[fold.left_out].tolist(), session.data.train.lengths)
        )
        held_out = [sentences[number] for number in numbers[fold.tried]]
        parses += [parse.analysis for parse in parses_by(student, held_out, session.workers)]
    return Trial(
        [int(numbers[at]) for fold in folds for at in fold.tried], parses, len(folds), False
    )
