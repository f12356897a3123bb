"""A conditional random field over a sentence's labelled bracketings (compare Finkel, Kleeman and
Manning 2008; Hall, Durrett and Klein 2014). A span needs only to beat those that cross it, where a
classifier must judge it alone."""

from collections.abc import Hashable, Sequence

import numpy as np
from scipy import sparse
from scipy.optimize import minimize
from scipy.special import logsumexp

from nltk_bgi._types import Array
from nltk_bgi.kernels.chart.bracketings import bracketing_marginals
from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.labelling.teaching.teacher.tag_patterns import TagConjunctions

# Chosen on held-out trees. Under an L2 penalty, a feature's scale says how far its weight may go.
_L2_PENALTY, _CONJUNCTION_SCALE, _INTERCEPT_SCALE = 4.0, 0.8, 3.0
_PRIOR_SCORE = -4.0  # Of each label with no weights: few spans are phrases.
_MOST_ITERATIONS = 20  # Five times as many did no better.


class SpanCRF:
    """Part of each label's weights is shared by all labels, so that rare ones learn too."""

    def __init__(
        self,
        spans: Spans,
        conjunctions: TagConjunctions,
        examples: Array,
        rows: Array,
        classes: Sequence[Hashable],
    ) -> None:
        """The ``examples`` are those of the ``spans`` that may be phrases in the gold sentences.

        ``rows`` [example, feature] are their dense features. The class of no phrase is False.
        """
        self._spans, self._conjunctions = spans, conjunctions
        labels = [label for label in dict.fromkeys(classes) if label is not False]
        targets = np.array([[one == label for label in labels] for one in classes], np.float32)
        is_phrase = targets.any(1)
        self._mean = rows[is_phrase].mean(0)
        self._columns = np.unique(conjunctions.of(examples[is_phrase]).indices)
        dense, conjoined = self._features(examples, rows)
        shape = dense.shape[1] + conjoined.shape[1], len(labels) + 1
        gold_spans, places = self._in_their_sentences(examples)
        scores = np.full(len(gold_spans.start), -np.inf)

        def loss_and_gradient(flat: Array) -> tuple[float, Array]:
            self._weights = flat.reshape(shape).astype(np.float32)
            by_label = self._by_label(dense, conjoined)
            scores[places] = by_span = logsumexp(by_label, 1)
            log_partitions, marginals = bracketing_marginals(gold_spans, scores)
            expected = np.exp(by_label - by_span[:, None]) * marginals[places, None]
            errors = expected.astype(np.float32) - targets
            gradient = np.vstack([dense.T @ errors, conjoined.T @ errors])
            gradient = np.c_[gradient, gradient.sum(1)].ravel()
            loss = log_partitions.sum() - (by_label * targets).sum(dtype=float)
            return loss + _L2_PENALTY / 2 * flat @ flat, gradient + _L2_PENALTY * flat

        start, options = np.zeros(np.prod(shape)), {"maxiter": _MOST_ITERATIONS}
        fitted = minimize(loss_and_gradient, start, jac=True, method="L-BFGS-B", options=options)
        self._weights = fitted.x.reshape(shape).astype(np.float32)

    def _features(self, chosen: Array, rows: Array) -> tuple[Array, sparse.csr_array]:
        intercept = np.full((len(rows), 1), _INTERCEPT_SCALE, np.float32)
        conjoined = _CONJUNCTION_SCALE * self._conjunctions.of(chosen)[:, self._columns]
        dense = np.hstack([rows, intercept])
        dense[:, :-1] -= self._mean  # In place, since a large treebank's rows fill much memory.
        return dense, conjoined

    def _by_label(self, dense: Array, conjoined: sparse.csr_array) -> Array:
        """[span, label]: its score."""
        weights, n_dense = self._weights[:, :-1] + self._weights[:, -1:], dense.shape[1]
        return dense @ weights[:n_dense] + conjoined @ weights[n_dense:] + _PRIOR_SCORE

    def _in_their_sentences(self, chosen: Array) -> tuple[Spans, Array]:
        """All the spans of the sentences that have any of these, and their places among them."""
        sentence = np.searchsorted(self._spans.ptr, chosen, "right") - 1
        sentences, renumbered = np.unique(sentence, return_inverse=True)
        spans = self._spans.take(sentences)
        return spans, chosen - self._spans.ptr[sentence] + spans.ptr[renumbered]

    def scores(self, chosen: Array, rows: Array) -> Array:
        """[span]: summed over its labels."""
        return np.logaddexp.reduce(self._by_label(*self._features(chosen, rows)), 1)

    def marginals(self, chosen: Array, scores: Array) -> Array:
        """[span]: the probability that it is a phrase, if no spans but these can be."""
        spans, places = self._in_their_sentences(chosen)
        of_all = np.full(len(spans.start), -np.inf)
        of_all[places] = scores
        return bracketing_marginals(spans, of_all)[1][places]
