"""The base grammar's posteriors for every span of words in a text. Punctuation is set aside."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.rules.table import CLASS
from nltk_bgi.grammar.tree_building.minimum_risk import words_among
from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences, span_ends

_LEAST_POSTERIOR = 0.003  # A symbol that is less likely is left out, to keep the matrix sparse.


class SpanPosteriors(NamedTuple):
    """Tokens, words and spans are each numbered through all the sentences."""

    forms: Sentences
    spellings: Sequence[str]  # [form]
    is_word: Array  # [token]
    spans: Spans  # Of words. Each one's weight is its posterior of being a constituent.
    symbols: sparse.csr_array  # [span, symbol of the base]: posteriors.
    is_class: Array  # [symbol of the base]

    @property
    def word_tokens(self) -> Array:
        """[word]: its token."""
        return np.flatnonzero(self.is_word)

    @property
    def word_ptr(self) -> Array:
        """[sentence]: its first word."""
        return offsets(self.spans.lengths)

    @property
    def edge_words(self) -> tuple[Array, Array]:
        """[span]: its first word and its last."""
        first = self.word_ptr[self.spans.sentence] + self.spans.start
        return first, first + self.spans.width - 1

    def first(self, n_sentences: int) -> "SpanPosteriors":
        forms, spans = self.forms.first(n_sentences), Spans.every(self.spans.lengths[:n_sentences])
        n_spans = len(spans.start)
        used, renumbered = np.unique(forms.tokens, return_inverse=True)
        return self._replace(
            forms=forms._replace(tokens=renumbered),
            spellings=[self.spellings[form] for form in used.tolist()],
            is_word=self.is_word[: len(forms.tokens)],
            spans=spans._replace(weight=self.spans.weight[:n_spans]),
            symbols=self.symbols[:n_spans],
        )

    def token_range(self, sentence: int) -> slice:
        return slice(*self.forms.ptr[sentence : sentence + 2])

    def tokens(self, sentence: int) -> list[str]:
        forms = self.forms.tokens[self.token_range(sentence)]
        return [self.spellings[form] for form in forms.tolist()]


def span_index(start: Array | int, width: Array | int, length: Array | int) -> Array:
    """A span's number among all those of its sentence, which go by width and then by start."""
    narrower = (width - 1) * length - (width - 1) * (width - 2) // 2
    return np.asarray(narrower + start)


def _of_sentence(base: Compiled, tokens: list[str]) -> tuple[Array, Array, sparse.coo_array]:
    """Which tokens are words, and the posteriors [span] and [span, symbol]."""
    is_word, n_symbols = words_among(tokens, base.record.preprocessing.tags), len(base.table.names)
    words_before, (starts, ends) = offsets(is_word), span_ends(len(tokens))
    n_words = words_before[-1]
    by_span = np.zeros(n_words * (n_words + 1) // 2, np.float32)
    shape = len(by_span), n_symbols
    if (chart := base.posteriors(tokens)) is None:
        return is_word, by_span, sparse.coo_array(shape, dtype=np.float32)

    widths = words_before[ends] - words_before[starts]
    word_span = span_index(words_before[starts], widths, n_words)  # [span of tokens]
    counts = (widths > 1) | (ends - starts == widths)  # A word with its comma is not that word.
    np.maximum.at(by_span, word_span[counts], chart.spans[counts])

    # The chart keeps the symbols of a factored core apart from the others.
    likely, others = np.flatnonzero(chart.spans > _LEAST_POSTERIOR), chart.entries.tocoo()
    row, pair = np.nonzero(chart.pairs[likely] > _LEAST_POSTERIOR)
    token_span = np.r_[likely[row], others.row]
    symbol = np.r_[chart.parents[pair], others.col]
    posterior = np.r_[chart.pairs[likely[row], pair], others.data]
    kept = counts[token_span] & (symbol < n_symbols) & (posterior > _LEAST_POSTERIOR)
    cells = word_span[token_span[kept]], symbol[kept]
    return is_word, by_span, sparse.coo_array((posterior[kept], cells), shape=shape)


def span_posteriors(session: Session, base: Compiled, forms: Sentences) -> SpanPosteriors:
    """``forms`` are some of the session's sentences."""
    spellings = session.data.forms.spellings
    sentences = [[spellings[form] for form in sentence] for sentence in forms.lists()]
    base.posteriors(sentences[0])  # Built before the threads want it.
    results = session.workers.map(lambda tokens: _of_sentence(base, tokens), sentences)
    with_progress = zip(session.bar("reading", "sentences", sentences), results, strict=True)
    is_word, by_span, by_symbol = zip(*(result for _, result in with_progress), strict=True)
    spans = Spans.every(np.array([flags.sum() for flags in is_word]))
    return SpanPosteriors(
        forms,
        spellings,
        np.concatenate(is_word),
        spans._replace(weight=np.concatenate(by_span)),
        sparse.vstack(by_symbol).tocsr(),
        np.array(base.table.kinds) == CLASS,
    )
