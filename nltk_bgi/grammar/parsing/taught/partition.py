"""The partition function of a span-factored model over trees that need not be binary."""

import numpy as np

from nltk_bgi._types import Array


def log_partition(log_weights: Array) -> float:
    """log2 of the total weight of all sets of spans in which none crosses another.

    ``log_weights`` is [start, end], and a set's weight is the product of its spans'. The span of
    the whole sentence is in no set.

    >>> round(2 ** log_partition(np.zeros((4, 4))))  # Each token or not; ab, bc or neither.
    24
    """
    length = len(log_weights) - 1
    # [start, width]: all the sets within a span; and those of them that have the span itself.
    within = np.zeros((length + 1, length + 1))
    topped = np.zeros_like(within)
    below = np.zeros(1)
    for width in range(1, length + 1):
        starts, splits = np.arange(length - width + 1), np.arange(1, width)
        # Either no narrower span begins at the first token, or the widest that does ends a split.
        rests = within[starts[:, None] + splits, width - splits]
        cases = np.column_stack([within[starts + 1, width - 1], topped[starts, 1:width] + rests])
        below = np.logaddexp2.reduce(cases, axis=1)
        topped[starts, width] = below + log_weights[starts, starts + width]
        within[starts, width] = np.logaddexp2(below, topped[starts, width])
    return float(below[0])
