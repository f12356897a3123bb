"""``blend``: from a grammar and its text to n-gram counts that back off to it."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from nltk import PCFG

from nltk_bgi._errors import InputError, shorten
from nltk_bgi.corpus.sentences import Sentence
from nltk_bgi.corpus.vocabulary import UNKNOWN
from nltk_bgi.fitting import blend_weights
from nltk_bgi.fitting.data import Bracketed, collect, set_aside
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.grammar.scoring.blend import Blend, grammar_chances, grammar_in
from nltk_bgi.grammar.scoring.ngram_counts import as_new_text, base_of, count_ngrams
from nltk_bgi.kernels.ngram_arrays import NgramModel
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.workers import one_blas_thread

_ORDER = 5
_MOST_HELDOUT = 25_000  # Tokens and ends: more would cost time, and choose no better.
_FEW_PARAMETERS = 0.02  # For each token. With fewer, a grammar cannot remember its text.


def _packed(grammar: Compiled, sentences: list[Bracketed]) -> Sentences:
    return grammar.many(tokens for tokens, _ in sentences)


def _remembers(grammar: Compiled, text: Sentences, kept: int) -> bool:
    """Whether it seems to have learnt from all the text, and so would look too good on any part."""
    learnt_from = grammar.record.training.get("sentences")
    if learnt_from == kept or grammar.parameters < _FEW_PARAMETERS * text.events:
        return False
    return learnt_from == text.size or grammar.vocabulary.unknown not in text.tokens


def _parted(grammar: Compiled, sentences: list[Bracketed]) -> tuple[Sentences, Sentences | None]:
    """The same ninth that the grammar's trainer set aside; none, if no part would be fair."""
    options = grammar.record.training.get("options")
    seed = options.get("random_state") if isinstance(options, dict) else None
    numbers: list[Any] = list(range(len(sentences)))
    kept, spare = map(np.array, set_aside(numbers, seed if isinstance(seed, int) else 0))
    text = _packed(grammar, sentences)
    if len(kept) == text.size or _remembers(grammar, text, len(kept)):
        return text, None
    train, heldout = text.take(kept), text.take(spare)
    if UNKNOWN in grammar.vocabulary.numbers:
        heldout = as_new_text(heldout, train, grammar.vocabulary)
    return train, heldout


def _sample(sentences: Sentences) -> Sentences:
    """Evenly spaced ones, if there are too many."""
    count = min(sentences.size, 1 + sentences.size * _MOST_HELDOUT // sentences.events)
    return sentences.take(np.arange(count) * sentences.size // count)


def _check_all_known(grammar: Compiled, sentences: list[Bracketed]) -> None:
    for number, (tokens, _) in enumerate(sentences, 1):
        if UNKNOWN in (known := grammar.vocabulary.lookup(tokens)):
            raise InputError(
                f"sentence {number} holds {shorten(tokens[known.index(UNKNOWN)])}, and the grammar "
                f"has neither that nor {UNKNOWN}; add a rule for one, or leave the sentence out"
            )


def blend(
    grammar: PCFG, sentences: Iterable[Sentence], heldout: Iterable[Sentence] | None = None
) -> Blend:
    """Count the n-grams of ``sentences``, and let them back off to the grammar.

    Give the text and the ``heldout`` that the grammar was trained with. Held-out data chooses how
    far the counts are trusted; without it, a ninth is set aside, as in training.

    >>> grammar = PCFG.fromstring("S -> W S [0.5] | W [0.5]\\nW -> 'ding' [0.5] | 'dong' [0.5]")
    >>> best = blend(grammar, [["ding", "dong"]] * 20, heldout=[["ding", "dong"]] * 5)
    >>> best.next_token_probs(["ding"]).max()
    'dong'
    >>> best.logprob(["ding", "dong"]) > best.grammar.logprob(["ding", "dong"]) == -4
    True
    """
    own = grammar_in(grammar)
    compiled, listed = compiled_of(own), collect(sentences, "sentence", own.max_length, False)
    vocabulary = compiled.vocabulary
    if (unknown := vocabulary.numbers.get(UNKNOWN)) is None:
        _check_all_known(compiled, listed)
    if heldout is None:
        train, spare = _parted(compiled, listed)
    else:
        train = _packed(compiled, listed)
        spare = _packed(compiled, collect(heldout, "held-out sentence", own.max_length, False))
    counted = count_ngrams(train, len(vocabulary), _ORDER, unknown)
    base, coefficients = base_of(train, vocabulary), blend_weights.usual_coefficients(_ORDER)
    with one_blas_thread():
        if spare is not None:
            chances = grammar_chances(compiled, base, spare := _sample(spare))
            evidence = blend_weights.evidence_of(counted, len(vocabulary), unknown, spare)
            coefficients = blend_weights.best_coefficients(evidence, chances)
        levels = blend_weights.levels_of(counted, len(vocabulary), unknown, coefficients)
    return Blend(own, NgramModel(base, levels))
