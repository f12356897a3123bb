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
    Speech,
    Timed,
    chosen_tiers,
    holds_labels,
    is_tag_tier,
    speech_of,
    utterances,
    words_in_phrases,
)
from nltk_bgi.corpus.formats.sniffing import most
from nltk_bgi.corpus.formats.xml_events import events
from nltk_bgi.corpus.words import Word, one_token, untagged

_STEP = 1e-7  # Seconds that put a boundary with no time after the one before it.


@dataclass(slots=True, eq=False)
class _Annotation:
    line: int
    name: str
    links: tuple[str, str]  # Its two time slots; or its parent, and the annotation before it.
    is_timed: bool
    text: str = ""
    start: float = 0
    end: float = 0
    parent: "_Annotation | None" = None


@dataclass(eq=False)
class _Tier:
    name: str
    kind: str
    parent_name: str
    annotations: list[_Annotation] = field(default_factory=list)  # In order, once linked.
    parent: "_Tier | None" = None
    divides: bool = False  # Whether it may have several annotations under one of its parent's.

    @property
    def values(self) -> list[str]:
        return [one.text for one in self.annotations[:1000] if one.text]

    @property
    def is_of_tags(self) -> bool:
        return is_tag_tier(self.name) or is_tag_tier(self.kind)

    def lineage(self) -> Iterator["_Tier"]:
        tier: _Tier | None = self
        while tier:
            yield tier
            tier = tier.parent


def _parse(file: File) -> tuple[list[_Tier], dict[str, float | None]]:
    tiers, slots, kinds = list[_Tier](), dict[str, float | None](), dict[str, str]()
    pieces: list[str] = []
    for name, value, line in events(file):
        if not name:
            pieces.append(value)
        elif value is None:
            if name == "ANNOTATION_VALUE" and tiers and tiers[-1].annotations:
                tiers[-1].annotations[-1].text = " ".join(visible("".join(pieces)).split())
        elif name == "TIME_SLOT":
            time = value.get("TIME_VALUE", "").strip()[:18]
            slots[value.get("TIME_SLOT_ID")] = int(time) / 1000 if time.isdecimal() else None
        elif name == "TIER":
            keys = "TIER_ID", "LINGUISTIC_TYPE_REF", "PARENT_REF"
            tiers.append(_Tier(*(value.get(key, "") for key in keys)))
        elif name in ("ALIGNABLE_ANNOTATION", "REF_ANNOTATION") and tiers:
            if is_timed := name[0] == "A":
                links = value.get("TIME_SLOT_REF1", ""), value.get("TIME_SLOT_REF2", "")
            else:
                links = value.get("ANNOTATION_REF", ""), value.get("PREVIOUS_ANNOTATION", "")
            own = _Annotation(line, value.get("ANNOTATION_ID", ""), links, is_timed)
            tiers[-1].annotations.append(own)
        elif name == "LINGUISTIC_TYPE":
            kinds[value.get("LINGUISTIC_TYPE_ID")] = value.get("CONSTRAINTS", "")
        else:
            pieces.clear()
    for tier in tiers:
        tier.divides = kinds.get(tier.kind, "").endswith(("Subdivision", "Included_In"))
    return tiers, slots


def _link_by_time(file: File, tier: _Tier, times: dict[str, float], loose: set[str]) -> None:
    """A boundary with no time follows that at which its annotation begins."""
    following = dict(one.links for one in tier.annotations)
    for slot in [slot for slot in following if slot in times and slot not in loose]:
        while (after := following.get(slot)) in loose:
            loose.remove(after)
            times[after], slot = times[slot] + _STEP, after
    for one in tier.annotations:
        if not all(slot in times for slot in one.links):
            raise file.fault(one.line, "this annotation's time slot is missing; mend it in ELAN")
        one.start, one.end = times[one.links[0]], times[one.links[1]]
    tier.annotations.sort(key=lambda one: one.start)
    if parents := tier.parent.annotations if tier.parent else []:
        starts = [parent.start for parent in parents]
        for one in tier.annotations:
            one.parent = parents[max(bisect_right(starts, one.start) - 1, 0)]


def _link_by_reference(file: File, tier: _Tier) -> None:
    parents = {one.name: one for one in tier.parent.annotations} if tier.parent else {}
    below, after = defaultdict(list), {one.links[1]: one for one in tier.annotations}
    for one in tier.annotations:
        if (parent := parents.get(one.links[0])) is None:
            raise file.fault(one.line, "this annotation's parent is missing; mend it in ELAN")
        one.parent, one.start, one.end = parent, parent.start, parent.end
        below[parent].append(one)
    ordered: dict[_Annotation, None] = {}
    for own in (below.get(parent, []) for parent in parents.values()):
        for first in sorted(own, key=lambda one: bool(one.links[1])):
            link: _Annotation | None = first
            while link and link not in ordered and link.parent is first.parent:
                ordered[link], link = None, after.get(link.name)
    tier.annotations, tier.divides = list(ordered), tier.divides or len(below) < len(ordered)


def _linked(file: File) -> list[_Tier]:
    """The tiers, each with its annotations in order and under their parents."""
    tiers, slots = _parse(file)
    times, time = dict[str, float](), 0.0
    for slot, given in slots.items():
        times[slot] = time = time + _STEP if given is None else given
    loose, children = {slot for slot, given in slots.items() if given is None}, defaultdict(list)
    names = {tier.name for tier in tiers}
    for tier in tiers:
        children[tier.parent_name if tier.parent_name in names - {""} else None].append(tier)
    for tier in (reached := children.pop(None, [])):
        if tier.annotations and not tier.annotations[0].is_timed:
            _link_by_reference(file, tier)
        else:
            _link_by_time(file, tier, times, loose)
        for child in children.pop(tier.name, []):
            child.parent = tier
            reached.append(child)
    if children:
        raise file.fault(1, f"the tier {next(iter(children))} is its own parent; mend it in ELAN")
    return tiers


def _height(tier: _Tier) -> int:
    """How many tiers up the utterances lie: above those that divide them into words."""
    height = 0
    for place, own in enumerate(tier.lineage(), 1):
        if own.divides and own.parent:
            values = own.values
            is_timed = bool(own.annotations) and own.annotations[0].is_timed
            is_frame = place > 1 and is_timed and (not values or holds_labels(values))
            if is_frame or most(" " in value for value in values):
                break
            height = place
    return height


def _tag_tier(tier: _Tier, tiers: list[_Tier]) -> _Tier | None:
    """The nearest tier of parts of speech under the same top tier."""
    lineage = set(tier.lineage())
    related = [own for own in tiers if own.is_of_tags and lineage.intersection(own.lineage())]
    filled = [own for own in related if own.values]
    return min(filled, key=lambda own: len(lineage ^ set(own.lineage())), default=None)


def _speech(tier: _Tier, known_words: set[str]) -> Speech:
    """ELAN has no annotation where a TextGrid has a blank interval, so the blanks are added."""
    timed = [Timed(one.start, one.end, one.line, one.text) for one in tier.annotations]
    n_gaps = sum(before.end < after.start for before, after in pairwise(timed))
    n_blank_ends = sum(edge.text not in PAUSE_WORDS for edge in timed[:1] + timed[-1:])
    blanks = [Timed(0, 0, 0, "")] * (n_gaps + n_blank_ends)
    return speech_of(timed + blanks, known_words)


def _sentences(
    file: File, tier: _Tier, tiers: list[_Tier], tagging: _Tier | None
) -> Iterator[tuple[float, Entry]]:
    """With a tier of tags, the words are those that it tags, or the tags themselves."""
    tags: dict[_Annotation | None, str] = {}
    if tagging and tagging.parent and not tagging.divides and _height(tagging.parent):
        tier, tags = tagging.parent, {one.parent: one.text for one in tagging.annotations}
    else:
        tier = tagging or tier

    def words(text: str) -> list[Word]:
        return [(tag, tag) for tag in text.split()] if tier is tagging else untagged(text.split())

    if not (height := _height(tier)):
        known_words = words_in_phrases(one.text for other in tiers for one in other.annotations)
        others = (_speech(other, known_words) for other in tiers if other is not tier)
        for said in utterances(file, _speech(tier, known_words), others):
            yield said[0].start, Entry(said[0].line, [w for one in said for w in words(one.text)])
        return
    entries: dict[_Annotation, Entry] = {}
    for one in tier.annotations:
        utterance = one
        for _ in range(height):
            utterance = utterance.parent or utterance
        if utterance not in entries:
            entries[utterance] = Entry(one.line, [])
        if one.text and (tag := tags.get(one)):
            entries[utterance].words.append((one_token(one.text), one_token(tag)))
        else:
            entries[utterance].words.extend(words(one.text))
    yield from ((utterance.start, entry) for utterance, entry in entries.items() if entry.words)


def read_elan(file: File) -> Iterator[Entry]:
    tiers = _linked(file)
    filled = [tier for tier in tiers if any(one.text for one in tier.annotations)]
    of_text = [tier for tier in filled if not tier.is_of_tags and not holds_labels(tier.values)]
    if file.tags and len(of_tags := [tier for tier in filled if tier.is_of_tags]) == 1:
        of_text = of_tags
    names = dict.fromkeys(tier.name for tier in tiers)
    chosen = chosen_tiers(file, names, [tier.name for tier in of_text or filled])
    found = [
        sentence
        for tier in filled
        if tier.name in chosen
        for sentence in _sentences(file, tier, tiers, _tag_tier(tier, tiers) if file.tags else None)
    ]
    return (entry for _, entry in sorted(found, key=lambda pair: pair[0]))
