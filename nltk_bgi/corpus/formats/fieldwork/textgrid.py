"""Praat's TextGrids: long, short and chronological.

By Praat's manual, all are one series of texts, numbers and flags, and the rest is comment.
``praatio`` and ``pympi`` open only paths, and so neither standard input nor a packed file.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from nltk_bgi._errors import InputError, warn
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.fieldwork.tiers import (
    Interval,
    Speech,
    chosen_tiers,
    holds_references,
    is_tag_tier,
    speech_of,
    utterances,
    words_in_phrases,
)
from nltk_bgi.corpus.words import untagged

_HEADER = re.compile(
    r'\s*(?:(?:File type\s*=\s*)?"ooTextFile[^"\n]*"\s*(?:Object class\s*=\s*)?"TextGrid"'
    r'|"Praat (?P<chronological>chronological) TextGrid text file")'
)
_VALUE = re.compile(
    r'"(?P<text>(?:[^"]++|"")*+)(?P<closing_quote>"?)'
    r"|(?<![^\s=])(?P<number>[-+]?\.?[0-9][0-9.]*(?:[eE][-+]?[0-9]+)?)"
    r"|!.*|\[[^\]\n]*\]"  # A comment, or an index, whose digits are no value.
)
_N_TIMES = {"IntervalTier": 2, "TextTier": 1}  # Before each text: a start and an end, or a point.


class _Text(NamedTuple):
    """A quoted text, with the numbers between it and the text before."""

    line: int
    numbers: list[float]
    text: str | None  # None at the end of the file.


@dataclass(eq=False)
class _Tier:
    name: str
    n_times: int
    # Its start, its end and its number of items, of which the chronological form lacks the last.
    declared: list[float] | None = None
    items: list[Interval] = field(default_factory=list)


def looks_like_textgrid(text: str) -> bool:
    return bool(_HEADER.match(text))


def _texts(file: File, start: int) -> Iterator[_Text]:
    line, counted_to = 1, 0
    numbers: list[float] = []
    for value in _VALUE.finditer(file.text, start):
        if value["number"] and value["number"].count(".") < 2:
            numbers.append(float(value["number"]))
        elif value["text"] is not None:
            line += file.text.count("\n", counted_to, value.start())
            counted_to = value.start()
            if not value["closing_quote"]:
                raise file.fault(line, "a quote is never closed; save the TextGrid again in Praat")
            yield _Text(line, numbers, " ".join(value["text"].replace('""', '"').split()))
            numbers = []
    yield _Text(file.text.rstrip().count("\n") + 1, numbers, None)


def _cut_short(file: File, line: int, evidence: str) -> InputError:
    return file.fault(
        line, f"this TextGrid is cut short: {evidence}; copy it again, or save it again in Praat"
    )


def _check_size(file: File, line: int, tier: _Tier) -> None:
    if tier.declared is None or len(tier.declared) < 3:
        raise _cut_short(file, line, f"the tier {tier.name} has no size")
    if len(tier.items) < (size := tier.declared[2]):
        unit = "intervals" if tier.n_times == 2 else "points"
        evidence = f"the tier {tier.name} has {len(tier.items)} of its {size:.0f} {unit}"
        raise _cut_short(file, line, evidence)


def _warn_if_it_stops_early(file: File, line: int, tiers: list[_Tier]) -> None:
    """The chronological form declares no sizes, but Praat's intervals fill their tier's time."""
    for tier in tiers:
        if tier.n_times == 2 and tier.declared and len(tier.declared) == 2:
            start, end = tier.declared
            reached = tier.items[-1].end if tier.items else start
            has_gaps = any(before.end < after.start for before, after in pairwise(tier.items))
            if reached < end and not has_gaps:
                warn(
                    f"{file.name}:{line}: the tier {tier.name} stops at {reached:g} s of its "
                    f"{end:g} s, so the file may be cut short; if so, copy it again"
                )
                return


def _check_is_whole(
    file: File, line: int, file_numbers: list[float], tiers: list[_Tier], is_chronological: bool
) -> None:
    """``file_numbers`` are the recording's start and end, and the number of tiers."""
    if not is_chronological:
        for tier in tiers:
            _check_size(file, line, tier)
    if len(file_numbers) >= 3 and len(tiers) < file_numbers[2]:
        raise _cut_short(file, line, f"it has {len(tiers)} of its {file_numbers[2]:.0f} tiers")
    if not tiers and len(file_numbers) < 3 and "<absent>" not in file.text:
        raise _cut_short(file, line, "it ends before its first tier")
    if is_chronological:
        _warn_if_it_stops_early(file, line, tiers)


def _tiers(file: File) -> list[_Tier]:
    if not (header := _HEADER.match(file.text)):
        raise file.fault(1, "this is no TextGrid; in Praat, save one as a text file")
    is_chronological = bool(header["chronological"])
    n_declared = 2 if is_chronological else 3  # The numbers that follow a tier's name.
    tiers: list[_Tier] = []
    file_numbers: list[float] = []
    texts = _texts(file, header.end())
    for line, numbers, text in texts:
        if not tiers:
            file_numbers = numbers
        elif tiers[-1].declared is None:
            tiers[-1].declared, numbers = numbers[:n_declared], numbers[n_declared:]
        if text is None:
            if tiers and numbers and is_chronological:
                raise _cut_short(file, line, "its last times have no text")
            break
        if text in _N_TIMES and not (tiers and numbers):
            name = next(texts)
            if name.text is None:
                raise _cut_short(file, name.line, "its last tier has no name")
            tiers.append(_Tier(name.text, _N_TIMES[text]))
            continue
        tier_number: float = len(tiers)
        if is_chronological:  # There, the tier's number comes before the times.
            tier_number = numbers[0] if numbers else 0
        tier = tiers[int(tier_number) - 1] if 1 <= tier_number <= len(tiers) else None
        if tier is None or len(numbers) < tier.n_times:
            raise file.fault(line, "this text has no tier or no time; save it again in Praat")
        tier.items.append(Interval(numbers[-tier.n_times], numbers[-1], line, text))

    _check_is_whole(file, line, file_numbers, tiers, is_chronological)
    return tiers


def _tiers_to_read(file: File, tiers: list[_Tier], filled: dict[_Tier, Speech]) -> list[str]:
    """The names of the tiers of text that were asked for, or of the one tier of their tags."""
    tag_tiers = [tier.name for tier in filled if is_tag_tier(tier.name)]
    reads_tags = file.tags and len(tag_tiers) == 1
    if reads_tags and not file.tiers:
        return tag_tiers
    text_tiers = [
        tier.name
        for tier, speech in filled.items()
        if tier.n_times == 2
        and tier.name not in tag_tiers
        and not holds_references([interval.text for interval in speech.intervals])
    ]
    candidates = list(dict.fromkeys(text_tiers or [tier.name for tier in filled]))
    chosen = chosen_tiers(file, dict.fromkeys(tier.name for tier in tiers), candidates)
    return tag_tiers if reads_tags else chosen


def read_textgrid(file: File) -> Iterator[Entry]:
    """The utterances of the chosen tiers, in order of time."""
    tiers = _tiers(file)
    known_words = words_in_phrases(item.text for tier in tiers for item in tier.items)
    speeches = {tier: speech_of(tier.items, known_words) for tier in tiers}
    filled = {tier: speech for tier, speech in speeches.items() if speech.intervals}
    chosen = _tiers_to_read(file, tiers, filled)
    timed_entries = []
    for tier, speech in filled.items():
        if tier.name not in chosen:
            continue
        are_tags = file.tags and is_tag_tier(tier.name)
        others = (filled[other] for other in filled if other is not tier)
        for utterance in utterances(file, speech, others):
            tokens = [token for interval in utterance for token in interval.text.split()]
            entry = Entry(
                utterance[0].line, [(tag, tag) for tag in tokens] if are_tags else untagged(tokens)
            )
            timed_entries.append((utterance[0].start, entry))
    return (entry for _, entry in sorted(timed_entries, key=lambda pair: pair[0]))
