"""Linear interpolation of two models, given as their surprisals [event] in bits."""

import numpy as np
from scipy.optimize import minimize_scalar

from nltk_bgi._types import Array


def mix(first: Array, second: Array, weight: float) -> Array:
    """[event]: the surprisals under ``weight * P_first + (1 - weight) * P_second``."""
    return -np.logaddexp2(np.log2(weight) - first, np.log2(1 - weight) - second)


def best_weight(first: Array, second: Array) -> float:
    """The first model's weight that makes the events likeliest, of those that either allows."""
    is_possible = np.isfinite(first) | np.isfinite(second)
    first, second = first[is_possible], second[is_possible]
    best = minimize_scalar(lambda weight: mix(first, second, weight).sum(), bounds=(0, 1))
    return float(best.x)
