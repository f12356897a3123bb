"""Splitting the punctuation off the words of an interlinear record. Nothing is respelt.

Practical orthographies make letters of much that is punctuation in English. So only a word's edges
are looked at, and a hyphen or an apostrophe there stays, as does ``!`` or ``?`` at its start.
"""

from collections.abc import Sequence

import regex

from nltk_bgi.corpus.annotation import Token
from nltk_bgi.corpus.morphemes import SegmentedWord

_APOSTROPHES = "'\u2018\u2019"
_AT_EITHER_EDGE = r"\p{Ps}\p{Pe}\p{Pi}\p{Pf}\"'…\u2012-\u2015"
_LEADING = regex.compile(rf"(?:[{_AT_EITHER_EDGE}¿¡]|\.{{2,}})*")
_TRAILING = regex.compile(rf"(?r)[{_AT_EITHER_EDGE}\p{{Terminal_Punctuation}}]*")
_MARK = regex.compile(r"(.)\1*")  # Repeated, as in an ellipsis, it is still one token.
_OPENING_BRACKET, _CLOSING_BRACKET = regex.compile(r"[(\[{]"), regex.compile(r"[)\]}]")


def _morphemes(word: str) -> tuple[str, ...]:
    return word.morphemes if isinstance(word, Token) else ()


def _bounds(word: str) -> tuple[int, int]:
    """Where the word begins and ends, if every apostrophe beside it is a letter."""
    start = _LEADING.match(word).end()
    end = _TRAILING.match(word).start()
    if start >= end:
        return 0, 0
    if start and word[start - 1] in _APOSTROPHES:
        start -= 1
    following = word[end : end + 1]
    # A colon marks a long vowel, if the word has another or its last morpheme has it too.
    is_length = following == ":" and (
        ":" in word[start:end] or "".join(_morphemes(word)).endswith(":")
    )
    if following and (following in _APOSTROPHES or is_length):
        end += 1
    # A bracket around part of a word, as in owl(s), stays with its partner.
    n_open = len(_OPENING_BRACKET.findall(word, start, end))
    n_closed = len(_CLOSING_BRACKET.findall(word, start, end))
    if n_open > n_closed and _CLOSING_BRACKET.match(word, end):
        end += 1
    elif n_closed > n_open and start and _OPENING_BRACKET.match(word, start - 1):
        start -= 1
    return start, end


def _without_quotes(words: Sequence[str], bounds: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The bounds, less the apostrophes that open and close a quotation."""
    starts, ends = [start for start, _ in bounds], [end for _, end in bounds]
    for first, word in enumerate(words):
        opener, morphemes = word[starts[first]], _morphemes(word)
        if ends[first] == 0 or opener not in "'\u2018":
            continue
        if morphemes and morphemes[0][0] in _APOSTROPHES:
            continue
        closer = "'" if opener == "'" else "\u2019"
        rest = range(first, len(words))
        if any(closer in words[last][ends[last] :] for last in rest):  # It follows punctuation.
            starts[first] += 1
            continue
        closed = [
            last
            for last in rest
            if words[last][: ends[last]].endswith(closer)
            and not "".join(_morphemes(words[last])).endswith(closer)
        ]
        # Straight ones may be two glottal stops, unless the morphemes show otherwise.
        if closed and (morphemes or opener != closer):
            starts[first] += 1
            ends[closed[0 if morphemes else -1]] -= 1
    return list(zip(starts, ends, strict=True))


def _trimmed(word: str, start: int, end: int) -> str:
    """The word between these bounds, with its annotation, into which punctuation may be copied."""
    if not isinstance(word, Token):
        return word[start:end]

    def trim(text: str) -> str:
        return text.removeprefix(word[:start]).removesuffix(word[end:]) or text

    def trim_token(token: Token, text: str) -> SegmentedWord:
        gloss, morphemes = token.gloss and trim(token.gloss), map(trim, token.morphemes)
        trimmed = SegmentedWord(
            text, token.tag, token.lemma, gloss, morphemes, token.features, token.xpos
        )
        parts = token.parts if isinstance(token, SegmentedWord) else []
        trimmed.parts = [trim_token(part, trim(part)) for part in parts]
        return trimmed

    return trim_token(word, word[start:end])


def _marks(text: str) -> list[str]:
    return [match[0] for match in _MARK.finditer(text)]


def split_punctuation(words: Sequence[str]) -> list[str]:
    """A record's tokens. A word keeps its annotation, and what is split off has none.

    >>> split_punctuation("«Kawar ri tz'i'», xcha...".split())
    ['«', 'Kawar', 'ri', "tz'i'", '»', ',', 'xcha', '...']
    """
    tokens: list[str] = []
    bounds = _without_quotes(words, [_bounds(word) for word in words])
    for word, (start, end) in zip(words, bounds, strict=True):
        if (start, end) == (0, len(word)) or (start == end and len(_marks(word)) == 1):
            tokens.append(word)
        else:
            core = [_trimmed(word, start, end)] if start < end else []
            tokens += [*_marks(word[:start]), *core, *_marks(word[end:])]
    return tokens
