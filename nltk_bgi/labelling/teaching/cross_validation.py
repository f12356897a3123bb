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


def _folds(session: Session, n_trees: int, enough: int) -> list[Array]:
    if n_trees < _FEWEST_TREES:
        return []
    folds = np.array_split(session.generator("folds").permutation(n_trees), min(_FOLDS, n_trees))
    n_needed = -(-enough // len(folds[-1]))
    return [np.sort(fold[:enough]) for fold in folds[:n_needed]]


def teachers_trial(
    session: Session, teacher: Teacher, gold: Sequence[Analysis], numbers: Array
) -> Trial:
    """``numbers`` are those of the gold trees that the teacher has, as its first sentences."""

    def parses(fold: Array) -> list[Analysis]:
        others = np.setdiff1d(np.arange(len(numbers)), fold).tolist()
        trees = {sentence: gold[numbers[sentence]] for sentence in others}
        return teacher.of_first(len(numbers)).fit(trees).predict(fold)

    folds = _folds(session, len(numbers), _ENOUGH_FOR_TEACHER)
    with_bar = zip(
        session.bar("checking", "folds", folds), session.workers.map(parses, folds), strict=True
    )
    trees = [tree for _, of_fold in with_bar for tree in of_fold]
    return Trial([int(numbers[at]) for fold in folds for at in fold], trees, len(folds), True)


def students_trial(
    session: Session,
    fit: Callable[[Session, SilverTrees], Compiled],
    trees: SilverTrees,
    sentences: Sequence[list[str]],
) -> Trial:
    """``sentences`` are the training sentences, with whatever annotation is to be learnt from."""
    folds = _folds(session, trees.n_gold, _ENOUGH_FOR_STUDENT)
    quiet, parses = replace(session, checkpoint=Checkpoint(), progress=False), []
    for fold in session.bar("checking", "folds", folds):
        student = fit(
            quiet, trees.without(trees.sentences[fold].tolist(), session.data.train.lengths)
        )
        held_out = [sentences[number] for number in trees.sentences[fold]]
        parses += [parse.analysis for parse in parses_by(student, held_out, session.workers)]
    return Trial(
        [int(trees.sentences[at]) for fold in folds for at in fold], parses, len(folds), False
    )
