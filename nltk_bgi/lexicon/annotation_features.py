"""A token's annotation as features for a classifier.

A feature's name begins with its layer, since a corpus may have any of the layers, in any part.
Saved models hold features by name, so the names are part of the file format.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from nltk_bgi.corpus.annotation import Token

TAG, MORPHOLOGY, GLOSS = LAYERS = "tag", "morphology", "gloss"

Signature = tuple[str, ...]  # All of one token's features.

_LEXICAL = (f"{MORPHOLOGY} lemma ", f"{GLOSS} stem ")
GLOSS_SEPARATORS = re.compile(r"[-=.:\\>\[\]<~;+()\s]+")  # Those of the Leipzig Glossing Rules.
_PERSON_AND_NUMBER = re.compile(r"([123])([A-Za-z]{1,3})")
_TAG_SEPARATORS = re.compile(r"[-+,.:;|=_\s]+")


def layer_of(feature: str) -> str:
    return feature.partition(" ")[0]


def is_lexical(feature: str) -> bool:
    """Whether it tells which word this is, and not how it is inflected or used."""
    return feature.startswith(_LEXICAL)


def tag_in(signature: Signature) -> str | None:
    has_tag = signature and layer_of(signature[0]) == TAG
    return signature[0].partition(" ")[2] if has_tag else None


def is_grammatical(part: str) -> bool:
    """By the Leipzig rules, a gloss's grammatical parts are in capitals, as PST and 3SG are."""
    is_person = part in ("1", "2", "3") or bool(_PERSON_AND_NUMBER.fullmatch(part))
    return is_person or (part.isupper() and part != "I")


@lru_cache(1 << 16)
def _gloss_features(gloss: str) -> tuple[str, ...]:
    parts = [*filter(None, GLOSS_SEPARATORS.split(gloss))] or [gloss]
    grammatical = [*filter(is_grammatical, parts)]
    stem = ".".join(part for part in parts if not is_grammatical(part))
    features = [f"stem {stem}" if stem else "only grammatical"]
    features += ["capitalised"] * stem[:1].isupper()
    for part in grammatical:
        person = _PERSON_AND_NUMBER.fullmatch(part)
        features += [f"part {piece.upper()}" for piece in (person.groups() if person else [part])]
    # The last affix is mostly the one that syntax sees: the case, or the verb's form.
    features.append(f"last {parts[-1]}" if is_grammatical(parts[-1]) else "bare")
    return tuple(features)


def _morphology(token: Token) -> Iterator[str]:
    yield from (f"{name}={value}" for name, value in sorted(token.features.items()))
    if token.lemma:
        stem, *affixes = [*filter(None, token.lemma.lower().split("+"))] or [token.lemma]
        yield f"lemma {stem}"
        yield from (f"ending {affix}" for affix in affixes[-1:])
    if token.xpos:
        parts = [*filter(None, _TAG_SEPARATORS.split(token.xpos))]
        yield f"xpos {token.xpos}"
        if len(parts) > 1:
            yield from (f"xpos part {part}" for part in parts)
            yield f"xpos last {parts[-1]}"


def signature_of(token: str) -> Signature:
    """Empty for a plain word.

    >>> signature_of(Token("ran", tag="V", gloss="run-PST"))
    ('tag V', 'gloss stem run', 'gloss part PST', 'gloss last PST')
    """
    if not isinstance(token, Token):
        return ()
    features = [f"{TAG} {token.tag}"] if token.tag else []
    features += [f"{MORPHOLOGY} {feature}" for feature in _morphology(token)]
    if token.gloss:
        features += [f"{GLOSS} {feature}" for feature in _gloss_features(token.gloss)]
    if len(token.morphemes) > 1:
        features.append(f"{GLOSS} ending {token.morphemes[-1].strip('-=').lower()}")
    return tuple(dict.fromkeys(features))
