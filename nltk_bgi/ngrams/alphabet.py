"""Characters as the tokens of an n-gram model, which must also allow those that it never saw."""

import sys
import unicodedata
from collections.abc import Sequence

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences

_PAGE = 128  # Code points; those of one page tend to be of one script.
_EMPTY_PAGE = 0.001  # A page's weight beyond its known characters, so that any script is possible.


def unbracketed(tokens: Array, ptr: Array) -> Sentences:
    return Sentences(tokens, ptr, np.zeros((0, 2), np.int64), np.zeros(len(ptr), np.int64))


def code_points(texts: Sequence[str]) -> Sentences:
    """Each text as a sentence whose tokens are its characters' code points."""
    codes = np.frombuffer("".join(texts).encode("utf-32-le", "surrogatepass"), "<u4")
    return unbracketed(codes.astype(np.int64), offsets([*map(len, texts)]))


def _kind_of(character: str) -> str:
    """Its Unicode category, after its script if it is a letter: ``LATINLl``, ``Nd``."""
    script = unicodedata.name(character, "").partition(" ")[0] if character.isalpha() else ""
    return script + unicodedata.category(character)


class Alphabet:
    """The characters of some texts, numbered. All others share the next number, ``new``."""

    def __init__(self, texts: Sentences) -> None:
        self.codes, self.counts = np.unique(texts.tokens, return_counts=True)
        self.new = len(self.codes)
        # A new character is likelier on a page that has many known ones.
        known_on_page = np.bincount(self.codes // _PAGE, minlength=(sys.maxunicode + 1) // _PAGE)
        weights = known_on_page + _EMPTY_PAGE  # [page]: of each of its new characters.
        total_weight = weights @ (_PAGE - known_on_page)
        self._bits_on_page = np.log2(total_weight / weights)

    def numbered(self, texts: Sentences) -> Sentences:
        """From code points to this alphabet's numbers."""
        places = np.searchsorted(self.codes, texts.tokens)
        is_known = np.append(self.codes, -1)[places] == texts.tokens
        return texts._replace(tokens=np.where(is_known, places, self.new))

    def naming_bits(self, texts: Sentences) -> Array:
        """[text]: the bits that say which character each ``new`` in it stands for."""
        is_new = self.numbered(texts).tokens == self.new
        bits = self._bits_on_page[texts.tokens // _PAGE] * is_new
        return texts.sum_events(np.insert(bits, texts.ptr[1:], 0))

    def base(self) -> Array:
        """[character, ``new`` or end]: uniform, but that ``new`` has the Good-Turing share."""
        singletons = np.count_nonzero(self.counts == 1)
        shares = np.r_[np.ones(self.new), 1 + singletons, 1]
        return shares / shares.sum()

    def kinds(self) -> Array:
        """[character or ``new``]: a number for its kind. Those seen once are of ``new``'s kind."""
        names = [
            _kind_of(chr(code)) if count > 1 else ""
            for code, count in zip(self.codes.tolist(), self.counts.tolist(), strict=True)
        ]
        return np.unique([*names, ""], return_inverse=True)[1]
