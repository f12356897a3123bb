"""From a corpus to weights on its spans: train the guide grammars, and average their posteriors."""

from typing import Any, NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.session import Session
from nltk_bgi.guides.ensemble import Ensemble, bias_for, weighted_token_spans
from nltk_bgi.guides.grammars import CuedText, train_guide_grammars
from nltk_bgi.guides.recipes import recipes_for, suffix_cue_weights
from nltk_bgi.guides.segments import segments_of, word_flags
from nltk_bgi.guides.suffixes import suffix_predictiveness, suffix_reliance
from nltk_bgi.guides.words import Words, words_of
from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences

# These caps keep the time to train and weigh the ensemble the same for a corpus of any size.
_SAMPLE_WORDS, _HELDOUT_SENTENCES = 50_000, 400
# Words. A sentence's cost grows with the cube of its length, so longer ones are not learnt from,
# unless that would lose over half of the sentences.
_SHORT = 26
_CHUNK_SPANS = 1_000_000  # It bounds the memory.


class Guidance(NamedTuple):
    spans: Spans  # Of the first training sentences.
    choices: dict[str, Any]  # For `grammar.training`: the ensemble's shares, and suffix reliance.


def _short_sample(words: Words, among: Array) -> Words:
    """The first of the short sentences with those numbers."""
    lengths = words.sentences.lengths
    longest = max(_SHORT, np.median(lengths[among]))
    short = among[lengths[among] <= longest]
    n_fitting = np.searchsorted(np.cumsum(lengths[short]), _SAMPLE_WORDS)
    return words.take(short[: max(n_fitting, 1)])


def _chunks(lengths: Array) -> list[Array]:
    """The sentences' numbers, in runs of about ``_CHUNK_SPANS`` spans."""
    chunk_of_sentence = np.cumsum(lengths * (lengths + 1) // 2) // _CHUNK_SPANS
    starts = np.flatnonzero(np.diff(chunk_of_sentence)) + 1
    return np.split(np.arange(len(lengths)), starts)


def _guided_spans(
    session: Session, train: Sentences, words: Words, ensemble: Ensemble, bias: float
) -> Spans:
    """In chunks, since a large corpus's spans are too many to hold before most are ruled out."""
    is_word = word_flags(session.data)
    has_a_word = np.add.reduceat(is_word[train.tokens], train.ptr[:-1]) > 0
    number_in_words = offsets(has_a_word)  # `words` lacks the sentences of punctuation alone.
    parts = []
    for chunk in session.bar("guiding", "parts", _chunks(train.lengths)):
        numbers = np.arange(number_in_words[chunk[0]], number_in_words[chunk[-1] + 1])
        phrases = None
        if len(numbers):
            phrases = ensemble.likely_phrases(words.take(numbers), session.workers)
        sentences = train.take(chunk)
        parts.append(weighted_token_spans(phrases, sentences, is_word[sentences.tokens], bias))
    return Spans.joined(parts)


def _guidance(
    session: Session, class_of_form: Array, n_sentences: int, ensemble_size: int, right: bool
) -> Guidance | None:
    forms, is_word = session.data.forms, word_flags(session.data)
    train, heldout = forms.train.lists(), forms.heldout.first(_HELDOUT_SENTENCES).lists()
    # Only the sentences that have a word.
    n_train = sum(bool(is_word[tokens].any()) for tokens in train)
    n_heldout = sum(bool(is_word[tokens].any()) for tokens in heldout)
    if not n_train or not n_heldout:
        return None

    segments = segments_of(Sentences.pack(train + heldout), forms.spellings, is_word)
    words, reliance = words_of(segments, class_of_form), suffix_reliance(segments)
    added = suffix_cue_weights(right, reliance, suffix_predictiveness(segments))
    recipes = recipes_for(words, ensemble_size, added)

    train_sample = CuedText(_short_sample(words, np.arange(n_train)), right)
    grammars = train_guide_grammars(session, train_sample, recipes)
    heldout_sample = CuedText(_short_sample(words, n_train + np.arange(n_heldout)), right)
    ensemble = Ensemble.weighted_by(heldout_sample, grammars, session.workers)

    bias = bias_for(right, reliance)
    spans = _guided_spans(session, forms.train.first(n_sentences), words, ensemble, bias)
    choices = {"trust": ensemble.shares.round(3).tolist(), "endings": round(reliance, 3)}
    return Guidance(spans, choices)


def guide(
    session: Session, class_of_form: Array, n_sentences: int, ensemble_size: int, right: bool
) -> Guidance | None:
    """For the first ``n_sentences`` of the training text; None if it has no words.

    ``right`` is the branching direction. The result is kept in the checkpoint.
    """
    key = f"guides {n_sentences}"
    if saved := session.checkpoint.load(key):
        choices, arrays = saved
        start, width = arrays["start"].astype(np.int32), arrays["width"].astype(np.int32)
        return Guidance(Spans(arrays["ptr"], start, width, arrays["weight"]), choices)
    if guidance := _guidance(session, class_of_form, n_sentences, ensemble_size, right):
        session.checkpoint.save(key, guidance.choices, guidance.spans._asdict())
    return guidance
