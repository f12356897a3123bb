"""``blend``: from a grammar and its text to n-gram counts that back off to it."""

from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from nltk import PCFG

from nltk_bgi._errors import InputError, shorten
from nltk_bgi._types import Array
from nltk_bgi.corpus.sentences import Sentence
from nltk_bgi.corpus.vocabulary import UNKNOWN, Vocabulary
from nltk_bgi.fitting import blend_weights
from nltk_bgi.fitting.data import Bracketed, collect, set_aside
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.grammar.scoring.blend import Blend, grammar_chances, grammar_in
from nltk_bgi.grammar.scoring.interpolation import best_weight
from nltk_bgi.grammar.scoring.ngram_counts import Counted, as_new_text, base_of, count_ngrams
from nltk_bgi.grammar.scoring.predictor import scorer_of
from nltk_bgi.grammar.scoring.running_letters import RunningLetters, as_written
from nltk_bgi.kernels.ngram_arrays import NgramModel
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.workers import one_blas_thread
from nltk_bgi.trainers.ngram import MOST_ORDER

_LEAST_ORDER = 4
_WORTH_AN_ORDER = 0.01  # The share of its n-grams that repeat an earlier one.
# Tokens and ends: more would cost time, and do little better.
_MOST_HELDOUT, _MOST_FOR_LETTERS, _MOST_SPELT = 25_000, 3000, 500_000
_USUAL_SHARE_OF_LETTERS, _PRIOR_EVENTS = 0.15, 20
_FEW_PARAMETERS = 0.02  # For each token. With fewer, a grammar cannot remember its text.


class _Part(NamedTuple):
    """Sentences as numbers, and as written."""

    packed: Sentences
    text: list[list[str]]

    @classmethod
    def of(cls, grammar: Compiled, sentences: list[Bracketed]) -> "_Part":
        return cls(grammar.many(text := [tokens for tokens, _ in sentences]), text)

    def take(self, chosen: Array) -> "_Part":
        return _Part(self.packed.take(chosen), [self.text[number] for number in chosen.tolist()])

    def sample(self, most_events: int) -> "_Part":
        """Evenly spaced sentences, if there are too many."""
        size = self.packed.size
        count = min(size, 1 + size * most_events // self.packed.events)
        return self.take(np.arange(count) * size // count)


def _remembers(grammar: Compiled, text: Sentences, kept: int) -> bool:
    """Whether it seems to have learnt from all the text, and so would look too good on any part."""
    learnt_from = grammar.record.training.get("sentences")
    if learnt_from == kept or grammar.parameters < _FEW_PARAMETERS * text.events:
        return False
    return learnt_from == text.size or grammar.vocabulary.unknown not in text.tokens


def _parted(grammar: Compiled, text: _Part) -> tuple[_Part, _Part | None]:
    """The same ninth that the grammar's trainer set aside; none, if no part would be fair."""
    options = grammar.record.training.get("options")
    seed = options.get("random_state") if isinstance(options, dict) else None
    numbers: list[Any] = list(range(text.packed.size))
    kept, spare = map(np.array, set_aside(numbers, seed if isinstance(seed, int) else 0))
    if len(kept) == len(numbers) or _remembers(grammar, text.packed, len(kept)):
        return text, None
    train, heldout = text.take(kept), text.take(spare)
    if UNKNOWN in grammar.vocabulary.numbers:
        heldout = _Part(as_new_text(heldout.packed, train.packed, grammar.vocabulary), heldout.text)
    return train, heldout


def _counted(text: Sentences, vocabulary: Vocabulary, order: int) -> list[Counted]:
    return count_ngrams(text, len(vocabulary), order, vocabulary.numbers.get(UNKNOWN))


def _counts(
    grammar: Compiled, text: Sentences, train: Sentences, heldout: _Part | None
) -> NgramModel:
    """Those of all the ``text``, with the weights that suit ``train``'s."""
    vocabulary = grammar.vocabulary
    terminals, unknown = len(vocabulary), vocabulary.numbers.get(UNKNOWN)
    counted = _counted(train, vocabulary, MOST_ORDER)
    repeats = [np.maximum(level.times - 1, 0).sum() / train.events for level in counted]
    order = max(_LEAST_ORDER, sum(share >= _WORTH_AN_ORDER for share in repeats))
    del counted[order:]
    coefficients = blend_weights.usual_coefficients(order)
    if heldout:
        spare = heldout.sample(_MOST_HELDOUT).packed
        chances = grammar_chances(grammar.surprisals(spare), base_of(train, vocabulary), spare)
        evidence = blend_weights.evidence_of(counted, terminals, unknown, spare)
        coefficients = blend_weights.best_coefficients(evidence, chances)
    counted = counted if train is text else _counted(text, vocabulary, order)
    levels = blend_weights.levels_of(counted, terminals, unknown, coefficients)
    return NgramModel(base_of(text, vocabulary), levels)


def _letters(blended: Blend, train: _Part, heldout: _Part | None) -> RunningLetters | None:
    """None, if no held-out word shows that new ones come."""
    scorer, share = scorer_of(blended), _USUAL_SHARE_OF_LETTERS
    if heldout:
        heldout = heldout.sample(_MOST_FOR_LETTERS)
        if not (words := scorer.unknown_words(*heldout)):
            return None
    token = cache(scorer.record.preprocessing.token)
    spelt = [[*map(token, tokens)] for tokens in train.sample(_MOST_SPELT).text]
    letters = RunningLetters.of(spelt, share)
    if heldout:
        text, after = as_written(heldout.packed, words, scorer.vocabulary)
        share = best_weight(
            letters.surprisals(text)[after], scorer.spelt_surprisals(*heldout)[after]
        )
        share += (_USUAL_SHARE_OF_LETTERS - share) * _PRIOR_EVENTS / (_PRIOR_EVENTS + after.sum())
    return letters._replace(share=float(share))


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
    if closed := UNKNOWN not in compiled.vocabulary.numbers:
        _check_all_known(compiled, listed)
    train = text = _Part.of(compiled, listed)
    if heldout is None:
        train, spare = _parted(compiled, text)
    else:
        spare = _Part.of(compiled, collect(heldout, "held-out sentence", own.max_length, False))
    with one_blas_thread():
        counts = _counts(compiled, text.packed, train.packed, spare)
        letters = None if closed else _letters(Blend(own, counts), train, spare)
    return Blend(own, counts, letters)
