"""From running text to sentences and tokens, by NLTK's tokenisers."""

import re
from collections.abc import Iterator
from functools import cached_property

from nltk.tokenize import NLTKWordTokenizer, wordpunct_tokenize
from nltk.tokenize.punkt import PunktParameters, PunktSentenceTokenizer, PunktTokenizer

from nltk_bgi._errors import InputError, shorten, warn

TREEBANK, WORDPUNCT = TOKENIZERS = "treebank", "wordpunct"
ABBREVIATIONS = {"mr", "mrs", "ms", "dr", "prof", "st", "jr", "vs", "e.g", "i.e", "inc", "u.s"}

_CURLY_APOSTROPHE = re.compile(r"(?<=\w)\u2019(?=\w)")
_KEPT_WHOLE = re.compile(r"(?i)(?<!\S)''(?!\S)|<unk>")  # NLTK would turn one and cut the other.
_STAND_IN = "\uf8f0"
_WINDOW = 50_000  # Characters.


def words_of(sentence: str, tokenizer: str = TREEBANK) -> list[str]:
    """Text that is already in tokens stays as it is."""
    if tokenizer == WORDPUNCT:
        return list(wordpunct_tokenize(sentence))
    sentence = _CURLY_APOSTROPHE.sub("'", sentence)
    kept = [] if _STAND_IN in sentence else _KEPT_WHOLE.findall(sentence)
    if not kept:
        return list(NLTKWordTokenizer().tokenize(sentence))
    tokens = NLTKWordTokenizer().tokenize(_KEPT_WHOLE.sub(f"x{_STAND_IN}x", sentence))
    return re.sub(f"x{_STAND_IN}x", lambda _: kept.pop(0), " ".join(tokens)).split()


class Prose:
    def __init__(self, tokenizer: str = TREEBANK, quiet: bool = False) -> None:
        self._tokenizer, self._quiet = tokenizer, quiet

    @cached_property
    def _splitter(self) -> PunktSentenceTokenizer:
        try:
            return PunktTokenizer()
        except LookupError:
            if not self._quiet:
                warn(
                    "NLTK's English sentence model is not installed, so only common abbreviations "
                    "are known; to get it, run: python -m nltk.downloader punkt_tab"
                )
        parameters = PunktParameters()
        parameters.abbrev_types = set(ABBREVIATIONS)
        return PunktSentenceTokenizer(parameters)

    def _split(self, text: str, window: int) -> Iterator[str]:
        """A window at a time, since NLTK gives up on a search that takes a few seconds."""
        start = end = 0
        while (end := text.find(" ", end + max(window, end - start))) >= 0:
            piece = text[start:end]
            spans = list(self._splitter.span_tokenize(piece))
            # The last sentence that begins a word may go on, so the next window begins there.
            last = max(begin for begin, _ in spans if not begin or piece[begin - 1] == " ")
            yield from (piece[begin:stop] for begin, stop in spans if begin < last)
            start += last
        yield from self._splitter.tokenize(text[start:])

    def sentences(self, paragraph: str, window: int = _WINDOW) -> list[list[str]]:
        found = self._split(" ".join(paragraph.split()), window)
        try:
            return [words_of(sentence, self._tokenizer) for sentence in found]
        except TimeoutError:
            raise InputError(
                f"the text from {shorten(paragraph.strip())} has a sentence too long for NLTK's "
                "tokeniser; put a sentence on each line, and give --format text"
            ) from None

    def tokens(self, text: str) -> list[str]:
        return [token for sentence in self.sentences(text) for token in sentence]
