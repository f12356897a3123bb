"""Which tokens are punctuation, in any script and under any tag set."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache

BRACKET_NAMES = {"-LRB-": "(", "-RRB-": ")", "-LCB-": "{", "-RCB-": "}", "-LSB-": "[", "-RSB-": "]"}
BRACKET_NAMES |= {"-Fpa-": "(", "-Fpt-": ")"}

_NAMED_TAGS = {"PUNCT", "HYPH", "NFP", *BRACKET_NAMES}
_PENN_TAGS = {",", ".", ":", "``", "''", "$", "#", "(", ")", "--"}
_OTHER_TAGS = re.compile(r"(?i:pu|pun[a-z]*|ponct[a-z]*|interp|let)|SENT|F[a-z]{1,2}|\$[.,(\[]")
_SIGNS = set("#%&*/@\\_§‰†‡")  # Unicode calls them punctuation, but they mostly stand for words.
_MAY_BE_WORDS = _SIGNS | set("$'\u2019-")
_STOPS = set(".!?…。\uff01\uff1f\uff0e।॥\u061f\u06d4\u0589።")


@lru_cache(1 << 16)
def _is_marks(text: str) -> bool:
    return all(unicodedata.category(c)[0] == "P" or c in "`$" for c in text)


def is_left_out(word: str, tag: str | None) -> bool:
    """Whether ``punctuation=False`` drops a word. An untagged word may itself be a tag."""
    if not tag:
        return word in _NAMED_TAGS or _is_marks(word)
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


def is_stop(token: str) -> bool:
    """Whether a token is a sentence's final punctuation."""
    return bool(token) and set(token) <= _STOPS


def is_opening(token: str) -> bool:
    mark = BRACKET_NAMES.get(token.upper(), token)
    return mark in ("``", "`") or (len(mark) == 1 and unicodedata.category(mark) in ("Ps", "Pi"))


def is_closing(token: str) -> bool:
    mark = BRACKET_NAMES.get(token.upper(), token)
    return mark == "''" or (len(mark) == 1 and unicodedata.category(mark) in ("Pe", "Pf"))


def enclosed(tokens: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The span of each pair of brackets or quotes, the inner ones first.

    >>> list(enclosed('he ( 9 ) said " no "'.split()))
    [(1, 4), (5, 8)]
    """
    opened: list[int] = []
    for place, token in enumerate(tokens):
        ends_quote = token == '"' and bool(opened) and tokens[opened[-1]] == token
        if opened and (ends_quote or is_closing(token)):
            yield opened.pop(), place + 1
        elif token == '"' or is_opening(token):
            opened.append(place)
