"""The tagger: an ``nltk.tag.TaggerI`` that gives each word the tag or class of most posterior."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from nltk.tag import TaggerI

from nltk_bgi._errors import InputError
from nltk_bgi._types import Array
from nltk_bgi.corpus.sentences import as_annotated_tokens, as_tokens, each_sentence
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


class _ClassTagger:
    """A grammar's word classes, or if it has none, the symbols that give only words."""

    def __init__(self, grammar: Compiled) -> None:
        if not isinstance(table := grammar.stored, Table):
            raise InputError("an n-gram has no word classes to tag with; give another model")
        rules = table.rules
        self._grammar, self._lexical = grammar, Lexical(rules)
        kinds = np.array(table.kinds)
        has_word_rule = rules.totals(rules.first < 0) > 0
        is_preterminal = (kinds == PLAIN) & self._lexical.is_lexical & has_word_rule
        self._symbols = np.flatnonzero(kinds == CLASS if CLASS in table.kinds else is_preterminal)
        chains = grammar.record.labels.chains if grammar.record.labels else {}
        names = [table.names[symbol] for symbol in self._symbols]
        self._names = [chains[name][0] if chains.get(name) else name for name in names]
        self._uses = np.minimum(expected_uses(rules)[self._symbols], MOST_USES)
        grammar.posteriors([UNKNOWN])  # Built before any threads want it.

    def _out_of_context(self, token: str) -> Array:
        """[class]: how often a sentence is expected to have the token in it."""
        vocabulary = self._grammar.vocabulary
        (number,) = vocabulary.encode([token])
        if number == len(vocabulary):
            return np.zeros(len(self._symbols))
        return self._lexical.symbols_of(number)[self._symbols] * self._uses

    def _in_context(self, tokens: list[str]) -> Array:
        """[token, class]: posteriors, all zero if the sentence has no parse."""
        posteriors = self._grammar.posteriors(tokens)
        if not posteriors:
            return np.zeros((len(tokens), len(self._symbols)))
        starts, ends = span_ends(len(tokens))
        one_token_spans = np.flatnonzero(ends - starts == 1)
        return posteriors.entries[one_token_spans][:, self._symbols].toarray()

    def tags(self, tokens: list[str]) -> list[str]:
        """A word that is in no class stands for itself, in capitals."""
        tags = []
        for token, posteriors in zip(tokens, self._in_context(tokens), strict=True):
            scores = posteriors if posteriors.any() else self._out_of_context(token)
            tags.append(self._names[scores.argmax()] if scores.any() else word_name(token).upper())
        return tags


class Tagger(TaggerI):
    """Made by ``InducedPCFG.tagger``."""

    def __init__(self, grammar: Predictor) -> None:
        self._grammar, compiled = grammar, scorer_of(grammar)
        self._model = (
            PosteriorEnsemble([compiled]) if has_students(compiled) else _ClassTagger(compiled)
        )
        self._read = as_annotated_tokens if compiled.record.annotation else as_tokens

    def __getstate__(self) -> tuple[Any, ...]:
        return (self._grammar,)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        Tagger.__init__(self, *state)

    def __repr__(self) -> str:
        is_taught = isinstance(self._model, PosteriorEnsemble)
        return f"<Tagger with the {'tags' if is_taught else 'word classes'} of {self._grammar!r}>"

    def tag(self, tokens: Iterable[str]) -> list[tuple[str, str]]:
        """Each word with its likeliest tag, given the whole sentence.

        :param tokens: One sentence, as a list of tokens. A grammar that was taught with annotation
            uses what they carry, and takes ``(word, tag)`` pairs too.
        """
        if not (words := self._read(tokens)):
            return []
        if isinstance(model := self._model, PosteriorEnsemble):
            posteriors = model.posteriors(words)
            best = model.original_tags(posteriors.sentence, posteriors.tags.argmax(1))
            pairs = zip(words, best, strict=True)
            tags = [model.kept_tag(word) or model.tag_names[tag] for word, tag in pairs]
        else:
            tags = model.tags(words)
        return [*zip(words, tags, strict=True)]

    def tag_sents(self, sentences: Iterable[Iterable[str]]) -> list[list[tuple[str, str]]]:
        """As ``tag`` for each sentence, on the grammar's ``n_jobs`` threads.

        :param sentences: Sentences, each a list of tokens.
        """
        listed = [self._read(*pair) for pair in each_sentence(sentences)]
        with Workers(scorer_of(self._grammar).n_jobs) as workers, one_blas_thread():
            return [*workers.map(self.tag, listed)]
