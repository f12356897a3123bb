"""A conditional logit on dense features: each dependent chooses among its possible heads."""

import numpy as np
from scipy.optimize import minimize

from nltk_bgi._types import Array
from nltk_bgi.arcs.pairs import softmax_in_groups

_L2_PENALTY = 3.0  # Chosen on held-out trees, where anything from 3 to 10 did about as well.
_MOST_ITERATIONS = 40  # Short of convergence, the ranking is still good.


def fit_head_regression(rows: Array, is_arc: Array, n_heads: Array) -> Array:
    """Weights for the ``rows`` [pair, feature], in which each dependent has ``n_heads`` in turn."""

    def loss_and_gradient(weights: Array) -> tuple[float, Array]:
        probabilities = softmax_in_groups(rows @ weights.astype(np.float32), n_heads)
        loss = -np.log(probabilities[is_arc > 0] + 1e-12).sum(dtype=float)
        gradient = (probabilities - is_arc) @ rows
        return loss + _L2_PENALTY / 2 * weights @ weights, gradient + _L2_PENALTY * weights

    start, options = np.zeros(rows.shape[1]), {"maxiter": _MOST_ITERATIONS}
    fitted = minimize(loss_and_gradient, start, jac=True, method="L-BFGS-B", options=options)
    return fitted.x.astype(np.float32)
