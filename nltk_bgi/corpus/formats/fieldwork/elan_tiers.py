"""The tiers of an ELAN file, EAF 2 or 3, with each annotation linked to its parent.

``pympi`` opens only paths, names no lines, and leaves dependent annotations unordered.
"""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from nltk_bgi._text import visible
from nltk_bgi.corpus.formats.entry import File
from nltk_bgi.corpus.formats.fieldwork.layers import layer_named
from nltk_bgi.corpus.formats.fieldwork.tiers import (
    holds_references,
    is_tag_tier,
)
from nltk_bgi.corpus.formats.sniffing import most
from nltk_bgi.corpus.formats.xml_events import events

# Puts a boundary with no time after the one before it. Thousands of these steps still make less
# than a millisecond, which is ELAN's unit.
_STEP_SECONDS = 1e-7
_MAX_TIME_DIGITS = 18  # More are no real time, and hundreds would overflow a float.
_SAMPLE_ANNOTATIONS = 1000  # More than other samples, as many of a tier's annotations may be empty.
# A speaker's code in a tier's name, as in words@Ana, A_phrase-txt-en and PS-words.
_SPEAKER = re.compile(r"@(.+)$|^([A-Z][A-Z0-9]{0,3})[-_ ](?=[A-Za-z]{2})")
_SPEAKER_PS = re.compile(r"(?i)(?<![a-z])ps(?![a-z])")
_INITIALS = re.compile(r"(?i)p|ps|msa")  # Names of tags that may as well be a speaker's.
# On a tier that others hang from, these are a speaker's, even if NT is also a name for notes.
_CAPITAL_INITIALS = re.compile(r"(?!(?:ID|REF|TX|TXT)$)[A-Z]{2,3}")


@dataclass(slots=True, eq=False)
class Annotation:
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
    parent: "Annotation | None" = None

    def ancestor(self, levels: int) -> "Annotation":
        annotation = self
        for _ in range(levels):
            annotation = annotation.parent or annotation
        return annotation


@dataclass(eq=False)
class Tier:
    name: str
    linguistic_type: str
    parent_name: str
    participant: str
    annotations: list[Annotation] = field(default_factory=list)  # In order, once linked.
    parent: "Tier | None" = None
    divides: bool = False  # Whether it may have several annotations under one of its parent's.
    has_children: bool = False

    @property
    def sample(self) -> list[str]:
        texts = (annotation.text for annotation in self.annotations[:_SAMPLE_ANNOTATIONS])
        return [text for text in texts if text]

    @property
    def speaker_code(self) -> str:
        code = _SPEAKER.search(self.name)
        return (code[1] or code[2]) if code else ""

    @property
    def layer(self) -> str | None:
        """What a tier of this name or type usually holds."""
        name = _SPEAKER.sub("", self.name)
        if self.parent is None and self.has_children and _CAPITAL_INITIALS.fullmatch(self.name):
            return None
        if self.parent is None and (_INITIALS.fullmatch(name) or len(name) == 1):
            return None
        if self.parent is None or self.participant.upper() == "PS":
            # Tags hang from words, so here PS is a speaker. With nothing else, it may be a tag
            # tier.
            name = _SPEAKER_PS.sub("", name) or ("" if self.parent is None else name)
        if self.name.upper().startswith("POS") or self.name.startswith("TAG"):  # No speaker's.
            name = self.name
        return layer_named(name) or (
            layer_named(self.linguistic_type) if len(self.linguistic_type) > 1 else None
        )

    @property
    def is_of_tags(self) -> bool:
        return self.layer == "tag" or (
            self.parent is not None and is_tag_tier(self.linguistic_type)
        )

    @property
    def top(self) -> "Tier":
        return [*self.lineage()][-1]

    def may_share_speaker(self, other: "Tier") -> bool:
        """Unless their participants or the codes in their names differ."""
        pairs = (self.participant, other.participant), (self.speaker_code, other.speaker_code)
        return not any(mine and theirs and mine != theirs for mine, theirs in pairs)

    def lineage(self) -> Iterator["Tier"]:
        """This tier, its parent, and so on up."""
        tier: Tier | None = self
        while tier:
            yield tier
            tier = tier.parent


def _annotation(element: str, attributes: dict[str, str], line: int) -> Annotation:
    return Annotation(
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


def _parse(file: File) -> tuple[list[Tier], dict[str, float | None]]:
    """The tiers as they are written, and the time of each slot that has one."""
    tiers: list[Tier] = []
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
            tier = Tier(
                name=value.get("TIER_ID", ""),
                linguistic_type=value.get("LINGUISTIC_TYPE_REF", ""),
                parent_name=value.get("PARENT_REF", ""),
                participant=value.get("PARTICIPANT", "").strip(),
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


def _link_by_time(file: File, tier: Tier, times: dict[str, float], untimed: set[str]) -> None:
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


def _link_by_reference(file: File, tier: Tier) -> None:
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
    ordered: dict[Annotation, None] = {}  # An ordered set.
    for parent in parents.values():
        # Chains begin where there is no annotation before; the rest mend a broken chain.
        for first in sorted(children.get(parent, []), key=lambda child: bool(child.previous_id)):
            link: Annotation | None = first
            while link and link not in ordered and link.parent is parent:
                ordered[link] = None
                link = successors.get(link.id)
    tier.annotations = list(ordered)
    tier.divides = tier.divides or len(children) < len(ordered)


def linked_tiers(file: File) -> list[Tier]:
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
            child.parent, tier.has_children = tier, True
            top_down.append(child)
    if children:
        raise file.fault(1, f"the tier {next(iter(children))} is its own parent; mend it in ELAN")
    return tiers


def levels_below_utterances(tier: Tier) -> int:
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
