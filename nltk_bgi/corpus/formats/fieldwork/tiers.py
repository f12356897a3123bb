"""What the formats with tiers share: choosing tiers, and making utterances of timed words."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterable, Sequence
from fnmatch import fnmatchcase
from itertools import groupby
from typing import NamedTuple

from nltk_bgi._errors import InputError, warn
from nltk_bgi._text import composed
from nltk_bgi.corpus.formats.entry import File
from nltk_bgi.corpus.formats.sniffing import are_single_words, most

_TAG_TIER = re.compile(
    r"(?i)^p$|(?<![a-z])(?:[uxmw]?pos|ps|msa|tags?|part.?of.?speech|word.?class)(?![a-z])"
)
# How forced aligners label a pause: with what no word is spelt like, or with what one may be.
_PAUSE_SYMBOLS = {"<sil>", "<eps>", "<p:>", "<p>", "#", "_"}
PAUSE_WORDS = {"sil", "sp"}
_PAUSE = 0.25  # Seconds between two words that part utterances, where no tier does.


class MissingTierError(InputError):
    """In a folder, other files may have the tier."""


class Timed(NamedTuple):
    start: float  # In seconds.
    end: float
    line: int
    text: str


class Speech(NamedTuple):
    """What is said on one tier, in order of time, and the ``PAUSE_WORDS`` that were left out."""

    said: list[Timed]
    pauses: list[Timed]


def is_tag_tier(name: str) -> bool:
    return bool(_TAG_TIER.search(name))


def holds_labels(values: Sequence[str]) -> bool:
    """Whether a tier's values are numbers and references such as ``story.012``."""
    return most((" " not in value and re.search("[0-9]$", value) for value in values[:200]), 0.9)


def _matching(wish: str, names: Collection[str]) -> list[str]:
    wish = composed(wish.strip().removeprefix("\\"))
    spelt = {name: composed(name.strip()) for name in names}
    return (
        [name for name in names if spelt[name] == wish]
        or [name for name in names if spelt[name].casefold() == wish.casefold()]
        or [name for name in names if fnmatchcase(spelt[name], wish)]
    )


def chosen_tiers(file: File, names: Collection[str], of_text: Sequence[str]) -> list[str]:
    """Those that ``--tier`` names, or else the only one of text."""
    if not file.tiers:
        if len(of_text) > 1:
            raise InputError(
                f"{file.name}: has {len(of_text)} tiers of text; give --tier one or more of "
                f"{', '.join(of_text)}"
            )
        return list(of_text)
    wishes = [w for own in file.tiers for w in ([own] if _matching(own, names) else own.split(","))]
    found = {wish: _matching(wish, names) for wish in wishes}
    if missing := [wish for wish in wishes if not found[wish]]:
        problem = f"{file.name}: no tier is called {missing[0]}"
        if len(missing) == len(wishes):
            raise MissingTierError(f"{problem}; give --tier one of {', '.join(names)}")
        warn(f"{problem}; its tiers are {', '.join(names)}")
    return list(dict.fromkeys(name for own in found.values() for name in own))


def words_in_phrases(texts: Iterable[str]) -> set[str]:
    """Those of ``PAUSE_WORDS`` that a file has among other words, and so are words in it."""
    phrases = " ".join(text for text in texts if " " in text)
    return PAUSE_WORDS.intersection(re.findall(r"\w+", phrases.lower()))


def speech_of(tier: Iterable[Timed], known_words: set[str]) -> Speech:
    """A tier without its pauses. ``tier`` has an empty text for each stretch with no label.

    A forced aligner labels every pause, and a person leaves pauses blank. So ``sil`` and ``sp``
    are pauses only where they outnumber the blanks, and are not among the ``known_words``.
    """
    intervals = sorted(tier)
    labelled = [one for one in intervals if one.text and one.text not in _PAUSE_SYMBOLS]
    pause_words = PAUSE_WORDS - known_words
    pauses = [one for one in labelled if one.text in pause_words]
    n_blank = len(intervals) - len(labelled)
    if len(pauses) <= n_blank:
        return Speech(labelled, pauses=[])
    return Speech([one for one in labelled if one.text not in pause_words], pauses)


def _warn_of_pauses(file: File, pauses: list[Timed]) -> None:
    if pauses:
        warn(
            f"{file.name}:{pauses[0].line}: {len(pauses)} label(s) such as {pauses[0].text!r} were "
            "taken for an aligner's pauses and left out; if they are words, add a tier of "
            "utterances that has them"
        )


def _holders(words: list[Timed], phrases: list[Timed]) -> list[int | None]:
    """The place of the phrase during which each word is said."""
    starts = [phrase.start for phrase in phrases]
    middles = [(word.start + word.end) / 2 for word in words]
    places = (bisect_right(starts, middle) - 1 for middle in middles)
    return [
        place if place >= 0 and middle <= phrases[place].end else None
        for place, middle in zip(places, middles, strict=True)
    ]


def utterances(file: File, speech: Speech, others: Iterable[Speech]) -> list[list[Timed]]:
    """A tier of single words is parted as a tier of phrases is, or else at its pauses."""
    tier = speech.said
    if not are_single_words([one.text.split() for one in tier[:200]]):
        _warn_of_pauses(file, speech.pauses)
        return [[one] for one in tier]
    phrasal = (said for said, _ in others if most(" " in one.text for one in said[:200]))
    for phrases in sorted(phrasal, key=len, reverse=True):
        holders = _holders(tier, phrases)
        if len(phrases) < len(tier) and most((place is not None for place in holders), 0.9):
            runs = groupby(zip(holders, tier, strict=True), lambda pair: pair[0])
            return [[word for _, word in run] for _, run in runs]
    _warn_of_pauses(file, speech.pauses)
    found = [[tier[0]]]
    for word in tier[1:]:
        if word.start - found[-1][-1].end >= _PAUSE:
            found.append([])
        found[-1].append(word)
    warn(
        f"{file.name}: the tier has a word at a time and no tier of utterances holds them, so "
        f"sentences end at pauses of {_PAUSE} s; if that is wrong, add such a tier"
    )
    return found
