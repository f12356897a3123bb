"""Toolbox and Shoebox texts, in SIL's standard format of backslash markers."""

import re
from collections import defaultdict
from collections.abc import Iterator

from nltk.toolbox import StandardFormat

from nltk_bgi._errors import shorten
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.fieldwork.tiers import chosen_tiers, holds_labels, is_tag_tier
from nltk_bgi.corpus.formats.sniffing import SAMPLE, most, sample_lines
from nltk_bgi.corpus.words import untagged

MARKER = re.compile(r"\\[\w@.-]+(?:\s|$)")

_TEXT = re.compile(r"(?i)(?:tx|t|txt|text|trs|utterance)(?:@.*)?")
_TRANSLATION = re.compile(r"(?i)(?:f|ft[a-z]?|f[enr]|tr|tf|l|eng|trans(?:lation)?|x[enr])(?:@.*)?")
_REFERENCE = re.compile(r"(?i)(?:ref|rf|r|ELANBegin)(?:@.*)?")
_ANNOTATION = re.compile(r"(?i)id|nt|n|cmt|dt|m|mb|mr|g|g[elnr]|ELAN.*")
_SCRIPTURE = re.compile(r"(?m)^\\c [0-9]+\s(?s:.*?)\\v [0-9]")

Field = tuple[int, str, str]  # Its line, marker and value.


def looks_like_toolbox(text: str) -> bool:
    lines = [line for line in sample_lines(text) if line]
    marked = [bool(MARKER.match(line)) for line in lines]
    return sum(marked) > 1 and marked[0] and (lines[0].startswith("\\_sh") or most(marked, 0.3))


def _fields(file: File) -> list[Field]:
    if re.match(r"\s*\\id [0-9A-Z]{3}\b", file.text) and _SCRIPTURE.search(file.text, 0, SAMPLE):
        raise file.fault(1, "this is scripture in USFM; export it as text with a verse a line")
    reader, line, fields = StandardFormat(), 1, list[Field]()
    reader.open_string(re.sub(r"(?m)^[ \t]+(?=\\)", "", file.text))
    for marker, value in reader.raw_fields():
        if marker is None and value.strip():
            problem = f"{shorten(value.strip())} follows no \\marker; mend it, or give --format"
            raise file.fault(line, problem)
        if marker and marker[0] != "_":
            fields.append((line, marker, value.strip()))
        line += value.count("\n") + 1
    return fields


def _units(
    fields: list[Field], values: dict[str, list[str]], text: set[str]
) -> Iterator[list[Field]]:
    """A sentence's lines wrap in bundles, up to the next reference or past its translation.

    A file with neither has a sentence in each bundle.
    """
    markers = list(values)
    above = markers[: min(map(markers.index, text))]
    references = {marker for marker in markers if _REFERENCE.fullmatch(marker)}
    references |= {m for m in above if len(values[m]) > 1 and holds_labels(values[m])}
    translations = {marker for marker in markers if _TRANSLATION.fullmatch(marker)} - text
    wraps, openers = bool(references or translations), references | set(above[:1])
    unit, begun, finished = list[Field](), False, False
    for field in fields:
        marker = field[1]
        if begun and (marker in openers or (marker in text and finished)):
            yield unit
            unit, begun, finished = [], False, False
        unit.append(field)
        begun |= marker in text or (marker not in above and bool(field[2]))
        finished |= (marker in text and not wraps) or (
            begun and marker in translations and bool(field[2])
        )
    yield unit


def read_toolbox(file: File) -> Iterator[Entry]:
    fields, values = _fields(file), defaultdict[str, list[str]](list)
    for _, marker, value in fields:
        values[marker].append(value)
    filled = [marker for marker, own in values.items() if any(own)]
    known = [marker for marker in filled if _TEXT.fullmatch(marker)]
    others = [
        marker
        for marker in filled
        if not any(kind.fullmatch(marker) for kind in (_TRANSLATION, _REFERENCE, _ANNOTATION))
        and not (is_tag_tier(marker) or holds_labels(values[marker]))
    ]
    usual = ["tx"] if "tx" in known else known or (others if len(others) == 1 else filled)
    if not (chosen := chosen_tiers(file, values, usual)):
        return
    tagging = next((marker for marker in [*chosen, *filled] if is_tag_tier(marker)), None)
    first = min(known or others[:1] or chosen, key=list(values).index)
    text = set(chosen) if "lx" in values else {first, *(m for m in known if "@" in m)}
    for unit in _units(fields, values, text):
        tags = [tag for _, marker, value in unit if marker == tagging for tag in value.split()]
        for tier in chosen:
            own = [field for field in unit if field[1] == tier]
            if not (tokens := [token for *_, value in own for token in value.split()]):
                continue
            words = untagged(tokens)
            if file.tags and tags:  # Tags of morphemes outnumber the words.
                words = list(zip(tokens if len(tokens) == len(tags) else tags, tags, strict=True))
            yield Entry(own[0][0], words)
