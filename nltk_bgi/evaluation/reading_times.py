"""Surprisal for reading-time studies: from a table of displayed words to sentences of tokens.

A word's surprisal, -log2 P(word | the words before), predicts its reading time (Hale 2001; Levy
2008).
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain, groupby
from typing import NamedTuple

import numpy as np
import regex

from nltk_bgi._errors import InputError, shorten, warn
from nltk_bgi._text import visible
from nltk_bgi.corpus.formats.sniffing import most
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.punctuation import SentenceBoundaries, is_punctuation, is_stop
from nltk_bgi.corpus.reading.located import Located
from nltk_bgi.corpus.tokenizing import ABBREVIATIONS, TREEBANK, WORDPUNCT, words_of
from nltk_bgi.grammar.scoring.scorer import Scorer

_PUNCTUATION_TOKEN = re.compile(r"\.\.\.|--|``|''|.")
_INITIALS = re.compile(r"(?:[^\W\d_]\.){2,}|[A-HJ-Z]\.")
_QUOTE = regex.compile(r"\p{Quotation_Mark}|``|''")
_SENTENCE_TITLE = re.compile(r"sent(?:ence)?[ ._-]?(?:id|no|nr|num|number|index)?")


class Measures(NamedTuple):
    """For each token and each end, sentence after sentence."""

    surprisal: list[float]
    unknown: list[int]
    entropy: list[float]  # Of the token that follows; empty if it was not asked for.


def measure(grammar: Scorer, sentences: list[list[str]], entropy: bool, spelling: bool) -> Measures:
    packed = grammar.many(sentences)
    unknown = np.insert(packed.tokens == grammar.vocabulary.unknown, packed.ptr[1:], False)
    entropies = []
    if entropy:  # Nothing follows a sentence's end.
        entropies = np.insert(grammar.entropies(packed), packed.ptr[1:], 0).tolist()
    bits = grammar.spelt_surprisals(packed, sentences) if spelling else grammar.surprisals(packed)
    return Measures(bits.tolist(), unknown.astype(int).tolist(), entropies)


class Splitter(NamedTuple):
    """Splits a displayed word as the grammar's training text would have had it."""

    grammar: Scorer
    preprocessing: Preprocessing

    def _n_unknown(self, pieces: list[str]) -> int:
        return self.grammar.unknown(map(self.preprocessing.token, pieces))

    def _is_abbreviation(self, text: str) -> bool:
        listed = text[:-1].lower() in ABBREVIATIONS or _INITIALS.fullmatch(text)
        return text.endswith(".") and bool(listed or not self._n_unknown([text]))

    def _ends_in_a_letter(self, text: str) -> bool:
        """Whether a final apostrophe is part of the word, as far as the grammar can tell."""
        if text[-1] not in "'\u2019":
            return False
        return not self._n_unknown([text]) or self._n_unknown([text[:-1], text[-1]]) == 2

    def _core_bounds(self, word: str) -> tuple[int, int]:
        """Where the word lies between its opening and closing punctuation; (0, 0) if nowhere."""
        letters = [position for position, char in enumerate(word) if not is_punctuation(char)]
        if not letters:
            return 0, 0
        start, end = letters[0], letters[-1] + 1
        if end < len(word) and self._ends_in_a_letter(word[start : end + 1]):
            end += 1
        if self._is_abbreviation(word[start : end + 1]):
            end += 1
        return start, end

    def _core_pieces(self, core: str) -> list[str]:
        """An unknown word such as ``doesn't`` may be known in parts."""
        if not core:
            return []
        if not core.endswith(".") and self._n_unknown([core]):
            parts = words_of(core)
            if self.preprocessing.tokenizer == TREEBANK or self._n_unknown(parts) < len(parts):
                return parts
        return [core]

    def pieces(self, word: str) -> list[str]:
        if self.preprocessing.tokenizer == WORDPUNCT:
            return words_of(word, WORDPUNCT)
        if word.upper() == "<UNK>" or not self._n_unknown([word]):
            return [word]
        start, end = self._core_bounds(word)
        return [
            *_PUNCTUATION_TOKEN.findall(word[:start]),
            *self._core_pieces(word[start:end]),
            *_PUNCTUATION_TOKEN.findall(word[end:]),
        ]


def _by_punctuation(pieces: list[list[str]], numbers: Iterable[int]) -> list[list[int]]:
    """Those rows, in sentences. A row ends one if only closing punctuation follows its stop."""
    sentences: list[list[int]] = []
    boundaries = SentenceBoundaries()
    for number in numbers:
        row_pieces = pieces[number]
        if not all(map(is_punctuation, row_pieces)):  # Then spaces show where its quotes belong.
            row_pieces = [piece for piece in row_pieces if not _QUOTE.fullmatch(piece)]
        begins = [boundaries.begins(piece) for piece in row_pieces]  # It must see every piece.
        if not sentences or (begins and begins[0]):
            sentences.append([])
        sentences[-1].append(number)
    return sentences


def _runs(keys: Sequence[Hashable]) -> list[list[int]]:
    """The numbers of the keys, in runs of equal neighbours."""
    return [list(run) for _, run in groupby(range(len(keys)), keys.__getitem__)]


def _cell(line: Located, name: str) -> str:
    titles, cells = line.row[:2] if line.row else ((), ())
    for title, value in zip(titles, cells, strict=True):
        if visible(title).strip().lower() == name.strip().lower():
            return visible(value).strip()
    raise InputError(
        f"{line.where}: no column is called {shorten(name)}; give --sentence-column one of "
        f"{', '.join(titles[:10])}"
    )


def _sentence_column(rows: Sequence[Located]) -> str | None:
    """A column of every row, beside the words', whose name says that it tells the sentence."""
    layouts = {(line.row.titles, line.row.text_column) for line in rows if line.row}
    others = [
        {
            visible(title).strip().lower()
            for column, title in enumerate(titles)
            if column != text_column
        }
        for titles, text_column in layouts
    ]
    named = sorted(filter(_SENTENCE_TITLE.fullmatch, set.intersection(*others)))
    return named[-1] if named else None  # Two sentences may have one text, but not one number.


def _by_columns(rows: Sequence[Located], names: Sequence[str]) -> list[list[int]]:
    """Runs of rows with the same values; or, if the sentences are interleaved, all such rows."""
    keys = [(line.file, *(_cell(line, name) for name in names)) for line in rows]
    runs = _runs(keys)
    by_key = defaultdict(list)
    for run in runs:
        by_key[keys[run[0]]].append(run)
    if most(len(run) == 1 for run in runs):
        return [[number for run in same_key for number in run] for same_key in by_key.values()]
    for same_key in by_key.values():
        texts = {tuple(word for number in run for word in rows[number].words) for run in same_key}
        if len(texts) > 1:
            where = rows[same_key[1][0]].where
            warn(
                f"{where}: an earlier sentence has the same {', '.join(names)} and "
                "other words; each run of rows is scored alone, so sort them if they are one"
            )
            break
    return runs


def _by_default(rows: Sequence[Located], pieces: list[list[str]]) -> list[list[int]]:
    """Sentences end at final punctuation, and where a column like ``sentence`` changes."""
    if name := _sentence_column(rows):
        keys, value = [], ""
        for line in rows:
            value = _cell(line, name) or value  # A blank cell continues the sentence above.
            keys.append((line.file, value))
        runs = _runs(keys)
        if not most(len(run) == 1 for run in runs):
            return [sentence for run in runs for sentence in _by_punctuation(pieces, run)]
        warn(
            f"{rows[0].file}: the column {name} changes with most rows, so it was not used; if it "
            f"tells their sentences, give --sentence-column {name}"
        )
    elif len(rows) > 1 and not any(is_stop(piece) for piece in chain.from_iterable(pieces)):
        warn(
            f"{rows[0].file}: no final punctuation, so all rows are scored as one sentence; to "
            "part them, give --sentence-column"
        )
    return _by_punctuation(pieces, range(len(rows)))


def sentences_of_rows(
    rows: Sequence[Located], splitter: Splitter, columns: Sequence[str]
) -> tuple[list[list[int]], list[list[str]]]:
    """Each sentence's rows, and each row's tokens."""
    pieces = [[piece for word, _ in line.words for piece in splitter.pieces(word)] for line in rows]
    tokens = [splitter.preprocessing.tokens([(piece, None) for piece in row]) for row in pieces]
    if not columns:
        return _by_default(rows, pieces), tokens
    groups = _by_columns(rows, columns)
    if joined := [group for group in groups if len(_by_punctuation(pieces, group)) > 1]:
        warn(
            f"{rows[joined[0][0]].where}: {len(joined)} group(s) go on after a sentence ends, "
            "and each is scored as one sentence; to part them, give one more --sentence-column"
        )
    return groups, tokens
