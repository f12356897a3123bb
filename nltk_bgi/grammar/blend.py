"""N-gram counts that back off to a grammar's next-token probabilities.

``ngrams/blend_weights.py`` has the formula, and fits its weights.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from nltk import PCFG

from nltk_bgi._archive import write_archive
from nltk_bgi._errors import InputError, whole_number
from nltk_bgi._types import Array, FilePath
from nltk_bgi.grammar.formats.blend_file import blend_contents, blend_of
from nltk_bgi.grammar.pcfg import InducedPCFG, as_induced, compiled_of, grammar_of, is_text_path
from nltk_bgi.grammar.scoring.predictor import Predictor
from nltk_bgi.grammar.scoring.scorer import Scorer
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams.blend_counts import grammar_probabilities
from nltk_bgi.ngrams.character_ngram import CharacterNgram, UnknownWords, as_written
from nltk_bgi.ngrams.keys import first_events
from nltk_bgi.ngrams.mixtures import mix
from nltk_bgi.ngrams.model import NgramModel, backed_off, backed_off_distribution


def check_blend_path(path: FilePath) -> None:
    if is_text_path(path):
        raise InputError(f"{path}: a blend's counts do not fit in a .pcfg file; end it in .bgi")


class _BlendScorer(Scorer):
    """Conditioned on a non-empty sentence, as the grammar is."""

    def __init__(
        self, grammar: InducedPCFG, counts: NgramModel, characters: CharacterNgram | None
    ) -> None:
        self._grammar, self.counts, self.characters = compiled_of(grammar), counts, characters
        self.vocabulary, self.record = self._grammar.vocabulary, self._grammar.record
        self.max_length, self.n_jobs = grammar.max_length, grammar.n_jobs
        (empty_prob,) = backed_off(counts, Sentences.pack([[]]), lower_probs=np.zeros(1))
        self._non_empty_logprob = np.log2(1 - empty_prob)

    def _blended(self, grammar_bits: Array, sentences: Sentences) -> Array:
        """[event]: from the grammar's surprisals to the blend's."""
        grammar_probs = grammar_probabilities(grammar_bits, self.counts.base, sentences)
        with np.errstate(divide="ignore"):
            bits = -np.log2(backed_off(self.counts, sentences, grammar_probs))
        is_empty = sentences.lengths == 0
        bits[first_events(sentences)] += np.where(is_empty, np.inf, self._non_empty_logprob)
        return bits

    def surprisals(self, sentences: Sentences) -> Array:
        return self._blended(self._grammar.surprisals(sentences), sentences)

    def with_letters(self, sentences: Sentences, words: UnknownWords) -> tuple[Array, Array]:
        """As in a mixture, all the bits are in the first part."""
        token_bits, letter_bits = self._grammar.with_letters(sentences, words)
        bits = self._blended(token_bits, sentences) + letter_bits
        if self.characters:
            text, is_shared = as_written(sentences, words, self.vocabulary)
            mixed = mix(self.characters.surprisals(text), bits, self.characters.share)
            bits[is_shared] = mixed[is_shared]
        return bits, np.zeros(sentences.events)

    def logprobs(self, sentences: Sentences) -> Array:
        return -sentences.sum_events(self.surprisals(sentences))

    def _contexts(self, sentence: Sentences) -> Array:
        """[prefix, level], from the empty prefix on."""
        return np.transpose(self.counts.contexts(self.counts.histories(sentence)))

    def _distribution(self, grammar_weights: Array, contexts: Array) -> Array:
        """[terminal or end]: from the grammar's weights after a prefix, to the blend's."""
        is_possible = grammar_weights.any()
        lower_probs = grammar_weights / grammar_weights.sum() if is_possible else self.counts.base
        return backed_off_distribution(self.counts, lower_probs, contexts)

    def next_tokens(self, prefix: Sentences) -> Array:
        probs = self._distribution(self._grammar.next_tokens(prefix), self._contexts(prefix)[-1])
        if not len(prefix.tokens):
            probs[self.counts.edge] = 0
        return probs / probs.sum()

    def continuations(self, sentence: Sentences) -> Iterator[Array]:
        grammar_weights = self._grammar.continuations(sentence)
        return map(self._distribution, grammar_weights, self._contexts(sentence)[1:])


class Blend(Predictor):
    """What ``blend`` returns. It scores and predicts; for trees there is its ``grammar``.

    :param grammar: The grammar that the counts back off to.
    :param counts: The n-gram levels, over the grammar's terminals.
    :param characters: The character n-gram that is mixed in after an unknown word, if any.
    """

    _scorer: _BlendScorer

    def __init__(
        self, grammar: InducedPCFG, counts: NgramModel, characters: CharacterNgram | None = None
    ) -> None:
        self._grammar, self._scorer = grammar, _BlendScorer(grammar, counts, characters)

    @property
    def grammar(self) -> InducedPCFG:
        """The grammar that the counts back off to."""
        return self._grammar

    @property
    def n_jobs(self) -> int:
        """The number of threads for many sentences at once, or -1 for all cores. It may be set."""
        return self._grammar.n_jobs

    @n_jobs.setter
    def n_jobs(self, threads: int) -> None:
        self._grammar.n_jobs = self._scorer.n_jobs = threads

    def _contents(self) -> tuple[dict[str, Any], dict[str, Array]]:
        compiled = compiled_of(self._grammar)
        record = replace(compiled.record, max_length=whole_number("max_length", self.max_length))
        stored = compiled.stored, compiled.vocabulary.tokens, record
        return blend_contents(stored, self._scorer.counts, self._scorer.characters)

    def save(self, path: FilePath) -> None:
        """Write a ``.bgi`` file. It holds the grammar, and strings of the training text.

        :param path: The file's name, which ends in ``.bgi``. A file of that name is replaced.
        """
        check_blend_path(path)
        write_archive(path, *self._contents())

    def __getstate__(self) -> tuple[Any, ...]:
        """The contents of its file, so that a pickle names no inner class."""
        ours = "_grammar", "_scorer"
        user_attributes = {name: value for name, value in vars(self).items() if name not in ours}
        return *self._contents(), user_attributes | {"n_jobs": self.n_jobs}

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        document, arrays, attributes = state
        (model, tokens, record), counts, characters = blend_of(document, arrays, "the pickle")
        Blend.__init__(self, grammar_of(model, record, tokens), counts, characters)
        for name, value in attributes.items():
            setattr(self, name, value)

    def __repr__(self) -> str:
        rules, counts = compiled_of(self._grammar).size, self._scorer.counts
        return f"<Blend of {rules} productions and {counts.parameters} n-grams>"


def counts_of(blend: Blend) -> NgramModel:
    return blend._scorer.counts


def grammar_in(model: PCFG | Blend) -> InducedPCFG:
    return model.grammar if isinstance(model, Blend) else as_induced(model)
