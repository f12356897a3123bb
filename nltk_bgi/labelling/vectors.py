"""Distributional vectors for words and for the base's symbols: Hellinger PCA of their contexts
(Lebret and Collobert 2014).

Ten trees show few of the base's symbols. With vectors, one that they show speaks for its like.
"""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import randomized_svd

from nltk_bgi._types import Array
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.labelling.base_classes import FUNCTION_WORDS
from nltk_bgi.labelling.span_posteriors import SpanPosteriors
from nltk_bgi.lexicon.spelling import features_of

_WORD_AXES, _SYMBOL_AXES = 32, 24  # Few enough for a regression to fit from ten trees.
_NEIGHBOUR_WEIGHTS = {-1: 1.0, 1: 1.0, -2: 0.3, 2: 0.3}  # The nearest say most of a word's class.
_SPELLING_WEIGHT = 0.5  # A word's ending and its shape together count as one neighbour.
_COMMON_ENDING = 0.002  # Of all tokens. A rarer ending is that of a few words, and no suffix.
_PRIOR_COUNT = 2.0  # How many observations a prior is worth: a word's classes, or an ending's zero.
_WHITENING = 0.25  # At 1 all axes weigh alike, noisy ones too; at 0 the first few drown the rest.


class Vectors(NamedTuple):
    """Each is [token, axis], and of length one at most."""

    word: Array
    in_context: Array  # Of the classes that the base gives it in this sentence.
    ending: Array  # The mean of the words with its last three letters.


def one_hot(columns: Array, size: int | None = None) -> sparse.csr_array:
    entries = np.ones(len(columns), np.float32), (np.arange(len(columns)), columns)
    return sparse.csr_array(entries, shape=(len(columns), size or int(columns.max()) + 1))


def neighbours(sentences: Sentences, step: int) -> sparse.csr_array:
    """[token, token]: picks out the token so many places on, if the sentence has one."""
    tokens = np.arange(len(sentences.tokens))
    first = np.repeat(sentences.ptr[:-1], sentences.lengths)
    end = np.repeat(sentences.ptr[1:], sentences.lengths)
    tokens = tokens[(tokens + step >= first) & (tokens + step < end)]
    entries = np.ones(len(tokens), np.float32), (tokens, tokens + step)
    return sparse.csr_array(entries, shape=(len(first),) * 2)


def numbered(keys: Sequence[str]) -> Array:
    """Equal keys get equal numbers."""
    return np.unique(keys, return_inverse=True)[1]


def endings(text: SpanPosteriors, letters: int) -> sparse.csr_array:
    """[token, ending]. Decomposed, a Hangul syllable ends in its last sound."""
    by_form = [unicodedata.normalize("NFD", word.lower())[-letters:] for word in text.spellings]
    return one_hot(numbered(by_form)[text.forms.tokens])


def _principal_axes(rows: Array, n_axes: int) -> Array:
    """[column, axis], partly whitened."""
    _, singular_values, axes = randomized_svd(rows, min(n_axes, *rows.shape), random_state=0)
    return (axes.T / (singular_values + 1e-3) ** _WHITENING).astype(np.float32)


def _classes(text: SpanPosteriors) -> sparse.csr_array:
    """[token, class]: the posteriors of the base's classes, or a function word's own class."""
    words = numbered([word.lower() for word in text.spellings])[text.forms.tokens]
    commonest_first = np.argsort(-np.bincount(words), kind="stable")
    rank = np.argsort(commonest_first)[words]
    function_word = one_hot(np.minimum(rank, FUNCTION_WORDS), FUNCTION_WORDS + 1)[:, :-1]
    by_word = text.symbols[np.flatnonzero(text.spans.width == 1)][:, np.flatnonzero(text.is_class)]
    by_token = one_hot(text.word_tokens, len(words)).T @ by_word
    content_word = by_token.multiply((rank >= FUNCTION_WORDS)[:, None])
    return sparse.hstack([content_word, function_word], "csr", np.float32)


def _contexts(text: SpanPosteriors, classes: sparse.csr_array) -> sparse.csr_array:
    """[token, feature]: the classes around it, its ending and its shape."""
    tokens, blocks = text.forms.tokens, []
    for step, weight in _NEIGHBOUR_WEIGHTS.items():
        neighbour = neighbours(text.forms, step)
        is_at_edge = 1 - neighbour.sum(1)
        blocks += [weight * neighbour @ classes, sparse.csr_array(weight * is_at_edge[:, None])]
    suffixes = endings(text, 2)
    shapes = one_hot(numbered([features_of(word)[1] for word in text.spellings])[tokens])
    common = np.flatnonzero(suffixes.sum(0) > _COMMON_ENDING * len(tokens))
    blocks += [_SPELLING_WEIGHT * suffixes[:, common], _SPELLING_WEIGHT * shapes]
    return sparse.hstack(blocks, "csr", np.float32)


def token_vectors(text: SpanPosteriors) -> Vectors:
    """The principal components of the square roots of context profiles. A rare word's profile is
    smoothed towards that of its classes."""
    classes = _classes(text)
    contexts = _contexts(text, classes)
    _, word, counts = np.unique(text.forms.tokens, return_inverse=True, return_counts=True)
    tokens_of_word, counts = one_hot(word).T, counts[:, None].astype(np.float32)
    class_profiles = normalize((classes.T @ contexts).toarray(), "l1")
    profiles = normalize((tokens_of_word @ contexts).toarray(), "l1") * counts
    profiles += _PRIOR_COUNT * normalize(tokens_of_word @ classes, "l1") @ class_profiles
    roots = np.sqrt(profiles / (counts + _PRIOR_COUNT), out=profiles)
    mean = roots.mean(0)
    roots -= mean
    axes = _principal_axes(roots * counts**0.25, _WORD_AXES)  # Common words' profiles are surer.
    word_vectors = normalize(roots @ axes)[word]
    class_vectors = (np.sqrt(class_profiles) - mean) @ axes

    suffixes = endings(text, 3)
    per_word = suffixes.multiply(1 / counts[word]).T  # Each word counts once, however common.
    ending_vectors = per_word @ word_vectors / (per_word.sum(1)[:, None] + _PRIOR_COUNT)
    return Vectors(word_vectors, normalize(classes @ class_vectors), suffixes @ ending_vectors)


def symbol_vectors(text: SpanPosteriors, words: Array) -> Array:
    """[symbol, axis], by the ``words`` [word, axis] at and beside the edges of its phrases."""
    (first, last), spans = text.edge_words, text.spans
    phrases = text.symbols.multiply((spans.width > 1)[:, None]).T.tocsr()  # [symbol, span]
    padded, no_word = np.vstack([words, np.zeros_like(words[:1])]), len(words)
    ends_sentence = spans.start + spans.width == spans.lengths[spans.sentence]
    before = np.where(spans.start == 0, no_word, first - 1)
    after = np.where(ends_sentence, no_word, last + 1)
    uses = phrases.sum(1)[:, None]
    sums = [(phrases @ one_hot(at, len(padded))) @ padded for at in (first, last, before, after)]
    means = np.hstack([*sums, phrases @ np.log(spans.width)[:, None] / 3]) / (uses + 1)
    means -= (uses * means).sum(0) / (uses.sum() + 1)
    vectors = normalize(means @ _principal_axes(means * uses**0.5, _SYMBOL_AXES))
    return (vectors * (uses > 0)).astype(np.float32)
