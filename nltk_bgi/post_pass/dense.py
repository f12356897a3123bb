"""Chen's (1995) post-pass: inside-outside on every rule over a few new symbols.

With no phrases under it, this is Lari and Young's (1990) method. Random starts end in poor local
optima, so the search is by split-merge (compare Petrov et al. 2006): a model is trained with extra
symbols, which are merged away one at a time, and the best model is split and merged again.

A table of counts is [child, parent], as ``LatentModel`` has it.
"""

from collections.abc import Sequence
from itertools import combinations, cycle
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import xlogy

from nltk_bgi._types import Array
from nltk_bgi.fitting.models import LatentModel, RuleModel
from nltk_bgi.fitting.runner import Runner
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.stepwise_em import Arrays, RunState, Schedule
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.rules.table import PLAIN, Table
from nltk_bgi.post_pass.base_grammar import base_model, beneath

SIZES = range(3, 11)  # The paper's.
MOST_SYMBOLS = 40  # Rules and time grow with the cube of this.

# On a small corpus, four starts left held-out entropy varying by 0.05 bits from seed to seed.
_RESTARTS, _RESTARTS_IF_SMALL = 4, 10
# How many more symbols a random start has, and a split. Each costs one more round of merging.
_EXTRA_SYMBOLS, _SPLIT_SYMBOLS = 6, 3
_FRESH_SHARE = 0.05  # Of the counts after a split, spread evenly to revive lost rules.
_SIGMA = 1.0  # Of the log-normal noise that breaks the symmetry between symbols.
_BRANCHING = 0.4  # The pairs' share at the start. Under a half, derivations end.
_PSEUDO_COUNT = 1.0  # For each parent: enough to keep every rule possible until smoothing.

# Most models are thrown away, so only the last is trained to convergence.
_EXPLORE = Schedule(stepwise=5, averaged=1)  # From a start.
_ADJUST = Schedule(stepwise=1)  # Between two merges.
_COMPARE = Schedule(stepwise=2, averaged=2)  # Before held-out entropy picks a model.
_CONVERGE = Schedule(averaged=4, full_batch=200, tolerance=2e-5, converge=True)


class _Start(NamedTuple):
    model: LatentModel
    params: Arrays


class _Fitted(NamedTuple):
    model: LatentModel
    state: RunState


def train_dense(
    session: Session,
    phrase_sets: Sequence[Table | None],
    nonterminals: int | str,
    restarts: int | None,
) -> tuple[Trained[Table], int]:
    """The grammar, and which of the sets of first-pass phrases it is built on."""
    bases = [base_model(session.data, phrases) for phrases in phrase_sets]
    sizes = SIZES if nonterminals == "auto" else [int(nonterminals)]
    restarts = restarts or (_RESTARTS_IF_SMALL if session.data.is_small else _RESTARTS)
    runner = Runner(session)
    by_size = [_split_merge(runner, bases, sizes[-1], restarts)]
    for _ in sizes[1:]:
        by_size.append(_merge_once(runner, {0: by_size[-1]}, _COMPARE)[0])
    model, state = _best(by_size)
    state = runner.fit(
        session.run(f"n={model.size} to convergence", model, state.params, _CONVERGE)
    )
    params, uniform_weight, entropy = _smoothed(session, model, state.params)
    choices = {"nonterminals": model.size, "lambda": uniform_weight, "heldout_entropy": entropy}
    trained = Trained(_table_of(model, params), choices, history=runner.history)
    return trained, bases.index(model.base)


def _best(candidates: Sequence[_Fitted]) -> _Fitted:
    return min(candidates, key=lambda fitted: fitted.state.entropy)


def _split_merge(runner: Runner, bases: list[RuleModel], size: int, restarts: int) -> _Fitted:
    """Random starts over the base grammars in turn, then about as many that split the best."""
    starts = {}
    for number, base in zip(range(max(restarts, len(bases))), cycle(bases)):
        model = LatentModel(size + _EXTRA_SYMBOLS, base, _PSEUDO_COUNT)
        generator = runner.session.generator(f"start {number}")
        starts[number] = _Start(model, model.random_start(generator, _SIGMA, _BRANCHING))
    candidates = _fit_and_merge(runner, starts, _EXTRA_SYMBOLS)
    for _ in range(restarts // 2):
        starts = {}
        for number, base in zip(range(len(candidates), len(candidates) + 2), cycle(bases)):
            best = _best([fitted for fitted in candidates if fitted.model.base is base])
            counts, base_counts = best.state.counts
            model = LatentModel(size + _SPLIT_SYMBOLS, base, _PSEUDO_COUNT)
            counts = _split(counts, runner.session.generator(f"start {number}"))
            starts[number] = _Start(model, model.m_step([counts, base_counts]))
        candidates += _fit_and_merge(runner, starts, _SPLIT_SYMBOLS)
    return _best(candidates)


def _fit_all(runner: Runner, starts: dict[int, _Start], schedule: Schedule) -> dict[int, _Fitted]:
    """The starts have one size. Their numbers name their runs, and so seed them."""
    models = [start.model for start in starts.values()]
    label = f"n={models[0].size}"
    runs = [
        runner.session.run(f"{label} start {number + 1}", model, params, schedule)
        for number, (model, params) in starts.items()
    ]
    return dict(zip(starts, map(_Fitted, models, runner.fit_all(label, runs)), strict=True))


def _fit_and_merge(runner: Runner, starts: dict[int, _Start], n_merges: int) -> list[_Fitted]:
    fitted = _fit_all(runner, starts, _EXPLORE)
    for schedule in [_ADJUST] * (n_merges - 1) + [_COMPARE]:
        fitted = _merge_once(runner, fitted, schedule)
    return list(fitted.values())


def _merge_once(
    runner: Runner, larger: dict[int, _Fitted], schedule: Schedule
) -> dict[int, _Fitted]:
    """Merge the two symbols of each model that lose the least likelihood, and train on."""
    starts = {}
    for number, (old, state) in larger.items():
        counts, base_counts = state.counts
        merges = (_merged(counts, *pair) for pair in combinations(range(old.size), 2))
        model = LatentModel(old.size - 1, old.base, _PSEUDO_COUNT)
        starts[number] = _Start(model, model.m_step([max(merges, key=_loglikelihood), base_counts]))
    return _fit_all(runner, starts, schedule)


def _merged(counts: Array, kept: int, removed: int) -> Array:
    """A table of counts with two symbols made one. ``kept`` is the earlier."""

    def merged_along(array: Array, axis: int) -> Array:
        smaller = np.delete(array, removed, axis)
        np.moveaxis(smaller, axis, 0)[kept] += array.take(removed, axis)
        return smaller

    size = counts.shape[1]
    counts = merged_along(counts, 1)
    pairs = counts[: size**2].reshape(size, size, -1)  # [left, right, parent]
    pairs = merged_along(merged_along(pairs, 0), 1)
    return np.vstack([pairs.reshape(-1, size - 1), counts[size**2 :]])


def _loglikelihood(counts: Array) -> float:
    """Of a table of counts, under its relative frequencies."""
    totals = counts.sum(0, dtype=float)
    return float(xlogy(counts, counts).sum(dtype=float) - xlogy(totals, totals).sum())


def _split(counts: Array, generator: np.random.Generator) -> Array:
    """A table of counts with some symbols split in two, and noise to part the halves."""
    size = counts.shape[1]
    to_split = generator.choice(size, _SPLIT_SYMBOLS, replace=size < _SPLIT_SYMBOLS)
    origin = np.r_[np.arange(size), to_split]  # [new symbol]
    share = 1 / np.bincount(origin)[origin].astype(np.float32)  # Of its origin's counts.
    pairs = counts[: size**2].reshape(size, size, size)  # [left, right, parent]
    pairs = pairs[origin][:, origin] * np.outer(share, share)[..., None]
    table = np.vstack([pairs.reshape(-1, size), counts[size**2 :]])[:, origin] * share
    table += table.mean(0) * _FRESH_SHARE
    return table * np.exp(_SIGMA * generator.standard_normal(table.shape, np.float32))


def _smoothed(session: Session, model: LatentModel, params: Arrays) -> tuple[Arrays, float, float]:
    """Mix in the uniform distribution over pairs and words, by the paper's weight lambda.

    Returns the parameters, the lambda that is best on held-out data, and the entropy there.
    """
    table, base_probs = params
    novelty = session.data.novelty
    uniform = np.zeros((model.n_children, 1), np.float32)
    uniform[: model.n_pairs] = 1
    uniform[-len(novelty) :, 0] = novelty  # The words' symbols come last.
    uniform /= uniform.sum()

    def mixed(log_lambda: float) -> Arrays:
        return [table + 10 ** float(log_lambda) * (uniform - table), base_probs]

    best = minimize_scalar(
        lambda log_lambda: session.heldout_entropy(model.engine(mixed(log_lambda))),
        bounds=(-6, 0),
        options={"xatol": 0.02},
    )
    return mixed(best.x), 10 ** float(best.x), float(best.fun)


def _table_of(model: LatentModel, params: Arrays) -> Table:
    """The model as named rules."""
    size, weights = model.size, params[0].astype(float)
    names = ["S", *(f"X_{symbol + 1}" for symbol in range(1, size))]
    table = beneath(model.base.table, params[1], names, [PLAIN] * size)
    prob = (weights / weights.sum(0)).ravel()
    child, parent = np.divmod(np.arange(weights.size), size)
    is_pair = child < model.n_pairs
    pairs = np.column_stack(np.divmod(child[is_pair], size))
    base_symbols = size + child[~is_pair] - model.n_pairs
    rules = table.rules.extended(parent[is_pair], pairs, prob[is_pair])
    rules = rules.extended(parent[~is_pair], base_symbols[:, None], prob[~is_pair])
    return table.with_rules(rules).inlined()
