"""Which tokens are punctuation, in any script and under any tag set."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

import regex

# How treebanks write the brackets that are tokens: the Penn Treebank, and then AnCora.
BRACKET_NAMES = {"-LRB-": "(", "-RRB-": ")", "-LCB-": "{", "-RCB-": "}", "-LSB-": "[", "-RSB-": "]"}
BRACKET_NAMES |= {"-Fpa-": "(", "-Fpt-": ")"}

# The tags of punctuation. The last kind counts only on a word that looks like punctuation too.
_SPELT_OUT_TAGS = {"PUNCT", "HYPH", "NFP", *BRACKET_NAMES}
_PENN_TAGS = {",", ".", ":", "``", "''", "$", "#", "(", ")", "--"}
_OTHER_TREEBANKS_TAGS = re.compile(
    r"(?i:pu|pun[a-z]*|ponct[a-z]*|interp|let)|SENT|F[a-z]{1,2}|\$[.,(\[]"
)

# Unicode calls these punctuation, but they mostly stand for words.
_WORD_SIGNS = set("#%&*/@\\_§‰†‡")
_MAY_BE_WORDS = _WORD_SIGNS | set("$'\u2019-")
_PUNCTUATION_CHARACTERS = regex.compile(r"[\p{P}\p{Sentence_Terminal}`$]*")
_STOPS = regex.compile(r"[\p{Sentence_Terminal}…\u0f0d-\u0f12]+")  # With Tibetan's shads.
_OPENING = regex.compile(r"``?|[\p{Ps}\p{Pi}]")
_CLOSING = regex.compile(r"''|[\p{Pe}\p{Pf}]")

# Each quote that opens in some language, and those that close it there.
CLOSING_QUOTES = {'"': '"', "“": "”", "„": '“”"', "”": "”", "«": "»", "»": "«»", "‟": "”"}
CLOSING_QUOTES |= {
    "\u2018": "\u2019",
    "\u201a": "\u2018\u2019",
    "\u2039": "\u203a",
    "\u203a": "\u2039\u203a",
}

_CACHED_TOKENS = 1 << 16  # Room for a corpus's frequent words, which are asked about most.
_MAX_QUOTE_DEPTH = 3  # Quotes seldom nest deeper; one further out was probably never closed.


@lru_cache(_CACHED_TOKENS)
def _is_all_punctuation(text: str) -> bool:
    return bool(_PUNCTUATION_CHARACTERS.fullmatch(text))


def is_left_out(word: str, tag: str | None) -> bool:
    """Whether ``punctuation=False`` drops a word. An untagged word may itself be a tag."""
    if not tag:
        if word in _SPELT_OUT_TAGS or word == "#":
            return True
        return _is_all_punctuation(word) and word not in _WORD_SIGNS
    tag = tag.removesuffix("-HL").removesuffix("-TL")  # Brown's, in headlines and titles.
    if tag in _SPELT_OUT_TAGS or tag in _PENN_TAGS:
        return True
    if not (_is_all_punctuation(word) or word in BRACKET_NAMES):
        return False
    if word in _MAY_BE_WORDS:  # Such as a possessive's apostrophe: the tag decides.
        return _is_all_punctuation(tag) or bool(_OTHER_TREEBANKS_TAGS.fullmatch(tag))
    return True


def is_punctuation(token: str, tags: bool = False) -> bool:
    """Whether a token parts words without being one. With ``tags``, it is a tag."""
    if token.upper() in BRACKET_NAMES or token in BRACKET_NAMES or token == "PUNCT":
        return True
    if tags and _OTHER_TREEBANKS_TAGS.fullmatch(token):
        return True
    stands_for_a_word = set(token) <= _WORD_SIGNS | {"$"}
    return _is_all_punctuation(token) and not stands_for_a_word


@lru_cache(_CACHED_TOKENS)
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
    """Whether a token is an opening bracket, or a quote that opens in English."""
    return bool(_OPENING.fullmatch(BRACKET_NAMES.get(token.upper(), token)))


def is_closing(token: str) -> bool:
    """Whether a token is a closing bracket, or a quote that closes in English."""
    return bool(_CLOSING.fullmatch(BRACKET_NAMES.get(token.upper(), token)))


def _closes(opener: str, token: str) -> bool:
    return len(token) == 1 and token in CLOSING_QUOTES.get(opener, "")


def _opens_backwards(tokens: Sequence[str], position: int) -> bool:
    """Whether a quote like » opens, as in German, rather than ends an earlier sentence's."""
    previous = tokens[position - 1] if position else ""
    precedes_a_word = position + 1 < len(tokens) and not is_punctuation(tokens[position + 1])
    return precedes_a_word and not is_stop(previous) and previous != ","


def enclosed(tokens: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The span of each pair of brackets or quotes, the inner ones first.

    >>> list(enclosed('he ( 9 ) said " no "'.split()))
    [(1, 4), (5, 8)]
    >>> list(enclosed("„ ja “ und » nein «".split()))
    [(0, 3), (4, 7)]
    """
    openers: list[int] = []  # The positions of those that are not yet closed.
    for position, token in enumerate(tokens):
        if openers and _closes(tokens[openers[-1]], token):
            yield openers.pop(), position + 1
        elif (
            token == '"'
            or is_opening(token)
            or (token in CLOSING_QUOTES and _opens_backwards(tokens, position))
        ):
            openers.append(position)
        elif openers and is_closing(token):
            yield openers.pop(), position + 1


class SentenceBoundaries:
    """Finds where sentences begin in a run of tokens: after a stop and whatever it closes.

    >>> boundaries = SentenceBoundaries()
    >>> [token for token in "» Ja . « „ Gut ! “ Nun".split() if boundaries.begins(token)]
    ['„', 'Nun']
    """

    def __init__(self) -> None:
        self._open_quotes: list[str] = []
        self._is_after_stop = False

    def _closes_a_quote(self, token: str) -> bool:
        """A quote that was left open inside it is closed too."""
        for depth, opener in enumerate(reversed(self._open_quotes[-_MAX_QUOTE_DEPTH:]), 1):
            if _closes(opener, token):
                del self._open_quotes[-depth:]
                return True
        return False

    def begins(self, token: str) -> bool:
        """Take the next token, and say whether it begins a sentence other than the first."""
        closes = self._closes_a_quote(token)
        may_open = token in CLOSING_QUOTES and not (self._is_after_stop and token == "”")
        if may_open and not closes:
            self._open_quotes.append(token)
        else:
            closes = closes or is_closing(token)
        if is_stop(token):
            self._is_after_stop = True
        elif self._is_after_stop and not closes:
            self._is_after_stop = False
            return True
        return False
