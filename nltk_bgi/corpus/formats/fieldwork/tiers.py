"""What the formats with tiers share: choosing tiers, and making utterances of timed words."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterable, Sequence
from fnmatch import fnmatchcase
from itertools import chain, compress, groupby, pairwise
from typing import NamedTuple

from nltk_bgi._errors import InputError, warn
from nltk_bgi._text import composed
from nltk_bgi.corpus.formats.entry import File
from nltk_bgi.corpus.formats.sniffing import (
    SAMPLE_ROWS,
    are_single_words,
    most,
    nearly_all,
)

_TAG_TIER = re.compile(
    r"(?i)^p$|(?<![a-z])(?:[uxmw]?pos|ps|msa|tags?|part.?of.?speech|word.?class)(?![a-z])"
)
# How forced aligners label a pause: with what no word is spelt like, or with what one may be.
_PAUSE_SYMBOLS = {"<sil>", "<eps>", "<p:>", "<p>", "#", "_"}
PAUSE_WORDS = {"sil", "sp"}
# Between two words, to part utterances where no tier does. It is the customary least length of a
# silent pause: shorter silences also occur within words, as in a stop's closure.
_MIN_PAUSE_SECONDS = 0.25
_LAYER_OPTION = re.compile(r"(text|words|morphemes|gloss|tag|lemma|translation|id)=(.*)")
_NUMBERED = re.compile(r"[\W_][0-9]+$")
_PADDED_NUMBER = re.compile(r"(?<![0-9])0[0-9]+$")  # As no word's tone is.


class MissingTierError(InputError):
    """In a folder, other files may have the tier."""


class Interval(NamedTuple):
    """A text and when it is said. A point in time ends where it starts."""

    start: float  # In seconds.
    end: float
    line: int
    text: str


class Speech(NamedTuple):
    """What is said on one tier, in order of time, and the ``PAUSE_WORDS`` that were left out."""

    intervals: list[Interval]
    pauses: list[Interval]


def is_tag_tier(name: str) -> bool:
    """Whether a tier is named as tiers of parts of speech are."""
    return bool(_TAG_TIER.search(name))


def holds_references(values: Sequence[str]) -> bool:
    """Whether a tier's values are numbers and references such as ``story.012``.

    >>> holds_references(["s1", "s2", "s3"]), holds_references(["ngo5", "sik6", "faan6"])
    (True, False)
    """
    sample = values[:SAMPLE_ROWS]
    if not nearly_all(" " not in value and re.search("[0-9]$", value) for value in sample):
        return False
    if most(map(_PADDED_NUMBER.search, sample)) or len(sample) == 1:
        return True
    numbers = [[int(digits) for digits in re.findall("[0-9]{1,18}", value)] for value in sample]
    stems = [re.sub("[0-9]", "", value) for value in sample]
    # The digits of tones fall as often as they rise.
    steps = list(pairwise(numbers))
    within_stem = [stem == following for stem, following in pairwise(stems)]
    if most(within_stem) and any(stems):
        return nearly_all(first <= second for first, second in compress(steps, within_stem))
    rise = most(first < second for first, second in steps)
    return not any(stems) or (rise and most(map(_NUMBERED.search, sample)))


def text_and_layer_tiers(options: Iterable[str]) -> tuple[list[str], dict[str, str]]:
    """What ``--tier`` names: the tiers of text, and by layer of annotation, its tier.

    >>> text_and_layer_tiers(["tx", "gloss=gn", "tag="])
    (['tx'], {'gloss': 'gn', 'tag': ''})
    """
    of_text, of_layers = [], {}
    for option in options:
        if not (named := _LAYER_OPTION.fullmatch(option)):
            of_text.append(option)
        elif named[1] == "text":
            of_text.append(named[2])
        else:
            of_layers[named[1]] = named[2]
    return of_text, of_layers


def matching(pattern: str, names: Collection[str]) -> list[str]:
    """The names that match exactly; failing that, in any case; failing that, by wildcards."""
    pattern = composed(pattern.strip().removeprefix("\\"))
    spellings = {name: composed(name.strip()) for name in names}
    return (
        [name for name in names if spellings[name] == pattern]
        or [name for name in names if spellings[name].casefold() == pattern.casefold()]
        or [name for name in names if fnmatchcase(spellings[name], pattern)]
    )


def chosen_tiers(
    file: File, names: Collection[str], text_tiers: Sequence[str], are_alike: bool = False
) -> list[str]:
    """Those that ``--tier`` names, now or in training, or else the only one of text.

    If ``text_tiers`` are those of several speakers, ``are_alike`` takes them all.
    """
    if not file.tiers:
        remembered, _ = text_and_layer_tiers(file.model_tiers)
        parts = (part for option in remembered for part in [option, *option.split(",")])
        if as_in_training := [name for part in parts for name in matching(part, names)]:
            return list(dict.fromkeys(as_in_training))
        if len(text_tiers) > 1 and not are_alike:
            raise InputError(
                f"{file.name}: has {len(text_tiers)} tiers of text; give --tier one or more of "
                f"{', '.join(text_tiers)}"
            )
        return list(text_tiers)
    patterns = []
    for option in file.tiers:  # A comma parts several names, unless it is in one.
        patterns += [option] if matching(option, names) else option.split(",")
    matches = {pattern: matching(pattern, names) for pattern in patterns}
    if missing := [pattern for pattern in patterns if not matches[pattern]]:
        problem = f"{file.name}: no tier is called {missing[0]}"
        if len(missing) == len(patterns):
            raise MissingTierError(f"{problem}; give --tier one of {', '.join(names)}")
        warn(f"{problem}; its tiers are {', '.join(names)}")
    return list(dict.fromkeys(chain.from_iterable(matches.values())))


def words_in_phrases(texts: Iterable[str]) -> set[str]:
    """Those of ``PAUSE_WORDS`` that a file has among other words, and so are words in it."""
    phrases = " ".join(text for text in texts if " " in text)
    return PAUSE_WORDS.intersection(re.findall(r"\w+", phrases.lower()))


def speech_of(tier: Iterable[Interval], known_words: set[str]) -> Speech:
    """A tier without its pauses. ``tier`` has an empty text for each stretch with no label.

    A forced aligner labels every pause, and a person leaves pauses blank. So ``sil`` and ``sp``
    are pauses only where they outnumber the blanks, and are not among the ``known_words``.
    """
    intervals = sorted(tier)
    labelled = [
        interval for interval in intervals if interval.text and interval.text not in _PAUSE_SYMBOLS
    ]
    pause_words = PAUSE_WORDS - known_words
    pauses = [interval for interval in labelled if interval.text in pause_words]
    n_blank = len(intervals) - len(labelled)
    if len(pauses) <= n_blank:
        return Speech(labelled, pauses=[])
    return Speech([interval for interval in labelled if interval.text not in pause_words], pauses)


def _warn_of_pauses(file: File, pauses: list[Interval]) -> None:
    if pauses:
        warn(
            f"{file.name}:{pauses[0].line}: {len(pauses)} label(s) such as {pauses[0].text!r} were "
            "taken for an aligner's pauses and left out; if they are words, add a tier of "
            "utterances that has them"
        )


def _phrase_of_each(words: list[Interval], phrases: list[Interval]) -> list[int | None]:
    """The index of the phrase during which each word's middle falls, if there is one."""
    starts = [phrase.start for phrase in phrases]
    indices: list[int | None] = []
    for word in words:
        middle = (word.start + word.end) / 2
        index = bisect_right(starts, middle) - 1
        indices.append(index if index >= 0 and middle <= phrases[index].end else None)
    return indices


def _split_at_pauses(words: list[Interval]) -> list[list[Interval]]:
    runs = [[words[0]]]
    for previous, word in pairwise(words):
        if word.start - previous.end >= _MIN_PAUSE_SECONDS:
            runs.append([])
        runs[-1].append(word)
    return runs


def _holds_phrases(speech: Speech) -> bool:
    return most(" " in interval.text for interval in speech.intervals[:SAMPLE_ROWS])


def utterances(file: File, speech: Speech, others: Iterable[Speech]) -> list[list[Interval]]:
    """A tier's intervals, grouped into sentences.

    Each interval is a sentence, unless the tier has a word at a time. Then the words are grouped as
    the finest of the ``others`` that holds them groups them, or else parted at their pauses.
    """
    intervals = speech.intervals
    if not are_single_words([interval.text.split() for interval in intervals[:SAMPLE_ROWS]]):
        _warn_of_pauses(file, speech.pauses)
        return [[interval] for interval in intervals]
    phrase_tiers = (other.intervals for other in others if _holds_phrases(other))
    for phrases in sorted(phrase_tiers, key=len, reverse=True):
        indices = _phrase_of_each(intervals, phrases)
        if len(phrases) < len(intervals) and nearly_all(index is not None for index in indices):
            runs = groupby(zip(indices, intervals, strict=True), key=lambda pair: pair[0])
            return [[word for _, word in run] for _, run in runs]
    _warn_of_pauses(file, speech.pauses)
    warn(
        f"{file.name}: the tier has a word at a time and no tier of utterances holds them, so "
        f"sentences end at pauses of {_MIN_PAUSE_SECONDS} s; if that is wrong, add such a tier"
    )
    return _split_at_pauses(intervals)
