"""The annotation in an ELAN file: which tier has which layer, and what stands under a word."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.fieldwork.elan_tiers import Annotation, Tier, levels_below_utterances
from nltk_bgi.corpus.formats.fieldwork.interlinear import (
    WORD_LAYERS,
    Columns,
    aligned_layers,
    columns_at,
    glossed_words,
    group_of_each,
)
from nltk_bgi.corpus.formats.fieldwork.layers import (
    OTHER,
    chosen_layers,
    in_order,
    layers_by_content,
)
from nltk_bgi.corpus.formats.fieldwork.tiers import holds_references
from nltk_bgi.corpus.formats.sniffing import SAMPLE_ROWS, are_single_words, most
from nltk_bgi.corpus.morphemes import UNGLOSSED
from nltk_bgi.corpus.words import one_token

_OF_TEXT = "text", None, "words", "morphemes"  # What a tier of text may be named, the best first.


def _depth(tier: Tier) -> int:
    return len([*tier.lineage()])


def glossed_text_tiers(tiers: Sequence[Tier]) -> list[Tier]:
    """Each speaker's tier of text, of those that hold no tags or references.

    None if the file does not show which they are.
    """
    families = defaultdict[tuple[Tier, str], list[Tier]](list)
    for tier in tiers:
        families[tier.top, "" if tier.top.speaker_code else tier.speaker_code].append(tier)
    texts, with_layers = [], []
    for family in families.values():
        if candidates := [tier for tier in family if tier.layer in _OF_TEXT]:
            texts.append(min(candidates, key=lambda t: (_depth(t), _OF_TEXT.index(t.layer))))
            if any(tier is not texts[-1] and tier.layer != OTHER for tier in family):
                with_layers.append(texts[-1])
    if len(texts) == 1:
        return texts
    # A speaker whose words are not glossed yet has a tier of the same type.
    types = {tier.linguistic_type for tier in with_layers}
    return [tier for tier in texts if tier.linguistic_type in types]


def _letters(texts: Iterable[str]) -> str:
    return re.sub(r"[\W_]", "", "".join(texts).lower())


def _texts(annotations: Iterable[Annotation]) -> list[str]:
    return [annotation.text for annotation in annotations if annotation.text]


class AnnotatedTier:
    """A tier of text, with the tiers that annotate it."""

    def __init__(self, file: File, text: Tier, tiers: Sequence[Tier]) -> None:
        self._file, self._text, self._under = file, text, cache(self._group)
        lineage, self._levels = [*text.lineage()], levels_below_utterances(text)
        is_of_words = self._levels or are_single_words([*map(str.split, text.sample)])
        while not lineage[self._levels].divides and self._levels + 1 < len(lineage):
            self._levels += 1  # Up to the tier that has an annotation for each utterance.
        self._utterances = lineage[self._levels]
        self._tiers = {"words": text} if is_of_words else {}
        if text.layer in _OF_TEXT:  # Or else the user is studying another line.
            self._find_layers(tiers)

    def _is_related(self, tier: Tier) -> bool:
        if tier is self._text or not tier.sample or not tier.may_share_speaker(self._text):
            return False
        is_layer = tier.layer in (*WORD_LAYERS, "translation")
        return self._utterances in tier.lineage() or (tier.parent is None and is_layer)

    def _divider(self, tier: Tier) -> Tier | None:
        """The nearest tier at or above it that divides utterances."""
        for ancestor in tier.lineage():
            if ancestor is self._utterances:
                break
            if ancestor.divides:
                return ancestor
        return None

    def _by_structure(self, tier: Tier) -> str | None:
        """Words divide an utterance, morphemes divide a word, and glosses hang under either."""
        if tier.divides and tier.parent and tier is not self._utterances:
            if self._divider(tier.parent) is None and tier.parent is not self._tiers.get("words"):
                return None if most(" " in text for text in tier.sample) else "words"
            return "morphemes"
        if self._divider(tier) or tier.parent is self._tiers.get("words", False):
            above = (
                one.parent.text if one.parent else "" for one in tier.annotations[:SAMPLE_ROWS]
            )
            pairs = zip(above, tier.annotations, strict=False)
            is_copy = most(_letters([text])[:2] == _letters([one.text])[:2] for text, one in pairs)
            if not is_copy or any(re.search("[A-Z0-9][A-Z]", text) for text in tier.sample):
                return "gloss"
            return "morphemes" if any(re.search(r"\w[-=]\w", t) for t in tier.sample) else OTHER
        return "id" if holds_references(tier.sample) else None

    def _find_layers(self, tiers: Sequence[Tier]) -> None:
        related = [*filter(self._is_related, tiers)]
        chosen = chosen_layers(self._file, [tier.name for tier in tiers])
        for layer, names in chosen.items():
            named = [tier for tier in tiers if tier.name in names and tier in related]
            named += [tier for tier in tiers if tier.name in names and tier.parent is None]
            if named:
                self._tiers[layer] = named[0]
        free = [tier for tier in related if tier not in self._tiers.values()]

        def precedence(tier: Tier) -> tuple[bool, int]:
            """A word's gloss is that of its morphemes, but its tag is its own."""
            return tier.layer is None, -_depth(tier) if tier.layer == "gloss" else _depth(tier)

        unknown: list[Tier] = []
        for tier in sorted(free, key=precedence):
            held = tier.layer
            if held in (None, "text") or (held == "translation" and self._divider(tier)):
                held = self._by_structure(tier)
            if held is None and tier.layer is None and not self._divider(tier):
                unknown.append(tier)
            elif held is not None and held not in (*chosen, OTHER):
                self._tiers.setdefault(held, tier)
        self._add_by_content(unknown, chosen)

    def _add_by_content(self, unknown: Sequence[Tier], chosen: Iterable[str]) -> None:
        by_name = {tier.name: tier for tier in (*unknown, *self._tiers.values())}
        records = [
            (
                self._line(self._text, [utterance]),
                {name: self._line(tier, [utterance]) for name, tier in by_name.items()},
            )
            for utterance in self._utterances.annotations[:SAMPLE_ROWS]
        ]
        known = {layer: tier.name for layer, tier in self._tiers.items()}
        found = layers_by_content(records, [tier.name for tier in unknown], known)
        self._tiers |= {layer: by_name[found[layer]] for layer in found.keys() - {*chosen}}

    def _group(self, tier: Tier, above: Tier) -> dict[Annotation, list[Annotation]]:
        """The tier's annotations under each of those ``above``, or else during each."""
        groups = defaultdict[Annotation, list[Annotation]](list)
        if above in (lineage := [*tier.lineage()]):
            for annotation in tier.annotations:
                groups[annotation.ancestor(lineage.index(above))].append(annotation)
            return groups
        ends = [annotation.end for annotation in above.annotations]
        for annotation in tier.annotations:
            middle = (annotation.start + annotation.end) / 2
            at = bisect_left(ends, middle)
            if at < len(ends) and above.annotations[at].start <= middle:
                groups[above.annotations[at]].append(annotation)
        return groups

    def _cells(self, tier: Tier, above: Tier, annotation: Annotation) -> list[str]:
        """Its texts under one annotation. Where it annotates morphemes, a blank keeps its place."""
        morphemes = self._tiers.get("morphemes")
        if morphemes in (None, tier, above) or morphemes not in tier.lineage():
            return _texts(self._under(tier, above)[annotation])
        return [
            ".".join(_texts(self._under(tier, morphemes)[morpheme])) or UNGLOSSED
            for morpheme in self._under(morphemes, above)[annotation]
            if morpheme.text
        ]

    def _line(self, tier: Tier, utterances: Iterable[Annotation]) -> str:
        cells = (cell for one in utterances for cell in self._cells(tier, self._utterances, one))
        return " ".join(cell.replace(" ", ".") if self._divider(tier) else cell for cell in cells)

    def entry(self, line: int, annotations: Sequence[Annotation]) -> Entry:
        """The sentence of these annotations of the text."""
        words = [word for annotation in annotations for word in annotation.text.split()]
        utterances = dict.fromkeys(one.ancestor(self._levels) for one in annotations)
        by_word: dict[str, Columns] = {}
        lines, word_tier, units = {}, self._tiers.get("words"), [*annotations]
        if word_tier and word_tier is not self._text:
            groups = self._under(word_tier, self._utterances)
            units = [unit for one in utterances for unit in groups[one] if unit.text]
        for layer, tier in self._tiers.items():
            if layer in WORD_LAYERS and word_tier and word_tier in tier.lineage():
                by_word[layer] = [self._cells(tier, word_tier, unit) for unit in units]
            else:
                lines[layer] = self._line(tier, utterances)

        numbers = group_of_each(words, [[unit.text] for unit in units])
        is_cut_otherwise = word_tier and not numbers and _letters(words) == _letters(_texts(units))
        if is_cut_otherwise and not self._file.only_to_show:
            words, numbers = [*map(one_token, _texts(units))], [*range(len(units))]
        layers, unaligned = aligned_layers(" ".join(words), lines)
        for layer, groups_of_cells in by_word.items():
            if numbers:
                layers[layer] = columns_at(numbers, groups_of_cells)
            elif any(groups_of_cells):
                unaligned.append(layer)
        names = {layer: tier.name for layer, tier in self._tiers.items() if tier is not self._text}
        return Entry(
            line,
            glossed_words(words, layers),
            id=lines.get("id") or None,
            translation=lines.get("translation") or None,
            tiers=in_order(names | {"text": self._text.name}),
            unaligned=tuple(unaligned),
        )
