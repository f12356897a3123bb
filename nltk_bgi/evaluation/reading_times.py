"""Surprisal for reading-time studies: from a table of displayed words to sentences of tokens."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
import regex

from nltk_bgi._errors import InputError, shorten, warn
from nltk_bgi._text import visible
from nltk_bgi.corpus.formats.sniffing import most
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.punctuation import SentenceBoundaries, is_punctuation, is_stop
from nltk_bgi.corpus.reading.source import Located
from nltk_bgi.corpus.tokenizing import ABBREVIATIONS, TREEBANK, WORDPUNCT, words_of
from nltk_bgi.grammar.scoring.scorer import Scorer

_EDGE_MARKS = re.compile(r"\.\.\.|--|``|''|.")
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
    after = np.insert(grammar.entropies(packed), packed.ptr[1:], 0).tolist() if entropy else []
    bits = grammar.spelt_surprisals(packed, sentences) if spelling else grammar.surprisals(packed)
    return Measures(bits.tolist(), unknown.astype(int).tolist(), after)


class Splitter(NamedTuple):
    """Splits a displayed word as the grammar's training text would have had it."""

    grammar: Scorer
    preprocessing: Preprocessing

    def _unknown(self, pieces: list[str]) -> int:
        return self.grammar.unknown(map(self.preprocessing.token, pieces))

    def _is_abbreviation(self, text: str) -> bool:
        listed = text[:-1].lower() in ABBREVIATIONS or _INITIALS.fullmatch(text)
        return text.endswith(".") and bool(listed or not self._unknown([text]))

    def _ends_in_a_letter(self, text: str) -> bool:
        """Whether a final apostrophe is part of the word, as far as the grammar can tell."""
        if text[-1] not in "'\u2019":
            return False
        return not self._unknown([text]) or self._unknown([text[:-1], text[-1]]) == 2

    def pieces(self, word: str) -> list[str]:
        if self.preprocessing.tokenizer == WORDPUNCT:
            return words_of(word, WORDPUNCT)
        if word.upper() == "<UNK>" or not self._unknown([word]):
            return [word]
        inner = [place for place, c in enumerate(word) if not is_punctuation(c)] or [0, -1]
        start, end = inner[0], inner[-1] + 1
        end += 0 < end < len(word) and self._ends_in_a_letter(word[start : end + 1])
        end += end > 0 and self._is_abbreviation(word[start : end + 1])
        core = [word[start:end]] if end else []
        if core and not core[0].endswith(".") and self._unknown(core):
            parts = words_of(core[0])
            if self.preprocessing.tokenizer == TREEBANK or self._unknown(parts) < len(parts):
                core = parts
        before, after = (_EDGE_MARKS.findall(part) for part in (word[:start], word[end:]))
        return [*before, *core, *after]


def _by_punctuation(pieces: list[list[str]]) -> list[list[int]]:
    """A row ends a sentence if nothing but marks that close follows its stop."""
    sentences, ends = list[list[int]](), SentenceBoundaries()
    for place, own in enumerate(pieces):
        if not all(map(is_punctuation, own)):  # Then its spaces show where its quotes belong.
            own = [piece for piece in own if not _QUOTE.fullmatch(piece)]
        begins = [ends.begins(piece) for piece in own]
        if not sentences or any(begins[:1]):
            sentences.append([])
        sentences[-1].append(place)
    return sentences


def _cell(one: Located, name: str) -> str:
    titles, cells = one.row[:2] if one.row else ((), ())
    for title, value in zip(titles, cells, strict=True):
        if visible(title).strip().lower() == name.strip().lower():
            return visible(value).strip()
    raise InputError(
        f"{one.where}: no column is called {shorten(name)}; give --sentence-column one of "
        f"{', '.join(titles[:10])}"
    )


def _sentence_column(rows: Sequence[Located]) -> str | None:
    """A column of every row, beside the words', whose name says that it tells the sentence."""
    layouts = {(one.row.titles, one.row.text_column) for one in rows if one.row}
    others = [
        {visible(title).strip().lower() for at, title in enumerate(titles) if at != chosen}
        for titles, chosen in layouts
    ]
    named = sorted(filter(_SENTENCE_TITLE.fullmatch, set.intersection(*others)))
    return named[-1] if named else None  # Two sentences may have one text, but not one number.


def _by_columns(rows: Sequence[Located], names: Sequence[str]) -> list[list[int]]:
    """Runs of rows with the same values; or, if the sentences are interleaved, all such rows."""
    keys = [(one.file, *(_cell(one, name) for name in names)) for one in rows]
    runs = [list(run) for _, run in groupby(range(len(rows)), keys.__getitem__)]
    by_key = defaultdict(list)
    for run in runs:
        by_key[keys[run[0]]].append(run)
    if most(len(run) == 1 for run in runs):
        return [[place for run in own for place in run] for own in by_key.values()]
    for own in by_key.values():
        if len({tuple(w for place in run for w in rows[place].words) for run in own}) > 1:
            warn(
                f"{rows[own[1][0]].where}: an earlier sentence has the same {', '.join(names)} and "
                "other words; each run of rows is scored alone, so sort them if they are one"
            )
            break
    return runs


def _unasked(rows: Sequence[Located], pieces: list[list[str]]) -> list[list[int]]:
    """Sentences end at final punctuation, and where a column like ``sentence`` changes."""
    if name := _sentence_column(rows):
        value = ""  # A blank cell continues the sentence above.
        keys = [(one.file, value := _cell(one, name) or value) for one in rows]
        groups = [list(run) for _, run in groupby(range(len(rows)), keys.__getitem__)]
        if not most(len(own) == 1 for own in groups):
            parted = ((own, _by_punctuation([pieces[row] for row in own])) for own in groups)
            return [[own[at] for at in part] for own, parts in parted for part in parts]
        warn(
            f"{rows[0].file}: the column {name} changes with most rows, so it was not used; if it "
            f"tells their sentences, give --sentence-column {name}"
        )
    elif len(rows) > 1 and not any(is_stop(piece) for own in pieces for piece in own):
        warn(
            f"{rows[0].file}: no final punctuation, so all rows are scored as one sentence; to "
            "part them, give --sentence-column"
        )
    return _by_punctuation(pieces)


def sentences_of_rows(
    rows: Sequence[Located], splitter: Splitter, columns: Sequence[str]
) -> tuple[list[list[int]], list[list[str]]]:
    """Each sentence's rows, and each row's tokens."""
    pieces = [[p for word, _ in one.words for p in splitter.pieces(word)] for one in rows]
    tokens = [splitter.preprocessing.tokens([(piece, None) for piece in own]) for own in pieces]
    if not columns:
        return _unasked(rows, pieces), tokens
    groups = _by_columns(rows, columns)
    if joined := [own for own in groups if len(_by_punctuation([pieces[row] for row in own])) > 1]:
        warn(
            f"{rows[joined[0][0]].where}: {len(joined)} group(s) go on after a sentence ends, "
            "and each is scored as one sentence; to part them, give one more --sentence-column"
        )
    return groups, tokens
