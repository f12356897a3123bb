"""The tagger: an ``nltk.tag.TaggerI`` that gives each word its likeliest tag or class."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from nltk.tag import TaggerI

from nltk_bgi._errors import InputError
from nltk_bgi._types import Array
from nltk_bgi.corpus.sentences import as_tokens, each_sentence
from nltk_bgi.corpus.vocabulary import UNKNOWN
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.parsing.taught.ensemble import PosteriorEnsemble, has_students
from nltk_bgi.grammar.rules.symbol_naming import word_name
from nltk_bgi.grammar.rules.table import CLASS, MOST_USES, PLAIN, Table
from nltk_bgi.grammar.scoring.predictor import Predictor, scorer_of
from nltk_bgi.kernels.sentences import span_ends
from nltk_bgi.kernels.workers import Workers, one_blas_thread
from nltk_bgi.kernels.yields import expected_uses
from nltk_bgi.lexicon.word_symbols import Lexical


class _Classes:
    """A grammar's word classes, or if it has none, the symbols that give only words."""

    def __init__(self, grammar: Compiled) -> None:
        if not isinstance(table := grammar.stored, Table):
            raise InputError("an n-gram has no word classes to tag with; give another model")
        self._grammar, self._lexical, rules = grammar, Lexical(table.rules), table.rules
        kinds = np.array(table.kinds)
        above_words = (
            (kinds == PLAIN) & self._lexical.is_lexical & (rules.totals(rules.first < 0) > 0)
        )
        self._symbols = np.flatnonzero(kinds == CLASS if CLASS in table.kinds else above_words)
        chains = grammar.record.labels.chains if grammar.record.labels else {}
        names = [table.names[symbol] for symbol in self._symbols]
        self._names = [(*chains.get(name, ()), name)[0] for name in names]
        self._uses = np.minimum(expected_uses(rules)[self._symbols], MOST_USES)
        grammar.posteriors([UNKNOWN])  # Built before any threads want it.

    def _out_of_context(self, token: str) -> Array:
        (number,), vocabulary = self._grammar.vocabulary.encode([token]), self._grammar.vocabulary
        if number == len(vocabulary):
            return np.zeros(len(self._symbols))
        return self._lexical.symbols_of(number)[self._symbols] * self._uses

    def tags(self, tokens: list[str]) -> list[str]:
        """A word that is in no class stands for itself, in capitals."""
        (start, end), chances = span_ends(len(tokens)), np.zeros((len(tokens), len(self._symbols)))
        if found := self._grammar.posteriors(tokens):
            chances = found.entries[np.flatnonzero(end - start == 1)][:, self._symbols].toarray()
        rows = (
            own if own.any() else self._out_of_context(t)
            for t, own in zip(tokens, chances, strict=True)
        )
        return [
            self._names[own.argmax()] if own.any() else word_name(token).upper()
            for token, own in zip(tokens, rows, strict=True)
        ]


class Tagger(TaggerI):
    """See ``InducedPCFG.tagger``."""

    def __init__(self, grammar: Predictor) -> None:
        self._grammar, compiled = grammar, scorer_of(grammar)
        self._source = (
            PosteriorEnsemble([compiled]) if has_students(compiled) else _Classes(compiled)
        )

    def __getstate__(self) -> tuple[Any, ...]:
        return (self._grammar,)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        Tagger.__init__(self, *state)

    def tag(self, tokens: Iterable[str]) -> list[tuple[str, str]]:
        if not (words := as_tokens(tokens)):
            return []
        if isinstance(source := self._source, PosteriorEnsemble):
            posteriors = source.posteriors(words)
            best = source.original_tags(posteriors.sentence, posteriors.tags.argmax(1))
            tags = [source.tag_names[tag] for tag in best]
        else:
            tags = source.tags(words)
        return [*zip(words, tags, strict=True)]

    def tag_sents(self, sentences: Iterable[Iterable[str]]) -> list[list[tuple[str, str]]]:
        """As ``tag`` for each sentence, on all cores."""
        listed = [as_tokens(*pair) for pair in each_sentence(sentences)]
        with Workers(scorer_of(self._grammar).n_jobs) as workers, one_blas_thread():
            return [*workers.map(self.tag, listed)]
