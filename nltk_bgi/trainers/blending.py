"""``blend``: from a grammar and its text to n-gram counts that back off to it."""

from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from nltk import PCFG

from nltk_bgi._errors import InputError, shorten
from nltk_bgi._types import Array
from nltk_bgi.corpus.sentences import Sentence
from nltk_bgi.corpus.vocabulary import UNKNOWN
from nltk_bgi.fitting.data import collect, set_aside
from nltk_bgi.fitting.heldout import repeated_heldout, without_copies
from nltk_bgi.grammar.blend import Blend, grammar_in
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.grammar.scoring.predictor import scorer_of
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.workers import one_blas_thread
from nltk_bgi.ngrams.blend_counts import even_sample, fit_blend_counts
from nltk_bgi.ngrams.character_ngram import CharacterNgram, as_written
from nltk_bgi.ngrams.counts import as_new_text

# The most events that the character n-gram counts, and that choose its share. More would cost
# time, and do little better.
_MOST_COUNTED_EVENTS, _MOST_HELDOUT_EVENTS = 500_000, 3000
_FEW_PARAMETERS = 0.02  # For each token. With fewer, a grammar cannot remember its text.


class _Text(NamedTuple):
    """Sentences as the grammar's numbers, and as they were written."""

    packed: Sentences
    written: list[list[str]]

    @classmethod
    def of(cls, grammar: Compiled, sentences: list[list[str]]) -> "_Text":
        return cls(grammar.many(sentences), sentences)

    def take(self, numbers: Array) -> "_Text":
        return _Text(self.packed.take(numbers), [self.written[n] for n in numbers.tolist()])

    def sample(self, most_events: int) -> "_Text":
        return self.take(even_sample(self.packed, most_events))


def _token_lists(sentences: Iterable[Sentence], name: str, max_length: int) -> list[list[str]]:
    return [tokens for tokens, _ in collect(sentences, name, max_length, brackets=False)]


def _check_all_known(grammar: Compiled, sentences: list[list[str]]) -> None:
    for number, tokens in enumerate(sentences, 1):
        if UNKNOWN in (known := grammar.vocabulary.lookup(tokens)):
            raise InputError(
                f"sentence {number} holds {shorten(tokens[known.index(UNKNOWN)])}, and the grammar "
                f"has neither that nor {UNKNOWN}; add a rule for one, or leave the sentence out"
            )


def _remembers_all(grammar: Compiled, text: Sentences, n_train: int) -> bool:
    """Whether it seems to have learnt from all the text, and so would look too good on any part."""
    n_learnt = grammar.record.training.get("sentences")
    if n_learnt == n_train or grammar.parameters < _FEW_PARAMETERS * text.events:
        return False
    return n_learnt == text.size or grammar.vocabulary.unknown not in text.tokens


def _split_as_in_training(grammar: Compiled, text: _Text) -> tuple[_Text, _Text | None]:
    """The rest, and the ninth that the grammar's trainer set aside; none, if no part is fair."""
    options = grammar.record.training.get("options")
    seed = options.get("random_state") if isinstance(options, dict) else None
    numbers: list[Any] = list(range(text.packed.size))
    in_train, in_heldout = set_aside(numbers, seed if isinstance(seed, int) else 0)
    if len(in_train) == len(numbers) or _remembers_all(grammar, text.packed, len(in_train)):
        return text, None
    train, heldout = text.take(np.array(in_train)), text.take(np.array(in_heldout))
    if UNKNOWN in grammar.vocabulary.numbers:
        packed = as_new_text(heldout.packed, train.packed, grammar.vocabulary)
        heldout = heldout._replace(packed=packed)
    return train, heldout


def _train_and_heldout(
    grammar: Compiled, text: _Text, heldout: Iterable[Sentence] | None
) -> tuple[_Text, _Text | None]:
    """The text to count while the weights are chosen, and the text that chooses them."""
    if heldout is not None:
        given = _token_lists(heldout, "held-out sentence", grammar.max_length)
        if new_text := without_copies(given, repeated_heldout(text.written, given)):
            return text, _Text.of(grammar, new_text)
    return _split_as_in_training(grammar, text)


def _character_ngram(by_words: Blend, train: _Text, heldout: _Text | None) -> CharacterNgram | None:
    """The one to mix with ``by_words``; none, if the held-out text shows that no word is new."""
    scorer = scorer_of(by_words)
    if heldout:
        heldout = heldout.sample(_MOST_HELDOUT_EVENTS)
        unknown_words = scorer.unknown_words(heldout.packed, heldout.written)
        if not unknown_words:
            return None
    preprocess = cache(scorer.record.preprocessing.token)
    counted = train.sample(_MOST_COUNTED_EVENTS).written
    ngram = CharacterNgram.of([[preprocess(token) for token in tokens] for tokens in counted])
    if not heldout:
        return ngram
    words, is_shared = as_written(heldout.packed, unknown_words, scorer.vocabulary)
    word_bits = scorer.spelt_surprisals(heldout.packed, heldout.written)
    return ngram.with_best_share(words, is_shared, word_bits)


def blend(
    grammar: PCFG, sentences: Iterable[Sentence], heldout: Iterable[Sentence] | None = None
) -> Blend:
    """Count the n-grams of ``sentences``, and let them back off to the grammar.

    >>> grammar = PCFG.fromstring("S -> W S [0.5] | W [0.5]\\nW -> 'ding' [0.5] | 'dong' [0.5]")
    >>> best = blend(grammar, [["ding", "dong"]] * 20, heldout=[["ding", "dong"]] * 5)
    >>> best.next_token_probs(["ding"]).max()
    'dong'
    >>> best.logprob(["ding", "dong"]) > best.grammar.logprob(["ding", "dong"]) == -4
    True

    :param grammar: Any ``nltk.PCFG``. Of a blend, only its grammar is taken.
    :param sentences: The text that the grammar was trained on, as token lists or trees.
    :param heldout: The held-out text that it was trained with, which chooses how far the counts
        are trusted. Without it, a ninth of ``sentences`` is set aside, as in training. If it
        repeats ``sentences`` more than new text would, the copies are left out, with a warning.
    :return: A model that scores, predicts and saves as a grammar does. It quotes ``sentences``.
    """
    induced = grammar_in(grammar)
    compiled = compiled_of(induced)
    written = _token_lists(sentences, "sentence", induced.max_length)
    is_closed = UNKNOWN not in compiled.vocabulary.numbers
    if is_closed:
        _check_all_known(compiled, written)
    text = _Text.of(compiled, written)
    train, tuning = _train_and_heldout(compiled, text, heldout)
    with one_blas_thread():
        counts = fit_blend_counts(
            text.packed,
            train.packed,
            tuning.packed if tuning else None,
            compiled.vocabulary,
            compiled.surprisals,
        )
        characters = None if is_closed else _character_ngram(Blend(induced, counts), train, tuning)
    return Blend(induced, counts, characters)
