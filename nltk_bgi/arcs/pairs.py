"""All the possible arcs of some sentences, and trees from their probabilities."""

from functools import cached_property

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.eisner import best_projective_trees
from nltk_bgi.kernels.rules import offsets, ranges

_LEAST_PROBABILITY = 1e-6  # Keeps a logarithm finite, so that every sentence has a tree.


def softmax_in_groups(scores: Array, sizes: Array) -> Array:
    """The groups follow one another, and have these ``sizes``."""
    starts = offsets(sizes)[:-1]
    weights = np.exp(scores - np.repeat(np.maximum.reduceat(scores, starts), sizes))
    return weights / np.repeat(np.add.reduceat(weights, starts), sizes)


def _greedy_tree(scores: Array, given: Array) -> Array:
    """Around given arcs that cross: the best other arcs in turn, of those that make no cycle."""
    heads, tokens = given.copy(), np.arange(len(given))
    top = np.where(given < 0, tokens, given)  # [token]: the highest word above it so far.
    while (top[top] != top).any():
        top = top[top]
    while (heads < 0).any():
        is_allowed = top[None, :] != tokens[:, None]
        np.fill_diagonal(is_allowed, not (heads == tokens).any())
        allowed = np.where(is_allowed & (heads < 0)[:, None], scores, -np.inf)
        dependent, head = np.unravel_index(allowed.argmax(), allowed.shape)
        heads[dependent] = head
        top[top == dependent] = top[head]
    return heads


class Pairs:
    """A sentence of n tokens has n * n pairs, by dependent and then by head. A root is its own
    head. Tokens and pairs are numbered through all the sentences, but a head within its own."""

    def __init__(self, ptr: Array) -> None:
        """``ptr`` [sentence] is its first token."""
        self.token_ptr, self.lengths = ptr, np.diff(ptr)
        self.ptr = offsets(self.lengths**2)  # [sentence]
        self.n_heads = np.repeat(self.lengths, self.lengths)  # [token]
        self.first_pair = offsets(self.n_heads)[:-1]  # [token]
        self.first_token = np.repeat(ptr[:-1], self.lengths)  # [token]: that of its sentence.

    def __len__(self) -> int:
        return int(self.ptr[-1])

    @cached_property
    def dependents(self) -> Array:
        """[pair]: the token."""
        return np.repeat(np.arange(len(self.n_heads), dtype=np.int32), self.n_heads)

    @cached_property
    def heads(self) -> Array:
        """[pair]: the token."""
        return ranges(self.first_token, self.n_heads).astype(np.int32)

    def one_hot(self, heads: Array) -> Array:
        """[pair], from each token's head. A negative one is not known, and gives zeros."""
        flags, known = np.zeros(len(self), np.float32), np.flatnonzero(heads >= 0)
        flags[self.first_pair[known] + heads[known]] = 1
        return flags

    def softmax(self, scores: Array) -> Array:
        """[pair]: over each dependent's heads."""
        return softmax_in_groups(scores, self.n_heads)

    def log_table(self, probabilities: Array, sentence: int) -> Array:
        """[dependent, head]"""
        table = probabilities[self.ptr[sentence] : self.ptr[sentence + 1]]
        return np.log(table + _LEAST_PROBABILITY).reshape(self.lengths[sentence], -1)

    def best_heads(self, probabilities: Array, sentences: Array | None = None) -> Array:
        """[token]: its head in the likeliest projective tree; 0 outside the ``sentences``."""
        heads = np.zeros(len(self.n_heads), np.int64)
        for sentence in range(len(self.lengths)) if sentences is None else sentences:
            (tree,), _ = best_projective_trees(self.log_table(probabilities, sentence)[None])
            heads[self.token_ptr[sentence] : self.token_ptr[sentence + 1]] = tree
        return heads

    def completed_heads(
        self, probabilities: Array, given: Array, sentences: Array | None = None
    ) -> Array:
        """As ``best_heads``, but the ``given`` ones [token] are kept, unless they are negative."""
        is_given = given >= 0
        # Under a fourth root, no guess is so unlikely that it outweighs a head that was given.
        has_given = np.repeat(np.maximum.reduceat(is_given, self.token_ptr[:-1]), self.lengths**2)
        guesses = np.where(has_given, probabilities**0.25, probabilities)
        probabilities = np.where(np.repeat(is_given, self.n_heads), self.one_hot(given), guesses)
        heads = self.best_heads(probabilities, sentences)
        for sentence in range(len(self.lengths)) if sentences is None else sentences:
            tokens = slice(*self.token_ptr[sentence : sentence + 2])
            if (heads[tokens] != given[tokens])[is_given[tokens]].any():
                heads[tokens] = _greedy_tree(self.log_table(probabilities, sentence), given[tokens])
        return heads

    def is_root(self, heads: Array) -> Array:
        """[token]"""
        return self.first_token + heads == np.arange(len(heads))
