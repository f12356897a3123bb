"""A cell that holds a list of tokens, as pandas, NumPy and JSON write one."""

import ast
import json
import re
import warnings

from nltk_bgi._errors import InputError, shorten
from nltk_bgi._text import unescaped
from nltk_bgi.corpus.words import Word, one_token

_STRING = r"""(?:'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\\n]|\\.)*+")"""
_ITEM = rf"(?:u?{_STRING}|(?:np|numpy)\.str_\({_STRING}\))"
_PAIR = rf"[(\[]{_ITEM},?\s*{_ITEM}[)\]]"


def _list_of(item: str) -> re.Pattern[str]:
    """NumPy puts only spaces between the items, and ... for those that it leaves out."""
    items = rf"\s*+(?:(?:{item}|\.\.\.),?\s*+)*+"
    return re.compile(rf"\[{items}\]|array\(\[{items}\][^()]*\)|\((?={item},){items}\)")


_TOKENS = _list_of(_ITEM)
_TAGGED = _list_of(_PAIR)
_PIECE = re.compile(rf"dtype=.*|{_STRING}|\.\.\.")


def is_token_list(cell: str) -> bool:
    """Whether a cell is a printed list, tuple or array, of strings or of pairs of them."""
    if not cell.startswith(("[", "(", "array(")):
        return False
    return bool(_TOKENS.fullmatch(cell) or _TAGGED.fullmatch(cell))


def _unquoted(string: str) -> str:
    if string == "...":
        raise InputError("NumPy cut this list short with ...; write it after tolist()")
    if "\\" not in string:
        return unescaped(string[1:-1])
    try:
        return unescaped(json.loads(string))
    except json.JSONDecodeError:
        pass
    with warnings.catch_warnings(action="ignore"):  # Of an escape that Python does not know.
        try:
            return unescaped(ast.literal_eval(string))
        except SyntaxError:
            raise InputError(f"{shorten(string)} has a broken escape; mend it") from None


def listed_words(cell: str) -> list[Word]:
    """The tokens, or the words with their tags, of a cell that ``is_token_list``.

    >>> listed_words("['owls' 'sleep']"), listed_words("[('owls', 'NNS')]")
    ([('owls', None), ('sleep', None)], [('owls', 'NNS')])
    """
    strings = [piece for piece in _PIECE.findall(cell) if not piece.startswith("dtype=")]
    values = [one_token(_unquoted(string)) for string in strings]
    if _TOKENS.fullmatch(cell):
        return [(value, None) for value in values if value]
    words, tags = values[::2], values[1::2]
    return [(word, tag or None) for word, tag in zip(words, tags, strict=True) if word]
