"""A log-linear model of each token's head and relation, on hashed features of the arc (McDonald,
Crammer and Pereira 2005; Weinberger et al. 2009), trained by AdaGrad (Duchi et al. 2011).

A sentence of n tokens has n * n *pairs*, by dependent and then by head. A root is its own head.
Saved models hold weights by hash, so these features are part of the file format.
"""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel

ABSENT = 0  # A token's hash for a template that does not apply to it.
_MIX = -7046029254386353131  # 2 ** 64 over the golden ratio, as in Fibonacci hashing.
_N_DISTANCES = 7  # Buckets: 1, 2, 3, 4, up to 6, up to 10, and more.
_BITS = 62  # Of a set of tags or features that is kept as one integer.
_OTHER_FEATURES = 4 * _BITS + 6  # Two for each tag between, each agreement, and each count.
_LEAST_GRADIENT = 0.005  # A smaller one is not worth an update. Most heads have such.
# So that features of different kinds hash apart.
_ANY_TAGS, _BETWEEN, _AGREEMENT, _PAIR_CODES = 5, 100, 200, 300


class ArcFeatures(NamedTuple):
    """The arrays by token have one more row, for the root's head."""

    ptr: Array  # [sentence]: its first token.
    pair_ptr: Array  # [sentence]: its first pair.
    as_head: Array  # [token, template]: a hash of what the template sees of a head.
    as_dependent: Array  # [token, template]
    with_distance: Array  # [template]: whether it sees the distance, or only the direction.
    tags: Array  # [token]: a number under `_BITS`. Punctuation has 0.
    inflection: Array  # [token]: a set of features, on which two tokens may agree.
    pair_codes: Array  # [pair, column]: small numbers, such as a bucket of a span's posterior.

    @property
    def most_active(self) -> int:
        return self.as_head.shape[1] + 2 * self.pair_codes.shape[1] + _OTHER_FEATURES


@kernel
def _hash(first: int, second: int) -> int:
    mixed = (first ^ (first >> 29)) * _MIX + second
    return (mixed ^ (mixed >> 32)) * _MIX


@kernel
def _active(
    arcs: ArcFeatures, sentence: int, dependent: int, head: int, slots: Array, n_slots: int
) -> int:
    """Put one arc's features in ``slots``, as places among the weights, and return how many."""
    first, length = arcs.ptr[sentence], arcs.ptr[sentence + 1] - arcs.ptr[sentence]
    pair = arcs.pair_ptr[sentence] + dependent * length + head
    gap, direction = abs(head - dependent), int(head > dependent) - int(head < dependent)
    bucket = gap if gap < 5 else 5 + int(gap > 6) + int(gap > 10)
    distance = direction * (bucket + _N_DISTANCES)
    head_row = first + head if gap else len(arcs.tags) - 1
    dependent_row, count = first + dependent, 0

    for template in range(len(arcs.with_distance)):
        of_head = arcs.as_head[head_row, template]
        of_dependent = arcs.as_dependent[dependent_row, template]
        if of_head != ABSENT and of_dependent != ABSENT:
            where = distance if arcs.with_distance[template] else direction
            slots[count] = _hash(of_head + where, of_dependent)
            count += 1

    head_tag, dependent_tag = arcs.tags[head_row], arcs.tags[dependent_row]
    by_dependent = _hash(dependent_tag + 1, direction)
    by_both = _hash(by_dependent, head_tag + 1)
    between, like_head, like_dependent, punctuation = 0, 0, 0, 0
    for row in range(first + min(head, dependent) + 1, first + max(head, dependent)):
        between |= 1 << arcs.tags[row]
        like_head += int(arcs.tags[row] == head_tag)
        like_dependent += int(arcs.tags[row] == dependent_tag)
        punctuation += int(arcs.tags[row] == 0)
    for kind, number in (1, like_head), (2, like_dependent), (3, punctuation):
        slots[count] = _hash(by_both, 4 * kind + min(number, 2))
        slots[count + 1] = _hash(direction + _ANY_TAGS, 4 * kind + min(number, 2))
        count += 2
    for salt, bits in (
        (_BETWEEN, between),
        (_AGREEMENT, arcs.inflection[head_row] & arcs.inflection[dependent_row]),
    ):
        for bit in range(_BITS):
            if not bits >> bit:
                break
            if (bits >> bit) & 1:
                slots[count] = _hash(by_both, salt + bit)
                slots[count + 1] = _hash(by_dependent, salt + bit)
                count += 2
    for column in range(arcs.pair_codes.shape[1]):
        code = _PAIR_CODES + 256 * column + int(arcs.pair_codes[pair, column])
        slots[count], slots[count + 1] = (
            _hash(direction + _ANY_TAGS, code),
            _hash(by_dependent, code),
        )
        count += 2

    for index in range(count):  # A hash's high bits, scaled to the number of slots.
        slots[index] = (((slots[index] >> 33) & 0x7FFFFFFF) * n_slots) >> 31
    return count


@kernel
def _softmax(scores: Array, size: int) -> None:
    most, total = -np.inf, 0.0
    for index in range(size):
        most = max(most, scores[index])
    for index in range(size):
        scores[index] = np.exp(scores[index] - most)
        total += scores[index]
    for index in range(size):
        scores[index] /= total


@kernel
def _is_dropped(slot: int, salt: int, dropout: int) -> bool:
    """The same for every head of one dependent, so that dropout does not favour one."""
    return ((slot + salt) * _MIX >> 40) & 0xFF < dropout


@kernel
def _step(weights: Array, squares: Array, slot: int, gradient: float, rate: float) -> None:
    squares[slot] += gradient * gradient
    weights[slot] += rate * gradient / np.sqrt(squares[slot])


@kernel
def score_heads(arcs: ArcFeatures, weights: Array, slots: Array, scores: Array) -> None:
    """Set ``scores`` [pair]."""
    for sentence in range(len(arcs.ptr) - 1):
        length = arcs.ptr[sentence + 1] - arcs.ptr[sentence]
        for pair in range(length * length):
            total = 0.0
            for index in range(
                _active(arcs, sentence, pair // length, pair % length, slots, len(weights))
            ):
                total += weights[slots[index]]
            scores[arcs.pair_ptr[sentence] + pair] = total


@kernel
def train_heads(
    arcs: ArcFeatures,
    targets: Array,
    order: Array,
    weights: Array,
    squares: Array,
    rate: float,
    dropout: int,
    slots: Array,
    scores: Array,
) -> None:
    """``targets`` [pair] sum to 1 over a token's heads, or to 0. ``dropout`` is in 256ths.

    ``slots`` [head, feature] is scratch, whose last column holds each head's count.
    """
    scale = 256 / (256 - dropout)
    for step in range(len(order)):
        sentence = order[step]
        length = arcs.ptr[sentence + 1] - arcs.ptr[sentence]
        for dependent in range(length):
            row, salt, mass = (
                arcs.pair_ptr[sentence] + dependent * length,
                _hash(step, dependent),
                0.0,
            )
            for head in range(length):
                slots[head, -1] = _active(
                    arcs, sentence, dependent, head, slots[head], len(weights)
                )
                scores[head] = 0.0
                mass += targets[row + head]
                for index in range(slots[head, -1]):
                    if not _is_dropped(slots[head, index], salt, dropout):
                        scores[head] += scale * weights[slots[head, index]]
            _softmax(scores, length)
            for head in range(length):
                gradient = targets[row + head] - mass * scores[head]
                for index in range(slots[head, -1] if abs(gradient) > _LEAST_GRADIENT else 0):
                    if not _is_dropped(slots[head, index], salt, dropout):
                        _step(weights, squares, slots[head, index], gradient, rate)


@kernel
def score_relations(
    arcs: ArcFeatures, heads: Array, weights: Array, slots: Array, scores: Array
) -> None:
    """Add to ``scores`` [token, relation]. A feature's weights for the relations are adjacent."""
    n_relations = scores.shape[1]
    for sentence in range(len(arcs.ptr) - 1):
        for token in range(arcs.ptr[sentence], arcs.ptr[sentence + 1]):
            dependent, n_slots = token - arcs.ptr[sentence], len(weights) - n_relations
            for index in range(_active(arcs, sentence, dependent, heads[token], slots, n_slots)):
                for relation in range(n_relations):
                    scores[token, relation] += weights[slots[index] + relation]


@kernel
def train_relations(
    arcs: ArcFeatures,
    heads: Array,
    targets: Array,
    order: Array,
    weights: Array,
    squares: Array,
    rate: float,
    dropout: int,
    slots: Array,
    scores: Array,
) -> None:
    """As ``train_heads``, with ``targets`` [token, relation] for the arcs from ``heads``."""
    n_relations, scale = targets.shape[1], 256 / (256 - dropout)
    for step in range(len(order)):
        sentence = order[step]
        for token in range(arcs.ptr[sentence], arcs.ptr[sentence + 1]):
            dependent, n_slots = token - arcs.ptr[sentence], len(weights) - n_relations
            count = _active(arcs, sentence, dependent, heads[token], slots, n_slots)
            salt, mass = _hash(step, dependent), 0.0
            for relation in range(n_relations):
                scores[relation] = 0.0
                mass += targets[token, relation]
            for index in range(count):
                if not _is_dropped(slots[index], salt, dropout):
                    for relation in range(n_relations):
                        scores[relation] += scale * weights[slots[index] + relation]
            _softmax(scores, n_relations)
            for relation in range(n_relations):
                gradient = targets[token, relation] - mass * scores[relation]
                for index in range(count if abs(gradient) > _LEAST_GRADIENT else 0):
                    if not _is_dropped(slots[index], salt, dropout):
                        _step(weights, squares, slots[index] + relation, gradient, rate)
