"""The feature templates of an arc. Saved models depend on them, so they are part of the format."""

import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from nltk_bgi._text import lower_decomposed
from nltk_bgi._types import Array
from nltk_bgi.arcs.endings import endings_of
from nltk_bgi.kernels.hashed_arcs import ABSENT, ArcFeatures
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.lexicon.annotation_features import TAG, Signature, is_lexical, layer_of

MOST_TAGS = 60  # Each is a bit of one integer.
_BAG = 8  # So many of a token's annotation features each stand in templates alone.
_POSTERIOR_BOUNDS, _CROSSING_BOUNDS = (0.02, 0.15, 0.5, 0.85), (0.1, 0.4, 0.8, 1.3, 2, 3)
_MIX = np.int64(-7046029254386353131)

# What each template sees of the head, and of the dependent. All see the arc's direction, and
# those with a star its length too.
_TEMPLATES = """
    :* tag:* :tag* tag:tag tag:tag* :tag tag: word: :word word:tag tag:word :word* word:word
    class:tag tag:class class:class :class* class: fine:tag tag:fine :fine fine:
    ending:tag tag:ending ending:ending :ending* ending: suffix:tag tag:suffix :suffix
    tag,ending:tag tag:tag,ending :tag,ending*
    tag,next:tag tag,previous:tag tag:tag,next tag:tag,previous :tag,next* :tag,previous*
    tag,next:tag,previous tag,previous:tag,next tag,next:tag,next tag,previous:tag,previous
    tag,next_word: tag,previous_word: :tag,next_word :tag,previous_word
    tag,next_word:tag tag,previous_word:tag tag:tag,next_word tag:tag,previous_word
    tag,earlier:tag tag,later:tag :tag,earlier :tag,later tag:tag,earlier tag:tag,later
    tag,later: tag,earlier: :tag,previous,next
    form:tag tag:form form:form :form* form: lemma:tag tag:lemma :lemma lemma:
"""
_BAG_TEMPLATES = "bag: :bag bag:tag tag:bag tag,bag:tag tag:tag,bag :bag*"


class TokenDescriptions(NamedTuple):
    """What is known of each token, through several sentences."""

    ptr: Array  # [sentence]: its first token.
    words: Sequence[str]
    tags: Array  # Its number, up to `MOST_TAGS`. Punctuation has 0.
    classes: Array  # [token, 2]: a coarse and a fine class, each any number.
    signatures: Sequence[Signature]


def span_codes(posteriors: Array, crossing: Array) -> Array:
    """[pair, 2]: buckets of what a grammar says of the span from one token to the other.

    That is its posterior of being a phrase, and the expected number of phrases that cross it.
    """
    return np.c_[
        np.digitize(posteriors, _POSTERIOR_BOUNDS), np.digitize(crossing, _CROSSING_BOUNDS)
    ]


def _hashes(texts: Iterable[str | None]) -> Array:
    return np.array(
        [zlib.crc32(t.encode(errors="replace")) + 1 if t else ABSENT for t in texts], np.int64
    )


def _shifted(values: Array, ptr: Array, step: int) -> Array:
    """Each token's neighbour's value, or one that no token has at the sentence's edge."""
    shifted = np.roll(values, -step)
    shifted[ptr[:-1] if step < 0 else ptr[1:] - 1] = -1
    return shifted


def _same_tag_counts(tags: Array, ptr: Array) -> tuple[Array, Array]:
    """How many tokens of its sentence have its tag, before it and after it: 0, 1 or more."""
    groups = np.repeat(np.arange(len(ptr) - 1), np.diff(ptr)) * (MOST_TAGS + 1) + tags
    order = np.argsort(groups, kind="stable")
    ranks = np.argsort(order)
    earlier = ranks - np.searchsorted(groups[order], groups)
    later = np.searchsorted(groups[order], groups, "right") - ranks - 1
    return np.minimum(earlier, 2), np.minimum(later, 2)


def _attributes(
    tokens: TokenDescriptions, inflections: Sequence[str]
) -> tuple[dict[str, Array], Array]:
    """Each attribute [token], and the set of each token's inflections."""
    forms = {word: number for number, word in enumerate(dict.fromkeys(tokens.words))}
    form = [forms[word] for word in tokens.words]
    lower = [lower_decomposed(word) for word in forms]
    tags, words, ptr = tokens.tags.astype(np.int64) + 1, _hashes(lower)[form], tokens.ptr
    earlier, later = _same_tag_counts(tokens.tags, ptr)
    attributes = {
        "tag": tags,
        "word": words,
        "class": tokens.classes[:, 0].astype(np.int64) + 1,
        "fine": tokens.classes[:, 1].astype(np.int64) + 1,
        "ending": _hashes(word[-2:] for word in lower)[form],
        "suffix": _hashes(word[-3:] for word in lower)[form],
        "previous": _shifted(tags, ptr, -1),
        "next": _shifted(tags, ptr, 1),
        "previous_word": _shifted(words, ptr, -1),
        "next_word": _shifted(words, ptr, 1),
        "earlier": earlier + 1,
        "later": later + 1,
    }
    bits = {name: 1 << bit for bit, name in enumerate(inflections)}
    endings = [tuple(name for name in endings_of(word) if name in bits) for word in lower]
    kinds = [
        (signature, endings[at]) for signature, at in zip(tokens.signatures, form, strict=True)
    ]
    numbers = {kind: number for number, kind in enumerate(dict.fromkeys(kinds))}
    of_token = np.array([numbers[kind] for kind in kinds])
    grammatical = [
        [name for name in signature if not is_lexical(name) and layer_of(name) != TAG] or ending
        for signature, ending in numbers
    ]
    attributes["form"] = _hashes("|".join(names) for names in grammatical)[of_token]
    lemmas = (next(filter(is_lexical, signature), None) for signature, _ in numbers)
    attributes["lemma"] = _hashes(lemmas)[of_token]
    bags = [
        sorted(bits.keys() & {*signature, *ending}, key=inflections.index)
        for signature, ending in numbers
    ]
    for place in range(_BAG):
        in_place = (bag[place] if place < len(bag) else None for bag in bags)
        attributes[f"bag{place}"] = _hashes(in_place)[of_token]
    sets = np.array([sum(bits[name] for name in bag) for bag in bags], np.int64)
    return attributes, sets[of_token]


def _joined(template: str, names: str, attributes: dict[str, Array], size: int) -> Array:
    """[token]: a hash of these attributes, which is absent if any of them is."""
    hashes, is_present = np.full(size, _hashes([template])[0]), np.ones(size, bool)
    for name in filter(None, names.split(",")):
        hashes = (hashes ^ (hashes >> 29)) * _MIX + attributes[name]
        is_present &= attributes[name] != ABSENT
    return np.where(is_present, hashes * _MIX | 1, ABSENT)


def arc_features(
    tokens: TokenDescriptions, inflections: Sequence[str], pair_codes: Array
) -> ArcFeatures:
    """``inflections`` are the annotation features and endings that matter most, in order."""
    attributes, inflection_sets = _attributes(tokens, inflections)
    attributes = {name: np.append(values, -2) for name, values in attributes.items()}  # The root.
    for place in range(1, _BAG):
        attributes[f"bag{place}"][-1] = ABSENT
    templates = [(template, template) for template in _TEMPLATES.split()]
    for place in range(_BAG if inflections else 0):
        templates += [(one, one.replace("bag", f"bag{place}")) for one in _BAG_TEMPLATES.split()]
    size, sides = len(tokens.words) + 1, [spelt.rstrip("*").split(":") for _, spelt in templates]
    as_head, as_dependent = (
        np.column_stack(
            [
                _joined(name, seen[side], attributes, size)
                for (name, _), seen in zip(templates, sides, strict=True)
            ]
        )
        for side in (0, 1)
    )
    return ArcFeatures(
        tokens.ptr.astype(np.int64),
        offsets(np.diff(tokens.ptr) ** 2),
        as_head,
        as_dependent,
        np.array([name.endswith("*") for name, _ in templates]),
        np.append(tokens.tags, MOST_TAGS + 1).astype(np.int64),
        np.append(inflection_sets, 0),
        np.ascontiguousarray(pair_codes, np.uint8),
    )
