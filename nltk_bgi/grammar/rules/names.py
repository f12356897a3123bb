"""Nonterminal names that NLTK's grammar reader accepts."""

import re
import unicodedata
from collections.abc import Iterable

_VALID = re.compile(r"[\w/][\w/^<>-]*")
_SIGN_NAMES = {
    ".": "STOP",
    "``": "LQUOTE",
    "''": "RQUOTE",
    "$": "DOLLAR",
    "#": "HASH",
    "%": "PERCENT",
}
_SIGN_NAMES |= {"(": "LRB", ")": "RRB", "[": "LSB", "]": "RSB", "{": "LCB", "}": "RCB"}
_LONGEST_SIGN_NAME = 12  # Unicode's names are too long for a label: past this, the last word stays.


def safe_name(text: str) -> str:
    """Spell a token or label with word characters.

    >>> [safe_name(text) for text in ("PRP$", ",", "-LRB-", "n't")]
    ['PRP_DOLLAR', 'COMMA', 'LRB', 'n_t']
    """
    words = re.findall(r"\w+", text.replace("$", " DOLLAR "))
    if text in _SIGN_NAMES or not words:
        sign_name = [_SIGN_NAMES.get(text) or unicodedata.name(sign, "MARK") for sign in text[:1]]
        words = re.findall(r"\w+", "".join(sign_name)) or ["EMPTY"]
    # NLTK's regular expressions do not take every digit-like sign for a word character.
    return "".join(c if c.isalpha() or c.isdecimal() else "_" for c in "_".join(words))


def is_letters(token: str) -> bool:
    return bool(token) and all(unicodedata.category(character)[0] in "LM" for character in token)


def spelt(token: str) -> str:
    """For a reader. A word keeps its vowel signs, which only NLTK's grammar text cannot hold.

    >>> [spelt(token) for token in ("है", "U.S.", "。", "「")]
    ['है', 'U_S', 'STOP', 'LEFT_BRACKET']
    """
    if is_letters(token):
        return token
    name = safe_name(token)
    if len(name) <= _LONGEST_SIGN_NAME or any(map(str.isalnum, token)):
        return name
    words = name.removesuffix("_MARK").split("_")
    has_side = len(words) > 1 and words[0] in ("LEFT", "RIGHT")
    return f"{words[0]}_{words[-1]}" if has_side else words[-1]


def is_valid(name: str) -> bool:
    plain = all(c.isascii() or c.isalpha() or c.isdecimal() for c in name)
    return plain and bool(_VALID.fullmatch(name))


def distinct(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """The names, with a number after each that is not the first of its spelling."""
    wanted, used = list(names), set(taken)
    reserved = set(wanted)  # A numbered name must not be one that comes later in its own right.
    last_number: dict[str, int] = {}
    distinct_names = []
    for name in wanted:
        chosen = name
        while chosen in used or (chosen != name and chosen in reserved):
            last_number[name] = last_number.get(name, 1) + 1
            chosen = f"{name}_{last_number[name]}"
        used.add(chosen)
        distinct_names.append(chosen)
    return distinct_names


def word_symbol_names(tokens: Iterable[str]) -> list[str]:
    return distinct(f"A_{safe_name(token)}" for token in tokens)


def safe_names(names: list[str]) -> list[str]:
    """Valid names stay as they are."""
    respelt = [safe_name(name) for name in names if not is_valid(name)]
    replacements = iter(distinct(respelt, taken=filter(is_valid, names)))
    return [name if is_valid(name) else next(replacements) for name in names]
