"""What the base grammar makes of each span of words. Punctuation is set aside."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.parsing.minimum_risk import words_among
from nltk_bgi.kernels.chart.lattice import Spans
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences, span_ends

_FAINT = 0.003  # A symbol less likely than this is not noted.


class View(NamedTuple):
    forms: Sentences
    is_word: Array  # [token]
    spans: Spans  # Of words; their weights are the base's posteriors.
    symbols: sparse.csr_array  # [span, symbol of the base]: posteriors.

    @property
    def places(self) -> Array:
        """[word]: its token."""
        return np.flatnonzero(self.is_word)

    @property
    def word_ptr(self) -> Array:
        return offsets(self.spans.lengths)

    @property
    def ends(self) -> tuple[Array, Array]:
        """[span]: its first word and its last, counted through all the sentences."""
        first = self.word_ptr[self.spans.sentence] + self.spans.start
        return first, first + self.spans.width - 1


def span_place(start: Array | int, width: Array | int, length: Array | int) -> Array:
    """A span's place among all those of its sentence, which go by width and then by start."""
    return np.asarray((width - 1) * length - (width - 1) * (width - 2) // 2 + start)


def _seen(base: Compiled, tokens: list[str]) -> tuple[Array, Array, sparse.coo_array]:
    is_word, symbols = words_among(tokens, base.record.preprocessing.tags), len(base.table.names)
    before = offsets(is_word)
    length, (start, end) = before[-1], span_ends(len(tokens))
    chances = np.zeros(length * (length + 1) // 2, np.float32)
    if (found := base.posteriors(tokens)) is None:
        return is_word, chances, sparse.coo_array((len(chances), symbols), dtype=np.float32)
    width = before[end] - before[start]
    place, kept = span_place(before[start], width, length), (width > 1) | (end - start == width)
    np.maximum.at(chances, place[kept], found.spans[kept])
    likely, entries = np.flatnonzero(found.spans > _FAINT), found.entries.tocoo()
    row, pair = np.nonzero(found.pairs[likely] > _FAINT)
    span, symbol = np.r_[likely[row], entries.row], np.r_[found.parents[pair], entries.col]
    values = np.r_[found.pairs[likely[row], pair], entries.data]
    noted = kept[span] & (symbol < symbols) & (values > _FAINT)
    cells = values[noted], (place[span[noted]], symbol[noted])
    return is_word, chances, sparse.coo_array(cells, shape=(len(chances), symbols))


def view_of(session: Session, base: Compiled, forms: Sentences, spellings: Sequence[str]) -> View:
    listed = [[spellings[form] for form in own] for own in forms.lists()]
    base.posteriors(listed[0])  # Built before the threads want it.
    done = session.workers.map(lambda tokens: _seen(base, tokens), listed)
    pairs = zip(session.bar("reading", "sentences", listed), done, strict=True)
    is_word, chances, symbols = zip(*(seen for _, seen in pairs), strict=True)
    spans = Spans.every(np.array([own.sum() for own in is_word]))
    return View(
        forms,
        np.concatenate(is_word),
        spans._replace(weight=np.concatenate(chances)),
        sparse.vstack(symbols).tocsr(),
    )
