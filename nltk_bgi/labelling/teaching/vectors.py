"""Short vectors for words and for the base's symbols, from the company that they keep.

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
from nltk_bgi.labelling.teaching.base_view import View
from nltk_bgi.lexicon.spelling import features_of

_OWN_CLASS = 100  # So many of the commonest words are each a class.
_WORD_SIZE, _SYMBOL_SIZE = 32, 24
_NEIGHBOURS = {-1: 1.0, 1: 1.0, -2: 0.3, 2: 0.3}
_SPELLING_WEIGHT, _COMMON_ENDING = 0.5, 0.002
_CLASS_COUNT = 2.0  # How many occurrences the profile of a word's classes is worth.
_WHITENING = 0.25


class Vectors(NamedTuple):
    """Each is by token, and of length one at most."""

    word: Array
    in_context: Array  # Of the classes that the base gives it in this sentence.
    ending: Array


def one_hot(columns: Array, size: int | None = None) -> sparse.csr_array:
    entries = np.ones(len(columns), np.float32), (np.arange(len(columns)), columns)
    return sparse.csr_array(entries, shape=(len(columns), size or int(columns.max()) + 1))


def neighbours(sentences: Sentences, step: int) -> sparse.csr_array:
    """[token, token]: picks out the token so many places on, if the sentence has one."""
    own = np.arange(len(sentences.tokens))
    first, end = (
        np.repeat(at, sentences.lengths) for at in (sentences.ptr[:-1], sentences.ptr[1:])
    )
    own = own[(own + step >= first) & (own + step < end)]
    entries = np.ones(len(own), np.float32), (own, own + step)
    return sparse.csr_array(entries, shape=(len(first),) * 2)


def numbered(keys: Sequence[str]) -> Array:
    return np.unique(keys, return_inverse=True)[1]


def _endings(spellings: Sequence[str], letters: int) -> Array:
    return numbered([unicodedata.normalize("NFD", word.lower())[-letters:] for word in spellings])


def _axes(rows: Array, size: int) -> Array:
    """[column, axis]: the principal ones, partly whitened."""
    _, spread, axes = randomized_svd(rows, min(size, *rows.shape), random_state=0)
    return (axes.T / (spread + 1e-3) ** _WHITENING).astype(np.float32)


def _classes(view: View, spellings: Sequence[str], is_class: Array) -> sparse.csr_array:
    """[token, class]"""
    words = numbered([word.lower() for word in spellings])[view.forms.tokens]
    rank = np.argsort(np.argsort(-np.bincount(words), kind="stable"))[words]
    own = one_hot(np.minimum(rank, _OWN_CLASS), _OWN_CLASS + 1)[:, :_OWN_CLASS]
    posteriors = view.symbols[np.flatnonzero(view.spans.width == 1)][:, np.flatnonzero(is_class)]
    by_token = one_hot(view.places, len(words)).T @ posteriors
    return sparse.hstack([by_token.multiply((rank >= _OWN_CLASS)[:, None]), own], "csr", np.float32)


def _contexts(view: View, spellings: Sequence[str], classes: sparse.csr_array) -> sparse.csr_array:
    """[token, feature]: the classes around it, its ending and its shape."""
    tokens, parts = view.forms.tokens, []
    for step, weight in _NEIGHBOURS.items():
        beside = neighbours(view.forms, step)
        parts += [
            weight * beside @ classes,
            sparse.csr_array(weight * (1 - beside.sum(1))[:, None]),
        ]
    endings = one_hot(_endings(spellings, 2)[tokens])
    shapes = one_hot(numbered([features_of(word)[1] for word in spellings])[tokens])
    common = np.flatnonzero(endings.sum(0) > _COMMON_ENDING * len(tokens))
    parts += [_SPELLING_WEIGHT * endings[:, common], _SPELLING_WEIGHT * shapes]
    return sparse.hstack(parts, "csr", np.float32)


def token_vectors(view: View, spellings: Sequence[str], is_class: Array) -> Vectors:
    """The principal components of the square roots of context profiles (Lebret and Collobert
    2014). A rare word's profile leans on that of its classes."""
    classes = _classes(view, spellings, is_class)
    contexts = _contexts(view, spellings, classes)
    _, word, counts = np.unique(view.forms.tokens, False, True, True)
    by_word, counts = one_hot(word).T, counts[:, None].astype(np.float32)
    of_classes = normalize((classes.T @ contexts).toarray(), "l1")
    profiles = normalize((by_word @ contexts).toarray(), "l1") * counts
    profiles += _CLASS_COUNT * normalize(by_word @ classes, "l1") @ of_classes
    roots = np.sqrt(profiles / (counts + _CLASS_COUNT), out=profiles)
    roots -= (mean := roots.mean(0))
    axes = _axes(roots * counts**0.25, _WORD_SIZE)
    words, endings = (
        normalize(roots @ axes)[word],
        one_hot(_endings(spellings, 3)[view.forms.tokens]),
    )
    votes = endings.multiply(1 / counts[word]).T  # Each word has one.
    return Vectors(
        words,
        normalize(classes @ ((np.sqrt(of_classes) - mean) @ axes)),
        endings @ (votes @ words / (votes.sum(1)[:, None] + 2)),
    )


def symbol_vectors(view: View, words: Array) -> Array:
    """[symbol, axis], by the ``words`` [word, axis] at and beside the edges of its phrases."""
    (first, last), spans = view.ends, view.spans
    phrases = view.symbols.multiply((spans.width > 1)[:, None]).T.tocsr()
    opens, closes = spans.start == 0, spans.start + spans.width == spans.lengths[spans.sentence]
    padded = np.vstack([words, np.zeros_like(words[:1])])
    edges = (
        first,
        last,
        np.where(opens, len(words), first - 1),
        np.where(closes, len(words), last + 1),
    )
    uses = phrases.sum(1)[:, None]
    sums = [(phrases @ one_hot(at, len(padded))) @ padded for at in edges]
    means = np.hstack([*sums, phrases @ np.log(spans.width)[:, None] / 3]) / (uses + 1)
    means -= (uses * means).sum(0) / (uses.sum() + 1)
    return (normalize(means @ _axes(means * uses**0.5, _SYMBOL_SIZE)) * (uses > 0)).astype(
        np.float32
    )
