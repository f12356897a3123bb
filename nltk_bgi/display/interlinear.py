"""Interlinear text as the pages set it: word by word, by the Leipzig Glossing Rules."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from nltk_bgi.corpus.annotation import Token
from nltk_bgi.grammar.tree_building.printable import escaped
from nltk_bgi.lexicon.annotation_features import GLOSS_SEPARATORS, is_grammatical

_BOUNDARIES = ("-", "=", "~")  # Before an affix, a clitic and a reduplicant.


class GlossPart(NamedTuple):
    text: str
    is_grammatical: bool


class Interlinear(NamedTuple):
    """A sentence's annotation. A line has an item for each word, or none if it would be blank."""

    id: str | None
    translation: str | None
    morphemes: list[str]
    glosses: list[list[GlossPart]]


def gloss_parts(word: str) -> list[GlossPart]:
    """The word's whole gloss, cut where small capitals begin and end.

    >>> [tuple(part) for part in gloss_parts(Token("dogs", gloss="dog-PL"))]
    [('dog', False), ('-', False), ('PL', True)]
    """
    gloss = word.gloss if isinstance(word, Token) else None
    parts = re.split(f"({GLOSS_SEPARATORS.pattern})", gloss or "")
    return [GlossPart(part, is_grammatical(part)) for part in parts if part]


def segmented(word: str) -> str:
    """The word's morphemes. Where they have no boundary, they take the gloss's, or a hyphen.

    >>> segmented(Token("dogs'll", gloss="dog-PL=FUT", morphemes=["dog", "s", "ll"]))
    'dog-s=ll'
    """
    if not isinstance(word, Token) or not word.morphemes:
        return ""
    line, *others = word.morphemes
    boundaries = [character for character in word.gloss or "" if character in _BOUNDARIES]
    if len(boundaries) != len(others):
        boundaries = ["-"] * len(others)
    for boundary, morpheme in zip(boundaries, others, strict=True):
        has_boundary = line.endswith(_BOUNDARIES) or morpheme.startswith(_BOUNDARIES)
        line += morpheme if has_boundary else boundary + morpheme
    return line


def interlinear_of(sentence: Sequence[str]) -> Interlinear:
    morphemes, glosses = [*map(segmented, sentence)], [*map(gloss_parts, sentence)]
    repeats_words = all(line in ("", word) for line, word in zip(morphemes, sentence, strict=True))
    return Interlinear(
        getattr(sentence, "id", None),
        getattr(sentence, "translation", None),
        [] if repeats_words else morphemes,
        glosses if any(glosses) else [],
    )


def spelling_of(words: Iterable[str]) -> str:
    """A sentence as a treebank spells it, by which a tree finds its annotation."""
    return " ".join(map(escaped, words))


def interlinear_by_spelling(
    text: Iterable[Sequence[str]], wanted: Iterable[Sequence[str]]
) -> dict[str, Interlinear]:
    """For the ``wanted`` sentences that the text annotates. Of repeats, the first with glosses."""
    spellings = {*map(spelling_of, wanted)}
    by_spelling: dict[str, Interlinear] = {}
    for sentence in text:
        if (spelling := spelling_of(sentence)) in spellings:
            lines, earlier = interlinear_of(sentence), by_spelling.get(spelling)
            if any(lines) and (earlier is None or (lines.glosses and not earlier.glosses)):
                by_spelling[spelling] = lines
    return by_spelling
