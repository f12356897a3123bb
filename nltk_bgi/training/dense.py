"""The paper's post-pass and Lari and Young's method: every rule over a few new symbols."""

import numpy as np
from scipy.optimize import minimize_scalar

from nltk_bgi.grammar.table import PLAIN, Table
from nltk_bgi.training.em import Arrays, Fit, Run, Schedule
from nltk_bgi.training.lexicon import base_model, beneath
from nltk_bgi.training.models import LatentModel
from nltk_bgi.training.session import Session

SIZES = range(3, 11)  # The paper's.
MOST_SYMBOLS = 40
RESTARTS = 4

_EXPLORE = Schedule(bold=6, settling=3)
_CONVERGE = Schedule(full=200, tolerance=2e-5, converge=True)
_PSEUDO = 0.1
_SIGMA = 2.0
_BRANCHING = 0.4


def _best_start(session: Session, models: dict[int, LatentModel], restarts: int) -> tuple[int, Fit]:
    """Try each size once, then the best size from more starts."""

    def run(size: int, start: int) -> Run:
        stage = f"n={size} start {start + 1}"
        params = models[size].random_start(session.generator(stage), _SIGMA, _BRANCHING)
        return session.run(stage, models[size], params, _EXPLORE)

    def best_of(label: str, tries: list[tuple[int, int]]) -> tuple[int, Fit]:
        fits = session.fit_all(label, [run(*attempt) for attempt in tries])
        return min(
            ((size, fit) for (size, _), fit in zip(tries, fits, strict=True)),
            key=lambda pair: pair[1].entropy,
        )

    sizes = sorted(models, reverse=True)
    if len(sizes) == 1:
        return best_of("restarts", [(sizes[0], start) for start in range(restarts)])
    size, fit = best_of("sizes", [(size, 0) for size in sizes])
    if restarts > 1:
        other = best_of("restarts", [(size, start) for start in range(1, restarts)])[1]
        fit = other if other.entropy < fit.entropy else fit
    return size, fit


def _smoothed(session: Session, model: LatentModel, params: Arrays) -> Arrays:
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
    session.chosen |= {"lambda": 10 ** float(best.x), "heldout_entropy": float(best.fun)}
    return mixed(best.x)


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
    session: Session, phrases: Table | None, nonterminals: int | str, restarts: int | None
) -> Table:
    base = base_model(session.data, phrases)
    sizes = SIZES if nonterminals == "auto" else [int(nonterminals)]
    models = {size: LatentModel(size, True, base, _PSEUDO) for size in sizes}
    size, fit = _best_start(session, models, restarts or RESTARTS)
    fit = session.fit(session.run(f"n={size} to convergence", models[size], fit.params, _CONVERGE))
    session.chosen["nonterminals"] = size
    return _table_of(models[size], _smoothed(session, models[size], fit.params))
