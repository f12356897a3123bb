"""How good a taught parser is, from its trial on the gold trees; and calibrating it to that."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit

from nltk_bgi._types import Array
from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.grammar.rules.trust import ARC, PHRASE, TAG, log_odds
from nltk_bgi.labelling.analyses import Analysis
from nltk_bgi.labelling.parses import Parse
from nltk_bgi.labelling.teaching.cross_validation import Trial
from nltk_bgi.metrics.attachment import attachments_by_sentence, score_dependencies
from nltk_bgi.metrics.brackets import score_trees, scores_by_sentence
from nltk_bgi.metrics.shares import Share

FEWEST_TREES = 10  # With fewer, the range would take in nearly any figure.

# In log odds: how much better the student is than a teacher that lacks a quarter of the trees.
# These are the means over the benchmark languages' held-out trees.
_STUDENTS_GAIN = {"labelled_f1": 0.08, "labelled_precision": 0.1, "uas": 0.2, "las": 0.2}
_STUDENTS_GAIN |= {"tag_accuracy": 0.22}
# For the bootstrap (Efron and Tibshirani 1993), and its percentiles.
_RESAMPLES, _RANGE = 1000, (2.5, 97.5)
_MOST_LISTED = 5  # Labels or trees, so that they fit on a line.
_FEWEST_NODES = 4  # In a tree that is listed. Smaller ones are often all wrong by chance.
_ACCURACY_OF = {TAG: "tag_accuracy", PHRASE: "labelled_precision", ARC: "las"}
# How far log odds shrink, by kind of node. The benchmark languages' own lie within 0.2.
_SLOPES = {TAG: 0.5, PHRASE: 0.6, ARC: 0.5}
# What a parser from a handful of trees gets right, and how many nodes of a trial that is worth.
_PRIOR_ACCURACY, _PRIOR_NODES = {TAG: 0.55, PHRASE: 0.3, ARC: 0.25}, 10

_CHECKPOINT_KEY = "estimate"


class Assessment(NamedTuple):
    estimate: dict[str, Any] | None  # As in `grammar.training`.
    accuracy: dict[str, float]  # By kind of node: the share that the parser gets right.

    def save(self, checkpoint: Checkpoint) -> None:
        checkpoint.save(_CHECKPOINT_KEY, self._asdict(), {})

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> "Assessment | None":
        saved = checkpoint.load(_CHECKPOINT_KEY)
        return None if saved is None else cls(**saved[0])


def _scores(
    gold: Sequence[Analysis], parses: Sequence[Analysis]
) -> tuple[dict[str, list[Share]], list[dict[str, Any]]]:
    """Each figure's shares by sentence, and a row for each label or relation."""
    if gold[0].heads:
        given, guessed = ([tree.as_dependencies() for tree in trees] for trees in (gold, parses))
        rows = score_dependencies(given, guessed)["relations"]
        rows = [row | {"label": row["relation"]} for row in rows]
        return attachments_by_sentence(given, guessed), rows
    gold_trees, trees = ([tree.as_tree() for tree in trees] for trees in (gold, parses))
    return scores_by_sentence(gold_trees, trees), score_trees(gold_trees, trees)["labels"]


def _raised(shares: Array, gain: float) -> Array:
    return np.where((shares > 0) & (shares < 1), expit(log_odds(shares) + gain), shares)


def _with_range(shares: list[Share], gain: float, generator: np.random.Generator) -> list[float]:
    """In percent: the figure, and the two ends of its range. Empty, if too few trees count."""
    counted = np.array([share for share in shares if share[1]], float).reshape(-1, 2)
    if len(counted) < FEWEST_TREES // 2:
        return []
    totals = counted[generator.integers(len(counted), size=(_RESAMPLES, len(counted)))].sum(1)
    ends = np.percentile(totals[:, 0] / totals[:, 1], _RANGE)
    figures = np.r_[counted[:, 0].sum() / counted[:, 1].sum(), ends]
    return (100 * _raised(figures, gain)).round(1).tolist()


def _worst_labels(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Those that were missed most often."""
    missed = [
        {
            "label": row["label"],
            "gold": row["gold"],
            "missed": round(row["gold"] * (1 - row["recall"] / 100)),
        }
        for row in rows
    ]
    return sorted((row for row in missed if row["missed"]), key=lambda row: -row["missed"])[
        :_MOST_LISTED
    ]


def _disagreeing(shares: dict[str, list[Share]], sizes: list[int]) -> list[int]:
    """The trees whose parses fall furthest under the usual, in standard errors, by their places."""
    deficits = np.zeros(len(sizes))
    for name in {"labelled_f1", "las", "tag_accuracy"} & shares.keys():
        right, total = np.array(shares[name], float).T
        usual = right.sum() / max(total.sum(), 1)
        n_nodes = np.array(sizes) / 2 * total if name == "labelled_f1" else total
        spread = np.sqrt(max(usual * (1 - usual), 0.01) / (n_nodes + _FEWEST_NODES))
        deficits += np.maximum((usual - right / total.clip(1)) / spread * (total > 0), 0) ** 2
    worst_first = np.argsort(-deficits, kind="stable")[:_MOST_LISTED]
    return worst_first[deficits[worst_first] > 1].tolist()


def assessment_of(
    gold: Sequence[Analysis], trial: Trial, generator: np.random.Generator
) -> Assessment:
    if not trial.numbers:
        return Assessment(None, dict(_PRIOR_ACCURACY))
    held_out = [gold[number] for number in trial.numbers]
    shares, rows = _scores(held_out, trial.parses)
    gains = {name: _STUDENTS_GAIN[name] * trial.by_teacher for name in shares}
    accuracy = {}
    for kind, name in _ACCURACY_OF.items():
        right, total = np.sum(shares.get(name, [(0, 0)]), 0)
        smoothed = (right + _PRIOR_NODES * _PRIOR_ACCURACY[kind]) / (total + _PRIOR_NODES)
        accuracy[kind] = float(_raised(np.array(smoothed), gains.get(name, 0)))
    names = [name for name in shares if name != "labelled_precision"]
    figures = {name: _with_range(shares[name], gains[name], generator) for name in names}
    if len(held_out) < FEWEST_TREES or not any(figures.values()):
        return Assessment(None, accuracy)
    worst_trees = _disagreeing(shares, [len(tree.tokens) for tree in held_out])
    estimate = {
        **{name: values[0] if values else None for name, values in figures.items()},
        "range": {name: values[1:] for name, values in figures.items() if values},
        "trees": len(held_out),
        "folds": trial.n_folds,
        "worst_labels": _worst_labels(rows),
        "disagreeing": [trial.numbers[place] for place in worst_trees],
    }
    return Assessment(estimate, accuracy)


def calibration(parses: Sequence[Parse], accuracy: dict[str, float]) -> dict[str, list[float]]:
    """For each kind of node, the line under which its mean confidence is the ``accuracy``.

    The ``parses`` are the student's own, and need no gold trees.
    """
    lines = {}
    for kind in parses[0].confidences:
        odds = _SLOPES[kind] * log_odds(
            np.concatenate([parse.confidences[kind] for parse in parses])
        )
        lines[kind] = [_SLOPES[kind], _intercept(odds, accuracy[kind]) if len(odds) else 0.0]
    return lines


def _intercept(odds: Array, mean: float) -> float:
    return round(brentq(lambda shift: expit(odds + shift).mean() - mean, -30, 30), 4)
