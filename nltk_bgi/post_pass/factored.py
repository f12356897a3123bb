"""The factored post-pass, ``X_i -> L_i R_i``, grown by splitting symbols (Petrov et al. 2006)."""

from collections.abc import Iterator

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.em import Arrays, Schedule
from nltk_bgi.fitting.models import LatentModel, RuleModel, Trained
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.table import BACKOFF, CLASS, HELPER, PLAIN, Table
from nltk_bgi.post_pass.base_grammar import (
    MOST_WITHOUT_CLASSES,
    NOVELTY_PSEUDO,
    base_model,
    beneath,
)
from nltk_bgi.post_pass.pruning import Counted
from nltk_bgi.post_pass.word_classes import class_memberships

MOST_SYMBOLS = 1000

_FIRST_SIZE, _LAST_SIZE = 32, 256
_WORTH_MORE = 0.002  # The share of held-out entropy that phrases or a doubling must save.
_SCHEDULE = Schedule(bold=4, settling=5, tolerance=2e-4)
_ON_THE_WAY = Schedule(bold=3, settling=1)  # For a size below the one that was asked for.
_PSEUDO, _PSEUDO_PER_CHILD = 2.0, 0.005  # For each distribution: whichever comes to more.
_SIGMA = 1.0
# The shares of L, R and S that begin as phrases. In English, leaning right leads to trees nearer a
# linguist's, so it is preferred; but it cannot part a sentence from its final punctuation.
_RIGHT, _EVEN = (0.05, 0.7, 0.9), (0.3, 0.3, 0.3)
_WORTH_EVEN = 0.007
_SPLIT_NOISE = 2.5
_BACKOFF_PSEUDO = 0.1


def _model(size: int, base: RuleModel) -> LatentModel:
    return LatentModel(
        size, False, base, max(_PSEUDO, _PSEUDO_PER_CHILD * base.table.rules.symbols)
    )


def _sizes(nonterminals: int | str) -> list[int]:
    sizes = [_LAST_SIZE if nonterminals == "auto" else int(nonterminals)]
    while sizes[0] >= 2 * _FIRST_SIZE:
        sizes.insert(0, (sizes[0] + 1) // 2)
    return sizes


def _copies(usage: Array, size: int) -> Array:
    """Share out symbols by the square root of use; one that is in use keeps at least one."""
    copies = (usage > 1).astype(np.int64)
    shares = np.cumsum(np.sqrt(usage + 1e-9))
    return copies + np.diff(np.rint(shares / shares[-1] * (size - copies.sum())), prepend=0).astype(
        np.int64
    )


def _split(old: Trained, size: int, generator: np.random.Generator) -> Arrays:
    """A start for a larger model: noisy copies of the old symbols."""
    count, table = old.model.pairs, old.fit.params[0]
    copies = _copies(old.fit.counts[0][:count].sum(1, dtype=float), size)
    origin = np.repeat(np.arange(count), copies)
    table = np.vstack([table[origin] / copies[origin, None].astype(np.float32), table[count:]])
    table = table[:, np.r_[origin, count + origin, 2 * count]]
    table *= np.exp(_SPLIT_NOISE * generator.standard_normal(table.shape, np.float32))
    return [table / table.sum(0), old.fit.params[1]]


def _first_size(
    session: Session, phrases: Table, size: int, restarts: int, schedule: Schedule
) -> Trained:
    """The best of random starts, with the first pass's phrases and without."""
    data, memberships = session.data, None
    if len(data.vocabulary) > MOST_WITHOUT_CLASSES:
        memberships = class_memberships(data, int(session.generator("classes").integers(2**31)))
    models, runs, handicaps = [], [], []
    for used in [phrases, None] if phrases.names else [None]:
        model = _model(size, base_model(data, used, memberships))
        for start, leaning in enumerate([_RIGHT] * restarts + [_EVEN] * -(-restarts // 3)):
            stage = f"n={size} {'with' if used else 'without'} phrases, start {start + 1}"
            branching = np.repeat(leaning, [size, size, 1])
            params = model.random_start(session.generator(stage), _SIGMA, branching)
            models.append(model)
            runs.append(session.run(stage, model, params, schedule))
            handicaps.append(1 + _WORTH_MORE * bool(used) + _WORTH_EVEN * (leaning == _EVEN))
    fits = session.fit_all(f"n={size}", runs)
    best = int(np.argmin(np.multiply([fit.entropy for fit in fits], handicaps)))
    session.chosen["phrases"] = PLAIN in models[best].base.table.kinds
    return Trained(models[best], fits[best])


def grow(
    session: Session, phrases: Table, nonterminals: int | str, restarts: int | None
) -> Iterator[Trained]:
    """Ever larger models: up to the size asked for, or while held-out entropy pays."""
    first, *later = sizes = _sizes(nonterminals)
    schedules = {n: _SCHEDULE if nonterminals in ("auto", n) else _ON_THE_WAY for n in sizes}
    usual = 3 if session.data.is_small else 1
    current = _first_size(session, phrases, first, restarts or usual, schedules[first])
    yield current
    for size in later:
        model, stage = _model(size, current.model.base), f"n={size}"
        start = _split(current, size, session.generator(stage))
        fit = session.fit(session.run(stage, model, start, schedules[size]))
        if nonterminals == "auto" and fit.entropy > current.fit.entropy * (1 - _WORTH_MORE):
            return
        current = Trained(model, fit)
        yield current


def with_backoff(trained: Trained, data: Data) -> Counted:
    """Every rule and its expected count, with a shared back-off symbol that derives anything."""
    model, (weights, base_counts) = trained.model, trained.fit.counts
    size, base = model.pairs, model.base
    names = [f"{letter}_{symbol + 1}" for letter in "LRX" for symbol in range(size)]
    kinds = [HELPER] * 2 * size + [PLAIN] * size
    table = beneath(
        base.table, trained.fit.params[1], ["S", "BACKOFF", *names], [PLAIN, BACKOFF, *kinds]
    )
    left, right, latent = 2 + np.arange(3 * size).reshape(3, size)
    roles, children = np.r_[left, right, 0], np.arange(latent[0], table.rules.symbols)
    # The pseudo-counts of the base grammar are its own; those of back-off words are `novelty`.
    onward = np.zeros(len(children))
    if CLASS in table.kinds:
        onward[-1] = 1.0
    else:
        onward[-len(data.novelty) :] = NOVELTY_PSEUDO * data.novelty
    parts: list[tuple[Array, Array, Array | float, Array | float]] = [
        (latent, np.c_[left, right], weights[:size].sum(1), 1e-9),
        (
            np.tile(roles, len(children)),
            np.repeat(children, len(roles))[:, None],
            weights.ravel(),
            1e-9,
        ),
        (roles, np.ones((len(roles), 1), np.int64), 0.0, _BACKOFF_PSEUDO),
        (np.ones(len(children), np.int64), children[:, None], 0.0, onward),
        (np.ones(1, np.int64), np.ones((1, 2), np.int64), 0.0, 0.05 * onward.sum()),
    ]
    rules, counts, pseudo = table.rules, [base_counts], [base.pseudo]
    for lhs, rhs, count, prior in parts:
        rules = rules.extended(lhs, rhs, np.zeros(len(lhs)))
        counts.append(np.broadcast_to(count, len(lhs)))
        pseudo.append(np.broadcast_to(prior, len(lhs)))
    whole = Table(rules, table.names, table.kinds, table.tokens)
    return Counted(whole, np.concatenate(counts, dtype=float), np.concatenate(pseudo, dtype=float))
