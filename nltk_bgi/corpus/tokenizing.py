"""From running text to sentences and tokens, by NLTK's tokenisers."""

import re
from functools import cached_property

from nltk.tokenize import NLTKWordTokenizer, wordpunct_tokenize
from nltk.tokenize.punkt import PunktParameters, PunktSentenceTokenizer, PunktTokenizer

from nltk_bgi._errors import warn

TREEBANK, WORDPUNCT = TOKENIZERS = "treebank", "wordpunct"
ABBREVIATIONS = {"mr", "mrs", "ms", "dr", "prof", "st", "jr", "vs", "e.g", "i.e", "inc", "u.s"}

_CURLY_APOSTROPHE = re.compile(r"(?<=\w)\u2019(?=\w)")
_KEPT_WHOLE = re.compile(r"(?i)(?<!\S)''(?!\S)|<unk>")  # NLTK would turn one and cut the other.
_STAND_IN = "\uf8f0"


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

    def sentences(self, paragraph: str) -> list[list[str]]:
        found = self._splitter.tokenize(" ".join(paragraph.split()))
        return [words_of(sentence, self._tokenizer) for sentence in found]

    def tokens(self, text: str) -> list[str]:
        return [token for sentence in self.sentences(text) for token in sentence]
