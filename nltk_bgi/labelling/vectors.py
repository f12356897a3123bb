"""Distributional vectors for words and for the base's symbols: Hellinger PCA of their contexts
(Lebret and Collobert 2014).

Ten trees show few of the base's symbols. With vectors, one that they show speaks for its like.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import randomized_svd

from nltk_bgi._text import lower_decomposed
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
_ENDING_LETTERS, _STEM_LETTERS = (2, 3, 4), (4, 5, 6)  # No one length suits every affix.
_USAGE_SCALES = 0.25, 0.3, 0.7, 0.3  # Each then weighs about as much as a letter of an ending.
_WHITENING = 0.25  # At 1 all axes weigh alike, noisy ones too; at 0 the first few drown the rest.


class Vectors(NamedTuple):
    """Each is [token, axis], and of length about one at most."""

    word: Array
    in_context: Array  # Of the classes that the base gives it in this sentence.
    ending: Array  # The mean of the words that end as it does.
    stem: Array  # The mean of the other words that begin as it does, and of their endings.
    usage: Array  # How common it is, and whether its capital is its own or its sentence's.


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
    """[token, ending]"""
    by_form = [lower_decomposed(word)[-letters:] for word in text.spellings]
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


def _group_sums(keys: Sequence[str], vectors: Array) -> tuple[Array, Array]:
    """For each word, the sum of the ``vectors`` of those with its key, and their number."""
    groups = numbered(keys)
    sizes = np.bincount(groups).astype(np.float32)
    return (one_hot(groups).T @ vectors)[groups], sizes[groups, None]


def _affix_vectors(words: Sequence[str], vectors: Array) -> tuple[Array, Array]:
    """[word, axis], for its ending and for its stem. Each word counts once, however common.

    The forms of one stem share its class, so those that are common speak for a rare one.
    """
    ending, stem = np.zeros_like(vectors), np.zeros_like(vectors)
    for letters in _ENDING_LETTERS:
        sums, sizes = _group_sums([word[-letters:] for word in words], vectors)
        ending += sums / (sizes + _PRIOR_COUNT) / len(_ENDING_LETTERS)
    both = (vectors + ending) / 2
    for letters in _STEM_LETTERS:
        sums, sizes = _group_sums([word[:letters] for word in words], both)
        stem += (sums - both) / sizes / len(_STEM_LETTERS)
    return ending, stem


def _usage(text: SpanPosteriors, word: Array) -> Array:
    """[token, 4], from each token's ``word``. A name has its capital inside a sentence too."""
    counts, is_first = np.bincount(word)[word], np.zeros(len(word), bool)
    is_first[text.forms.ptr[:-1]] = True
    has_capital = np.array([form[:1].isupper() for form in text.spellings])[text.forms.tokens]
    n_capitals, n_inside = (np.bincount(word, ~is_first & flags) for flags in (has_capital, True))
    capital_share = (n_capitals[word] + has_capital / 4) / (n_inside[word] + 1 / 2)
    columns = np.c_[np.log(counts), counts == 1, capital_share, is_first]
    return (columns * _USAGE_SCALES).astype(np.float32)


def token_vectors(text: SpanPosteriors) -> Vectors:
    """The principal components of the square roots of context profiles. A rare word's profile is
    smoothed towards that of its classes. Words that differ only in case are one."""
    classes = _classes(text)
    contexts = _contexts(text, classes)
    lower = np.array([*map(lower_decomposed, text.spellings)], object)
    of_tokens = numbered(lower.tolist())[text.forms.tokens]
    _, first_tokens, word = np.unique(of_tokens, return_index=True, return_inverse=True)
    counts = np.bincount(word)
    tokens_of_word, counts = one_hot(word).T, counts[:, None].astype(np.float32)
    class_profiles = normalize((classes.T @ contexts).toarray(), "l1")
    profiles = normalize((tokens_of_word @ contexts).toarray(), "l1") * counts
    profiles += _PRIOR_COUNT * normalize(tokens_of_word @ classes, "l1") @ class_profiles
    roots = np.sqrt(profiles / (counts + _PRIOR_COUNT), out=profiles)
    mean = roots.mean(0)
    roots -= mean
    axes = _principal_axes(roots * counts**0.25, _WORD_AXES)  # Common words' profiles are surer.
    word_vectors = normalize(roots @ axes)
    class_vectors = (np.sqrt(class_profiles) - mean) @ axes

    in_context = normalize(classes @ class_vectors)
    ending, stem = _affix_vectors(lower[text.forms.tokens[first_tokens]].tolist(), word_vectors)
    return Vectors(word_vectors[word], in_context, ending[word], stem[word], _usage(text, word))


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
