"""The paper's post-pass and Lari and Young's method: every rule over a few new symbols."""

from collections.abc import Sequence
from itertools import combinations, cycle

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import xlogy

from nltk_bgi._types import Array
from nltk_bgi.fitting.models import DenseFit, LatentModel, RuleModel
from nltk_bgi.fitting.runner import Runner
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.stepwise_em import Arrays, Schedule
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.table import PLAIN, Table
from nltk_bgi.post_pass.base_grammar import base_model, beneath

SIZES = range(3, 11)  # The paper's.
MOST_SYMBOLS = 40

_SPARE_SYMBOLS = 6  # A random start has this many more, which are merged away one at a time.
_SPLIT_SYMBOLS = 3
_FRESH_SHARE = 0.05  # Of the counts after a split, spread evenly to revive lost rules.
_EXPLORE = Schedule(stepwise=5, averaged=1)
_ADJUST = Schedule(stepwise=1)
_COMPARE = Schedule(stepwise=2, averaged=2)
_CONVERGE = Schedule(averaged=4, full_batch=200, tolerance=2e-5, converge=True)
_PSEUDO = 1.0
_SIGMA = 1.0
_BRANCHING = 0.4

Starts = dict[int, tuple[LatentModel, Arrays]]  # By the number of the start.


def _merged(counts: Array, kept: int, gone: int) -> Array:
    """A table of counts with two symbols made one."""

    def along(array: Array, axis: int) -> Array:
        joined = np.delete(array, gone, axis)
        np.moveaxis(joined, axis, 0)[kept] += array.take(gone, axis)
        return joined

    size, by_parent = counts.shape[1], along(counts, 1)
    pairs = along(along(by_parent[: size**2].reshape(size, size, -1), 0), 1)
    return np.vstack([pairs.reshape(-1, size - 1), by_parent[size**2 :]])


def _count_likelihood(counts: Array) -> float:
    totals = counts.sum(0, dtype=float)
    return float(xlogy(counts, counts).sum(dtype=float) - xlogy(totals, totals).sum())


def _entropy(trained: DenseFit) -> float:
    return trained.fit.entropy


def _fit_all(runner: Runner, starts: Starts, schedule: Schedule) -> dict[int, DenseFit]:
    models = [model for model, _ in starts.values()]
    label = f"n={models[0].layout.size}"
    runs = [
        runner.session.run(f"{label} start {n + 1}", *start, schedule)
        for n, start in starts.items()
    ]
    return dict(zip(starts, map(DenseFit, models, runner.fit_all(label, runs)), strict=True))


def _shrunk(runner: Runner, larger: dict[int, DenseFit], schedule: Schedule) -> dict[int, DenseFit]:
    """Each model without one symbol, by the merge that its counts lose least by."""
    starts = {}
    for start, (old, fit) in larger.items():
        size = old.layout.size
        merges = (_merged(fit.counts[0], *pair) for pair in combinations(range(size), 2))
        model = LatentModel(size - 1, old.base, _PSEUDO)
        starts[start] = model, model.maximize([max(merges, key=_count_likelihood), fit.counts[1]])
    return _fit_all(runner, starts, schedule)


def _regrown(counts: Array, generator: np.random.Generator) -> Array:
    """A table of counts with some symbols split in two, and noise to part the halves."""
    size = counts.shape[1]
    origin = np.r_[:size, generator.choice(size, _SPLIT_SYMBOLS, replace=size < _SPLIT_SYMBOLS)]
    share = 1 / np.bincount(origin)[origin].astype(np.float32)
    pairs = counts[: size**2].reshape(size, size, size)[origin][:, origin]
    pairs = (pairs * np.outer(share, share)[..., None]).reshape(-1, size)
    table = np.vstack([pairs, counts[size**2 :]])[:, origin] * share
    table += table.mean(0) * _FRESH_SHARE
    return table * np.exp(_SIGMA * generator.standard_normal(table.shape, np.float32))


def _merged_down(runner: Runner, starts: Starts, size: int) -> list[DenseFit]:
    models = _fit_all(runner, starts, _EXPLORE)
    for spare in reversed(range(next(iter(starts.values()))[0].layout.size - size)):
        models = _shrunk(runner, models, _ADJUST if spare else _COMPARE)
    return list(models.values())


def _best_model(runner: Runner, bases: list[RuleModel], sizes: range, restarts: int) -> DenseFit:
    """Random starts over the base grammars in turn, then about as many that split the best."""
    size, starts = sizes[-1], {}
    for start, base in zip(range(max(restarts, len(bases))), cycle(bases)):
        model = LatentModel(size + _SPARE_SYMBOLS, base, _PSEUDO)
        generator = runner.session.generator(f"start {start}")
        starts[start] = model, model.random_start(generator, _SIGMA, _BRANCHING)
    found = _merged_down(runner, starts, size)
    for _ in range(restarts // 2):
        starts = {}
        for start, base in zip(range(len(found), len(found) + 2), cycle(bases)):
            counts = min((one for one in found if one.model.base is base), key=_entropy).fit.counts
            model = LatentModel(size + _SPLIT_SYMBOLS, base, _PSEUDO)
            table = _regrown(counts[0], runner.session.generator(f"start {start}"))
            starts[start] = model, model.maximize([table, counts[1]])
        found += _merged_down(runner, starts, size)
    by_size = [min(found, key=_entropy)]
    for _ in sizes[1:]:
        by_size.append(_shrunk(runner, {0: by_size[-1]}, _COMPARE)[0])
    return min(by_size, key=_entropy)


def _smoothed(session: Session, model: LatentModel, params: Arrays) -> Trained[Table]:
    """Mix in the uniform distribution over pairs and words, by the best lambda on held-out data."""
    novelty = session.data.novelty
    uniform = np.zeros((model.shape[0], 1), np.float32)
    uniform[: model.pairs], uniform[-len(novelty) :, 0] = 1, novelty
    uniform /= uniform.sum()

    def mixed(exponent: float) -> Arrays:
        return [params[0] + 10 ** float(exponent) * (uniform - params[0]), params[1]]

    best = minimize_scalar(
        lambda exponent: session.heldout_entropy(model.engine(mixed(exponent))),
        bounds=(-6, 0),
        options={"xatol": 0.02},
    )
    choices = {"lambda": 10 ** float(best.x), "heldout_entropy": float(best.fun)}
    return Trained(_table_of(model, mixed(best.x)), choices)


def _table_of(model: LatentModel, params: Arrays) -> Table:
    size, weights = model.layout.size, params[0].astype(float)
    names = ["S", *(f"X_{symbol + 1}" for symbol in range(1, size))]
    table = beneath(model.base.table, params[1], names, [PLAIN] * size)
    child, parent = np.divmod(np.arange(weights.size), size)
    paired, prob = child < model.pairs, (weights / weights.sum(0)).ravel()
    rules = table.rules.extended(
        parent[paired], np.column_stack(np.divmod(child[paired], size)), prob[paired]
    )
    rules = rules.extended(
        parent[~paired], (child[~paired] - model.pairs + size)[:, None], prob[~paired]
    )
    return table.with_rules(rules).inlined()


def train_dense(
    session: Session, choices: Sequence[Table | None], nonterminals: int | str, restarts: int | None
) -> tuple[Trained[Table], int]:
    """The grammar, and which of the choices of phrases it is built on."""
    bases = [base_model(session.data, phrases) for phrases in choices]
    sizes = SIZES if nonterminals == "auto" else range(int(nonterminals), int(nonterminals) + 1)
    usual = 10 if session.data.is_small else 4
    runner = Runner(session)
    model, fit = _best_model(runner, bases, sizes, restarts or usual)
    size = model.layout.size
    fit = runner.fit(session.run(f"n={size} to convergence", model, fit.params, _CONVERGE))
    smoothed = _smoothed(session, model, fit.params)
    trained = Trained(
        smoothed.model, {"nonterminals": size} | smoothed.choices, history=runner.history
    )
    return trained, bases.index(model.base)
