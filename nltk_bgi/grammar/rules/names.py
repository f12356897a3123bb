"""Nonterminal names that NLTK's grammar reader accepts."""

import re
import unicodedata
from collections.abc import Iterable

_VALID = re.compile(r"[\w/][\w/^<>-]*")
_SPOKEN = {".": "STOP", "``": "LQUOTE", "''": "RQUOTE", "$": "DOLLAR", "#": "HASH", "%": "PERCENT"}
_SPOKEN |= {"(": "LRB", ")": "RRB", "[": "LSB", "]": "RSB", "{": "LCB", "}": "RCB"}
_LONGEST_MARK = 12  # A longer name of a punctuation mark is cut to its last word.


def safe_name(text: str) -> str:
    """Spell a token or label with word characters.

    >>> [safe_name(text) for text in ("PRP$", ",", "-LRB-", "n't")]
    ['PRP_DOLLAR', 'COMMA', 'LRB', 'n_t']
    """
    words = re.findall(r"\w+", text.replace("$", " DOLLAR "))
    if text in _SPOKEN or not words:
        spoken = [_SPOKEN.get(text) or unicodedata.name(mark, "MARK") for mark in text[:1]]
        words = re.findall(r"\w+", "".join(spoken)) or ["EMPTY"]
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
    if len(name) <= _LONGEST_MARK or any(map(str.isalnum, token)):
        return name
    *others, last = name.removesuffix("_MARK").split("_")
    return "_".join([*(word for word in others[:1] if word in ("LEFT", "RIGHT")), last])


def is_valid(name: str) -> bool:
    plain = all(c.isascii() or c.isalpha() or c.isdecimal() for c in name)
    return plain and bool(_VALID.fullmatch(name))


def distinct(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """The names, with a number after each that is not the first of its spelling."""
    wanted, used, result = list(names), set(taken), []
    reserved, last = set(wanted), dict[str, int]()
    for name in wanted:
        chosen = name
        while chosen in used or (chosen != name and chosen in reserved):
            last[name] = last.get(name, 1) + 1
            chosen = f"{name}_{last[name]}"
        used.add(chosen)
        result.append(chosen)
    return result


def word_symbol_names(tokens: Iterable[str]) -> list[str]:
    return distinct(f"A_{safe_name(token)}" for token in tokens)


def safe_names(names: list[str]) -> list[str]:
    """Valid names stay as they are."""
    mended = iter(
        distinct((safe_name(n) for n in names if not is_valid(n)), filter(is_valid, names))
    )
    return [name if is_valid(name) else next(mended) for name in names]
