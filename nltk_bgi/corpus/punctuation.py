"""Which tokens are punctuation, in any script and under any tag set."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

import regex

BRACKET_NAMES = {"-LRB-": "(", "-RRB-": ")", "-LCB-": "{", "-RCB-": "}", "-LSB-": "[", "-RSB-": "]"}
BRACKET_NAMES |= {"-Fpa-": "(", "-Fpt-": ")"}

_NAMED_TAGS = {"PUNCT", "HYPH", "NFP", *BRACKET_NAMES}
_PENN_TAGS = {",", ".", ":", "``", "''", "$", "#", "(", ")", "--"}
_OTHER_TAGS = re.compile(r"(?i:pu|pun[a-z]*|ponct[a-z]*|interp|let)|SENT|F[a-z]{1,2}|\$[.,(\[]")
_SIGNS = set("#%&*/@\\_§‰†‡")  # Unicode calls them punctuation, but they mostly stand for words.
_MAY_BE_WORDS = _SIGNS | set("$'\u2019-")
_MARKS = regex.compile(r"[\p{P}\p{Sentence_Terminal}`$]*")
_STOPS = regex.compile(r"[\p{Sentence_Terminal}…]+")
_OPENING = regex.compile(r"``?|[\p{Ps}\p{Pi}]")
_CLOSING = regex.compile(r"''|[\p{Pe}\p{Pf}]")

# Each quote that opens in some language, and those that close it there.
PARTNERS = {'"': '"', "“": "”", "„": '“”"', "”": "”", "«": "»", "»": "«»", "‟": "”"}
PARTNERS |= {
    "\u2018": "\u2019",
    "\u201a": "\u2018\u2019",
    "\u2039": "\u203a",
    "\u203a": "\u2039\u203a",
}


@lru_cache(1 << 16)
def _is_marks(text: str) -> bool:
    return bool(_MARKS.fullmatch(text))


def is_left_out(word: str, tag: str | None) -> bool:
    """Whether ``punctuation=False`` drops a word. An untagged word may itself be a tag."""
    if not tag:
        return word in _NAMED_TAGS or (_is_marks(word) and (word == "#" or word not in _SIGNS))
    tag = tag.removesuffix("-HL").removesuffix("-TL")  # Brown's, in headlines and titles.
    if tag in _NAMED_TAGS or tag in _PENN_TAGS:
        return True
    if not (_is_marks(word) or word in BRACKET_NAMES):
        return False
    return word not in _MAY_BE_WORDS or _is_marks(tag) or bool(_OTHER_TAGS.fullmatch(tag))


def is_punctuation(token: str, tags: bool = False) -> bool:
    """Whether a token parts words without being one. With ``tags``, it is a tag."""
    if token.upper() in BRACKET_NAMES or token in BRACKET_NAMES or token == "PUNCT":
        return True
    if tags and _OTHER_TAGS.fullmatch(token):
        return True
    return _is_marks(token) and not set(token) <= _SIGNS | {"$"}


@lru_cache(1 << 16)
def is_sign(token: str) -> bool:
    """Whether a token is punctuation, or has no letter and no digit."""
    return is_punctuation(token) or not any(map(str.isalnum, token))


def is_stop(token: str) -> bool:
    """Whether a token is a sentence's final punctuation.

    >>> [is_stop(token) for token in ("?!", "।", "።", ",")]
    [True, True, True, False]
    """
    return bool(_STOPS.fullmatch(token))


def is_opening(token: str) -> bool:
    return bool(_OPENING.fullmatch(BRACKET_NAMES.get(token.upper(), token)))


def is_closing(token: str) -> bool:
    return bool(_CLOSING.fullmatch(BRACKET_NAMES.get(token.upper(), token)))


def _closes(opener: str, token: str) -> bool:
    return len(token) == 1 and token in PARTNERS.get(opener, "")


def _opens_backwards(tokens: Sequence[str], place: int) -> bool:
    """Whether a quote like » opens, as in German, rather than ends an earlier sentence's."""
    before, after = tokens[place - 1] if place else "", tokens[place + 1 : place + 2]
    return not (is_stop(before) or before == "," or all(map(is_punctuation, after)))


def enclosed(tokens: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The span of each pair of brackets or quotes, the inner ones first.

    >>> list(enclosed('he ( 9 ) said " no "'.split()))
    [(1, 4), (5, 8)]
    >>> list(enclosed("„ ja “ und » nein «".split()))
    [(0, 3), (4, 7)]
    """
    opened: list[int] = []
    for place, token in enumerate(tokens):
        if opened and _closes(tokens[opened[-1]], token):
            yield opened.pop(), place + 1
        elif (
            token == '"'
            or is_opening(token)
            or (token in PARTNERS and _opens_backwards(tokens, place))
        ):
            opened.append(place)
        elif opened and is_closing(token):
            yield opened.pop(), place + 1


class SentenceBoundaries:
    """Finds where sentences begin in a run of tokens: after a stop and whatever it closes.

    >>> ends = SentenceBoundaries()
    >>> [token for token in "» Ja . « „ Gut ! “ Nun".split() if ends.begins(token)]
    ['„', 'Nun']
    """

    def __init__(self) -> None:
        self._quotes: list[str] = []
        self._ended = False

    def _closes_a_quote(self, token: str) -> bool:
        """A quote that was left open inside it is closed too."""
        for depth, opener in enumerate(reversed(self._quotes[-3:]), 1):
            if _closes(opener, token):
                del self._quotes[-depth:]
                return True
        return False

    def begins(self, token: str) -> bool:
        """Whether the next token begins a sentence other than the first."""
        closes = self._closes_a_quote(token)
        if not closes and token in PARTNERS and not (self._ended and token == "”"):
            self._quotes.append(token)
        else:
            closes |= is_closing(token)
        begins = self._ended and not closes and not is_stop(token)
        self._ended = is_stop(token) or (self._ended and not begins)
        return begins
