"""From a corpus to its guided spans: train the teachers, and average them."""

from typing import Any, NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.session import Session
from nltk_bgi.guides.endings import foresight, weight_of_endings
from nltk_bgi.guides.ensemble import FIRMER, STRENGTH, Panel, over_tokens
from nltk_bgi.guides.recipes import ending_cues, recipes_for
from nltk_bgi.guides.segments import segments_of, word_flags
from nltk_bgi.guides.teachers import Lesson, train_teachers, trust_in
from nltk_bgi.guides.words import Words, words_of
from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences

_TRUST_BITS = 0.03
_SAMPLE_WORDS, _HELDOUT_SENTENCES = 50_000, 400
_SHORT = 26  # Words. Teachers learn from sentences up to this length, or from the shorter half.
_CHUNK_SPANS = 1_000_000
_KEY = "guides"


class Guidance(NamedTuple):
    spans: Spans  # Of the first training sentences.
    chosen: dict[str, Any]  # The trust in each teacher, and the weight of endings.


def _short_sample(words: Words, among: Array, most_words: int) -> Words:
    lengths = words.sentences.lengths
    short = among[lengths[among] <= max(_SHORT, np.median(lengths[among]))]
    return words.take(short[: max(np.searchsorted(np.cumsum(lengths[short]), most_words), 1)])


def _guided_spans(
    session: Session, count: int, words: Words, is_word: Array, panel: Panel
) -> Spans:
    """In chunks, since a large corpus's spans are too many to hold before most are ruled out."""
    train = session.data.forms.train.first(count)
    lengths, parts = train.lengths, []
    worded = offsets(np.add.reduceat(is_word[train.tokens], train.ptr[:-1]) > 0)
    chunk = np.cumsum(lengths * (lengths + 1) // 2) // _CHUNK_SPANS
    chunks = np.split(np.arange(train.size), np.flatnonzero(np.diff(chunk)) + 1)
    for chosen in session.bar("guiding", "parts", chunks):
        own, sentences = np.arange(worded[chosen[0]], worded[chosen[-1] + 1]), train.take(chosen)
        likely = panel.average(words.take(own), session.workers) if len(own) else None
        parts.append(over_tokens(likely, sentences, is_word[sentences.tokens], panel.strength))
    return Spans.joined(parts)


def _guidance(
    session: Session, classes: Array, count: int, teachers: int, right: bool
) -> Guidance | None:
    forms, is_word = session.data.forms, word_flags(session.data)
    parts = [forms.train.lists(), forms.heldout.first(_HELDOUT_SENTENCES).lists()]
    train, heldout = (sum(bool(is_word[own].any()) for own in part) for part in parts)
    if not train or not heldout:
        return None
    text = segments_of(Sentences.pack(parts[0] + parts[1]), forms.spellings, is_word)
    words, endings = words_of(text, classes), weight_of_endings(text)
    sample = _short_sample(words, np.arange(train), _SAMPLE_WORDS)
    spare = _short_sample(words, train + np.arange(heldout), _SAMPLE_WORDS)
    lesson = Lesson(sample, right)
    recipes = recipes_for(words, teachers, ending_cues(right, endings, foresight(text)))
    trained = train_teachers(session, "teacher", [(lesson, recipe) for recipe in recipes])
    trust = trust_in(trained, Lesson(spare, right), session.workers, _TRUST_BITS)
    strength = STRENGTH + (FIRMER - STRENGTH) * endings * right
    spans = _guided_spans(session, count, words, is_word, Panel(trained, trust, right, strength))
    return Guidance(spans, {"trust": trust.round(3).tolist(), "endings": round(endings, 3)})


def guide(
    session: Session, classes: Array, count: int, teachers: int, right: bool
) -> Guidance | None:
    """For the first ``count`` sentences; None if there are no words. ``classes`` is by form."""
    key = f"{_KEY} {count}"
    if saved := session.checkpoint.load(key):
        chosen, (ptr, start, width, weight) = saved[0], map(saved[1].__getitem__, Spans._fields)
        return Guidance(Spans(ptr, start.astype(np.int32), width.astype(np.int32), weight), chosen)
    if guidance := _guidance(session, classes, count, teachers, right):
        session.checkpoint.save(key, guidance.chosen, guidance.spans._asdict())
    return guidance
