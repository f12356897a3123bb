"""CHAT's ``%mor`` tier, as CLAN's MOR writes it and as it is made from Universal Dependencies."""

import re

from nltk_bgi.corpus.annotation import Token
from nltk_bgi.corpus.formats.features import features_of
from nltk_bgi.corpus.punctuation import is_sign

# prefix#category:subcategory|stem&fused-suffix=translation; a compound's stem is +n|a+n|b.
_ANALYSIS = re.compile(
    r"(?P<prefixes>(?:[^#|]+#)*)(?P<tag>[^|]+)\|(?P<stem>.[^-&=]*)(?P<codes>[^=]*)(?:=(?P<meaning>.*))?"
)
_CODE = re.compile(r"([-&])([^-&]+)")
_COMPOUND_TAG = re.compile(r"\+[^+|]+\|")
# Commas, the marks around a vocative or a quotation, and words that were not said.
_NO_WORD = re.compile(r"(?:cm|beg|end|[be]q2?|punct)\|.*|0.*")


def _analysed(text: str, item: str) -> Token:
    """From the analysis of one word or clitic."""
    if not (analysis := _ANALYSIS.fullmatch(item)):
        return Token(text)
    prefixes = analysis["prefixes"].split("#")[:-1]
    lemma = _COMPOUND_TAG.sub("+", analysis["stem"]).removeprefix("+")
    codes = _CODE.findall(analysis["codes"])
    # Universal Dependencies' features, such as Plur, stand for no suffix.
    are_suffixes = not any(re.match("[A-Z][a-z]", code) for _, code in codes)
    gloss = "-".join([*prefixes, analysis["meaning"] or lemma])
    morphemes = [*prefixes, lemma]
    for joiner, code in codes:
        if joiner == "-" and are_suffixes:
            gloss += f"-{code}"
            morphemes.append(code)
        else:
            gloss += f".{code.upper()}"
    features = features_of(code for _, code in codes)
    return Token(text, analysis["tag"], lemma, gloss, morphemes, features)


def _with_clitics(text: str, item: str) -> Token:
    """``$`` follows a proclitic, and ``~`` precedes an enclitic. Of ``a^b``, the first counts."""
    item = item.partition("^")[0]
    parts = [_analysed(text, part) for part in re.split(r"[$~]", item)]
    host = parts[item.count("$")]
    host.gloss = "=".join(part.gloss for part in parts if part.gloss) or None
    host.morphemes = tuple(morpheme for part in parts for morpheme in part.morphemes)
    return host


def with_morphology(words: list[str], tier: str) -> list[str] | None:
    """The words with their analyses; None if the tier has more or fewer than there are words."""
    items = [item for item in tier.split() if "|" in item and not _NO_WORD.fullmatch(item)]
    if len(items) != sum(not is_sign(word) for word in words):
        return None
    remaining = iter(items)
    return [word if is_sign(word) else _with_clitics(word, next(remaining)) for word in words]
