"""Starting word classes: clusters of words with like neighbours (after Schütze 1995)."""

import warnings

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.chart.ngram import events
from nltk_bgi.chart.workers import one_blas_thread
from nltk_bgi.fitting.data import Data

CLASSES = 64
_CONTEXTS = 500  # The commonest words, which alone count as neighbours.
_DIMENSIONS = 50
_NEAREST = 8  # The classes that each word may belong to.
_OWN_SHARE = 0.7


def _neighbour_profiles(data: Data) -> sparse.csr_array:
    """[word, context]: square roots of the relative frequencies of left and right neighbours."""
    size = len(data.vocabulary)
    following, (preceding,) = events(data.train, size, 2)
    contexts = min(_CONTEXTS, size)
    sides = []
    for word, neighbour in (following, preceding), (preceding, following):
        column = np.where(neighbour == size, contexts + 1, np.minimum(neighbour, contexts))
        counts = sparse.csr_array(
            (np.ones(len(word)), (word, column)), shape=(size + 1, contexts + 2)
        )[:size]
        sides.append((sparse.diags_array(1 / np.maximum(counts.sum(1), 1)) @ counts).sqrt())
    return sparse.hstack(sides, format="csr")


def class_memberships(data: Data, seed: int) -> tuple[Array, Array, Array]:
    """A class, a word and a weight for each membership."""
    from sklearn.cluster import KMeans  # Slow to import, and small vocabularies do without.
    from sklearn.decomposition import TruncatedSVD
    from sklearn.preprocessing import normalize

    counts = np.bincount(data.train.tokens, minlength=len(data.vocabulary))
    seen = np.flatnonzero(counts)
    with one_blas_thread(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Fewer distinct words than classes does no harm.
        reduction = TruncatedSVD(_DIMENSIONS, random_state=seed)
        points = normalize(reduction.fit_transform(_neighbour_profiles(data))[seen])
        clusters = KMeans(min(CLASSES, len(seen)), n_init=1, random_state=seed)
        distances = clusters.fit_transform(points, sample_weight=counts[seen])
    nearest = np.argsort(distances, axis=1, kind="stable")[:, :_NEAREST]
    shares = np.full(nearest.shape[1], (1 - _OWN_SHARE) / (_NEAREST - 1))
    shares[0] = _OWN_SHARE
    classes = np.unique(nearest.ravel(), return_inverse=True)[1]
    return classes, np.repeat(seen, len(shares)), np.outer(counts[seen], shares).ravel()
