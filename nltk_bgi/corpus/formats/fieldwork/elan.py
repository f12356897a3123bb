"""ELAN's annotation format, EAF 2 and 3.

``pympi`` opens only paths, names no lines, and leaves dependent annotations unordered.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from nltk_bgi._text import visible
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.fieldwork.tiers import (
    PAUSE_WORDS,
    Interval,
    Speech,
    chosen_tiers,
    holds_references,
    is_tag_tier,
    speech_of,
    utterances,
    words_in_phrases,
)
from nltk_bgi.corpus.formats.sniffing import most
from nltk_bgi.corpus.formats.xml_events import events
from nltk_bgi.corpus.words import Word, one_token, untagged

# Puts a boundary with no time after the one before it. Thousands of these steps still make less
# than a millisecond, which is ELAN's unit.
_STEP_SECONDS = 1e-7
_MAX_TIME_DIGITS = 18  # More are no real time, and hundreds would overflow a float.
_SAMPLE_ANNOTATIONS = 1000  # More than other samples, as many of a tier's annotations may be empty.


@dataclass(slots=True, eq=False)
class _Annotation:
    """Either timed, between two time slots, or with a reference to its parent."""

    line: int
    id: str
    is_timed: bool
    start_slot: str
    end_slot: str
    parent_id: str
    previous_id: str  # Of the annotation before it under the same parent.
    text: str = ""
    # These are known once its tier is linked.
    start: float = 0
    end: float = 0
    parent: "_Annotation | None" = None


@dataclass(eq=False)
class _Tier:
    name: str
    linguistic_type: str
    parent_name: str
    annotations: list[_Annotation] = field(default_factory=list)  # In order, once linked.
    parent: "_Tier | None" = None
    divides: bool = False  # Whether it may have several annotations under one of its parent's.

    @property
    def sample(self) -> list[str]:
        texts = (annotation.text for annotation in self.annotations[:_SAMPLE_ANNOTATIONS])
        return [text for text in texts if text]

    @property
    def is_of_tags(self) -> bool:
        return is_tag_tier(self.name) or is_tag_tier(self.linguistic_type)

    def lineage(self) -> Iterator["_Tier"]:
        """This tier, its parent, and so on up."""
        tier: _Tier | None = self
        while tier:
            yield tier
            tier = tier.parent


def _annotation(element: str, attributes: dict[str, str], line: int) -> _Annotation:
    return _Annotation(
        line,
        id=attributes.get("ANNOTATION_ID", ""),
        is_timed=element == "ALIGNABLE_ANNOTATION",
        start_slot=attributes.get("TIME_SLOT_REF1", ""),
        end_slot=attributes.get("TIME_SLOT_REF2", ""),
        parent_id=attributes.get("ANNOTATION_REF", ""),
        previous_id=attributes.get("PREVIOUS_ANNOTATION", ""),
    )


def _seconds(milliseconds: str) -> float | None:
    digits = milliseconds.strip()[:_MAX_TIME_DIGITS]
    return int(digits) / 1000 if digits.isdecimal() else None


def _parse(file: File) -> tuple[list[_Tier], dict[str, float | None]]:
    """The tiers as they are written, and the time of each slot that has one."""
    tiers: list[_Tier] = []
    slots: dict[str, float | None] = {}
    constraints: dict[str, str] = {}  # By linguistic type.
    texts: list[str] = []
    for name, value, line in events(file):
        if not name:
            texts.append(value)
        elif value is None:
            if name == "ANNOTATION_VALUE" and tiers and tiers[-1].annotations:
                tiers[-1].annotations[-1].text = " ".join(visible("".join(texts)).split())
        elif name == "TIME_SLOT":
            slots[value.get("TIME_SLOT_ID")] = _seconds(value.get("TIME_VALUE", ""))
        elif name == "TIER":
            tier = _Tier(
                name=value.get("TIER_ID", ""),
                linguistic_type=value.get("LINGUISTIC_TYPE_REF", ""),
                parent_name=value.get("PARENT_REF", ""),
            )
            tiers.append(tier)
        elif name in ("ALIGNABLE_ANNOTATION", "REF_ANNOTATION") and tiers:
            tiers[-1].annotations.append(_annotation(name, value, line))
        elif name == "LINGUISTIC_TYPE":
            constraints[value.get("LINGUISTIC_TYPE_ID")] = value.get("CONSTRAINTS", "")
        else:
            texts.clear()
    for tier in tiers:
        constraint = constraints.get(tier.linguistic_type, "")
        tier.divides = constraint.endswith(("Subdivision", "Included_In"))
    return tiers, slots


def _link_by_time(file: File, tier: _Tier, times: dict[str, float], untimed: set[str]) -> None:
    """A boundary with no time follows that at which its annotation begins."""
    next_slot = {annotation.start_slot: annotation.end_slot for annotation in tier.annotations}
    timed_starts = [slot for slot in next_slot if slot in times and slot not in untimed]
    for slot in timed_starts:
        while (following := next_slot.get(slot)) in untimed:
            untimed.remove(following)
            times[following] = times[slot] + _STEP_SECONDS
            slot = following
    for annotation in tier.annotations:
        if annotation.start_slot not in times or annotation.end_slot not in times:
            problem = "this annotation's time slot is missing; mend it in ELAN"
            raise file.fault(annotation.line, problem)
        annotation.start, annotation.end = times[annotation.start_slot], times[annotation.end_slot]
    tier.annotations.sort(key=lambda annotation: annotation.start)
    if tier.parent and (parents := tier.parent.annotations):
        starts = [parent.start for parent in parents]
        for annotation in tier.annotations:
            last_begun = bisect_right(starts, annotation.start) - 1
            annotation.parent = parents[max(last_begun, 0)]


def _link_by_reference(file: File, tier: _Tier) -> None:
    """Order the annotations as their parents are, and under one parent by their chain."""
    parents = {parent.id: parent for parent in tier.parent.annotations} if tier.parent else {}
    children = defaultdict(list)
    for annotation in tier.annotations:
        if (parent := parents.get(annotation.parent_id)) is None:
            problem = "this annotation's parent is missing; mend it in ELAN"
            raise file.fault(annotation.line, problem)
        annotation.parent = parent
        annotation.start, annotation.end = parent.start, parent.end
        children[parent].append(annotation)
    successors = {annotation.previous_id: annotation for annotation in tier.annotations}
    ordered: dict[_Annotation, None] = {}  # An ordered set.
    for parent in parents.values():
        # Chains begin where there is no annotation before; the rest mend a broken chain.
        for first in sorted(children.get(parent, []), key=lambda child: bool(child.previous_id)):
            link: _Annotation | None = first
            while link and link not in ordered and link.parent is parent:
                ordered[link] = None
                link = successors.get(link.id)
    tier.annotations = list(ordered)
    tier.divides = tier.divides or len(children) < len(ordered)


def _linked_tiers(file: File) -> list[_Tier]:
    """The tiers, each with its annotations in order and under their parents."""
    tiers, slots = _parse(file)
    untimed = {slot for slot, seconds in slots.items() if seconds is None}
    times: dict[str, float] = {}
    time = 0.0
    for slot, seconds in slots.items():
        time = time + _STEP_SECONDS if seconds is None else seconds
        times[slot] = time

    names = {tier.name for tier in tiers}
    top_down = []
    children = defaultdict(list)
    for tier in tiers:
        if tier.parent_name and tier.parent_name in names:
            children[tier.parent_name].append(tier)
        else:
            top_down.append(tier)
    for tier in top_down:  # The list grows as it is read, so a parent is linked first.
        if tier.annotations and not tier.annotations[0].is_timed:
            _link_by_reference(file, tier)
        else:
            _link_by_time(file, tier, times, untimed)
        for child in children.pop(tier.name, []):
            child.parent = tier
            top_down.append(child)
    if children:
        raise file.fault(1, f"the tier {next(iter(children))} is its own parent; mend it in ELAN")
    return tiers


def _levels_below_utterances(tier: _Tier) -> int:
    """How many tiers up the utterances lie: above those that divide them into words."""
    levels = 0
    for level, ancestor in enumerate(tier.lineage(), 1):
        if ancestor.divides and ancestor.parent:
            texts = ancestor.sample
            is_timed = bool(ancestor.annotations) and ancestor.annotations[0].is_timed
            # Utterances that divide a paragraph have spaces, or else only times and numbers.
            has_no_words = not texts or holds_references(texts)
            if (level > 1 and is_timed and has_no_words) or most(" " in text for text in texts):
                break
            levels = level
    return levels


def _tag_tier(tier: _Tier, tiers: list[_Tier]) -> _Tier | None:
    """The nearest tier of parts of speech under the same top tier."""
    lineage = set(tier.lineage())

    def distance(other: _Tier) -> int:
        return len(lineage.symmetric_difference(other.lineage()))

    candidates = [
        other
        for other in tiers
        if other.is_of_tags and other.sample and not lineage.isdisjoint(other.lineage())
    ]
    return min(candidates, key=distance, default=None)


def _speech(tier: _Tier, known_words: set[str]) -> Speech:
    """ELAN has no annotation where a TextGrid has a blank interval, so the blanks are added."""
    intervals = [
        Interval(annotation.start, annotation.end, annotation.line, annotation.text)
        for annotation in tier.annotations
    ]
    n_gaps = sum(before.end < after.start for before, after in pairwise(intervals))
    n_blank_ends = sum(edge.text not in PAUSE_WORDS for edge in intervals[:1] + intervals[-1:])
    blanks = [Interval(0, 0, 0, "")] * (n_gaps + n_blank_ends)
    return speech_of(intervals + blanks, known_words)


def _sentences(
    file: File, tier: _Tier, tiers: list[_Tier], tag_tier: _Tier | None
) -> Iterator[tuple[float, Entry]]:
    """A tier's sentences, each with its time.

    With a tier of tags, the words are those that it tags one by one, or else the tags themselves.
    """
    tags: dict[_Annotation | None, str] = {}
    if tag_tier:
        tier = tag_tier
        if tag_tier.parent and not tag_tier.divides and _levels_below_utterances(tag_tier.parent):
            tier = tag_tier.parent
            tags = {annotation.parent: annotation.text for annotation in tag_tier.annotations}

    def words_of(text: str) -> list[Word]:
        return [(tag, tag) for tag in text.split()] if tier is tag_tier else untagged(text.split())

    levels = _levels_below_utterances(tier)
    if levels == 0:
        texts = (annotation.text for other in tiers for annotation in other.annotations)
        known_words = words_in_phrases(texts)
        others = (_speech(other, known_words) for other in tiers if other is not tier)
        for intervals in utterances(file, _speech(tier, known_words), others):
            words = [word for interval in intervals for word in words_of(interval.text)]
            yield intervals[0].start, Entry(intervals[0].line, words)
        return
    entries: dict[_Annotation, Entry] = {}
    for annotation in tier.annotations:
        utterance = annotation
        for _ in range(levels):
            utterance = utterance.parent or utterance
        if utterance not in entries:
            entries[utterance] = Entry(annotation.line, [])
        if annotation.text and (tag := tags.get(annotation)):
            entries[utterance].words.append((one_token(annotation.text), one_token(tag)))
        else:
            entries[utterance].words.extend(words_of(annotation.text))
    yield from ((utterance.start, entry) for utterance, entry in entries.items() if entry.words)


def read_elan(file: File) -> Iterator[Entry]:
    """The sentences of the chosen tiers, in order of time."""
    tiers = _linked_tiers(file)
    filled = [tier for tier in tiers if any(annotation.text for annotation in tier.annotations)]
    tag_tiers = [tier for tier in filled if tier.is_of_tags]
    text_tiers = [
        tier for tier in filled if not tier.is_of_tags and not holds_references(tier.sample)
    ]
    candidates = tag_tiers if file.tags and len(tag_tiers) == 1 else text_tiers or filled
    names = dict.fromkeys(tier.name for tier in tiers)
    chosen = chosen_tiers(file, names, [tier.name for tier in candidates])
    timed_entries: list[tuple[float, Entry]] = []
    for tier in filled:
        if tier.name in chosen:
            tag_tier = _tag_tier(tier, tiers) if file.tags else None
            timed_entries += _sentences(file, tier, tiers, tag_tier)
    return (entry for _, entry in sorted(timed_entries, key=lambda pair: pair[0]))
