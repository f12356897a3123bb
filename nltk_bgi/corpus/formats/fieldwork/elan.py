"""The sentences of an ELAN file."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.fieldwork.elan_layers import AnnotatedTier, glossed_text_tiers
from nltk_bgi.corpus.formats.fieldwork.elan_tiers import (
    Annotation,
    Tier,
    levels_below_utterances,
    linked_tiers,
)
from nltk_bgi.corpus.formats.fieldwork.tiers import (
    PAUSE_WORDS,
    Interval,
    Speech,
    chosen_tiers,
    holds_references,
    speech_of,
    utterances,
    words_in_phrases,
)
from nltk_bgi.corpus.words import Word, one_token, untagged


class _Utterance(NamedTuple):
    start: float
    line: int
    annotations: list[Annotation]  # Of one tier. None is empty.


def _tag_tier(tier: Tier, tiers: list[Tier]) -> Tier | None:
    """The nearest tier of parts of speech under the same top tier, and of the same speaker."""
    lineage = set(tier.lineage())

    def distance(other: Tier) -> int:
        return len(lineage.symmetric_difference(other.lineage()))

    def tops(of_tier: Tier) -> set[Annotation]:
        levels = len([*of_tier.lineage()])
        return {one.ancestor(levels) for one in of_tier.annotations if one.text}

    candidates = [
        other
        for other in tiers
        if other.is_of_tags
        and other.top is tier.top
        and all(map(tier.may_share_speaker, set(other.lineage()) - lineage))
        and not tops(other).isdisjoint(tops(tier))
    ]
    return min(candidates, key=distance, default=None)


def _interval(annotation: Annotation) -> Interval:
    return Interval(annotation.start, annotation.end, annotation.line, annotation.text)


def _speech(tier: Tier, known_words: set[str]) -> Speech:
    """ELAN has no annotation where a TextGrid has a blank interval, so the blanks are added."""
    intervals = [*map(_interval, tier.annotations)]
    n_gaps = sum(before.end < after.start for before, after in pairwise(intervals))
    n_blank_ends = sum(edge.text not in PAUSE_WORDS for edge in intervals[:1] + intervals[-1:])
    blanks = [Interval(0, 0, 0, "")] * (n_gaps + n_blank_ends)
    return speech_of(intervals + blanks, known_words)


def _utterances(file: File, tier: Tier, tiers: list[Tier]) -> Iterator[_Utterance]:
    levels = levels_below_utterances(tier)
    if levels == 0:
        texts = (annotation.text for other in tiers for annotation in other.annotations)
        known_words = words_in_phrases(texts)
        others = (_speech(other, known_words) for other in tiers if other is not tier)
        annotation_of = {_interval(annotation): annotation for annotation in tier.annotations}
        for intervals in utterances(file, _speech(tier, known_words), others):
            annotations = [annotation_of[interval] for interval in intervals]
            yield _Utterance(intervals[0].start, intervals[0].line, annotations)
        return
    by_ancestor: dict[Annotation, _Utterance] = {}
    for annotation in tier.annotations:
        ancestor = annotation.ancestor(levels)
        by_ancestor.setdefault(ancestor, _Utterance(ancestor.start, annotation.line, []))
        if annotation.text:
            by_ancestor[ancestor].annotations.append(annotation)
    yield from (utterance for utterance in by_ancestor.values() if utterance.annotations)


def _sentences(
    file: File, tier: Tier, tiers: list[Tier], tag_tier: Tier | None
) -> Iterator[tuple[float, Entry]]:
    """A tier's sentences, each with its time.

    With a tier of tags, the words are those that it tags one by one, or else the tags themselves.
    """
    tags: dict[Annotation | None, str] = {}
    if tag_tier:
        tier = tag_tier
        if tag_tier.parent and not tag_tier.divides and levels_below_utterances(tag_tier.parent):
            tier = tag_tier.parent
            tags = {annotation.parent: annotation.text for annotation in tag_tier.annotations}

    def words_of(annotation: Annotation) -> list[Word]:
        if tag := tags.get(annotation):
            return [(one_token(annotation.text), one_token(tag))]
        tokens = annotation.text.split()
        return [(tag, tag) for tag in tokens] if tier is tag_tier else untagged(tokens)

    for start, line, annotations in _utterances(file, tier, tiers):
        yield start, Entry(line, [word for one in annotations for word in words_of(one)])


def _annotated_sentences(
    file: File, tier: Tier, tiers: list[Tier]
) -> Iterator[tuple[float, Entry]]:
    annotated = AnnotatedTier(file, tier, tiers)
    for start, line, annotations in _utterances(file, tier, tiers):
        yield start, annotated.entry(line, annotations)


def _without_references(tiers: list[Tier]) -> list[Tier]:
    """Words with tone digits may look like references, so the tiers' names count too."""
    others = [
        tier
        for tier in tiers
        if tier.layer in ("words", "morphemes") or not holds_references(tier.sample)
    ]
    if all(tier.layer in ("gloss", "translation") for tier in others):
        return [tier for tier in tiers if tier in others or (others and tier.layer != "id")]
    return others


def read_elan(file: File) -> Iterator[Entry]:
    """The sentences of the chosen tiers, in order of time."""
    tiers, is_annotated = linked_tiers(file), file.annotations and not file.tags
    filled = [tier for tier in tiers if any(annotation.text for annotation in tier.annotations)]
    tag_tiers = [tier for tier in filled if tier.is_of_tags]
    text_tiers = _without_references([tier for tier in filled if not tier.is_of_tags])
    if len(text_tiers) > 1 and not is_annotated:
        text_tiers = [tier for tier in text_tiers if tier.layer != "gloss" or not tier.parent]
    candidates = tag_tiers if file.tags and len(tag_tiers) == 1 else text_tiers or filled
    of_speakers = glossed_text_tiers(text_tiers) if is_annotated else []
    names = dict.fromkeys(tier.name for tier in tiers)
    chosen = chosen_tiers(
        file, names, [tier.name for tier in of_speakers or candidates], are_alike=bool(of_speakers)
    )
    timed_entries: list[tuple[float, Entry]] = []
    for tier in filled:
        if tier.name in chosen and is_annotated:
            timed_entries += _annotated_sentences(file, tier, tiers)
        elif tier.name in chosen:
            tag_tier = _tag_tier(tier, tiers) if file.tags else None
            timed_entries += _sentences(file, tier, tiers, tag_tier)
    return (entry for _, entry in sorted(timed_entries, key=lambda pair: pair[0]))
