"""Praat's TextGrids: long, short and chronological.

By Praat's manual, all are one series of texts, numbers and flags, and the rest is comment.
``praatio`` and ``pympi`` open only paths, and so neither standard input nor a packed file.
"""

import re
from collections.abc import Iterator

from nltk_bgi.corpus.formats.entry import Entry, File, untagged
from nltk_bgi.corpus.formats.fieldwork.tiers import (
    Timed,
    chosen_tiers,
    holds_labels,
    is_tag_tier,
    spoken,
    utterances,
)

_HEADER = re.compile(
    r'\s*(?:(?:File type\s*=\s*)?"ooTextFile[^"\n]*"\s*(?:Object class\s*=\s*)?"TextGrid"'
    r'|"Praat (chronological) TextGrid text file")'
)
_VALUE = re.compile(
    r'"((?:[^"]++|"")*+)("?)|(?<![^\s=])([-+]?\.?[0-9][0-9.]*(?:[eE][-+]?[0-9]+)?)|!.*|\[[^\]\n]*\]'
)
_TIMES = {"IntervalTier": 2, "TextTier": 1}  # How many come before each text.

Tier = tuple[str, int, list[Timed]]  # Its name, its number of times, and its texts.


def looks_like_textgrid(text: str) -> bool:
    return bool(_HEADER.match(text))


def _texts(file: File, start: int) -> Iterator[tuple[int, list[float], str]]:
    """Each text, with its line and the numbers since the last."""
    line, counted, numbers = 1, 0, list[float]()
    for value in _VALUE.finditer(file.text, start):
        if value[3] and value[3].count(".") < 2:
            numbers.append(float(value[3]))
        elif value[1] is not None:
            line, counted = line + file.text.count("\n", counted, value.start()), value.start()
            if not value[2]:
                raise file.fault(line, "a quote is never closed; save the TextGrid again in Praat")
            yield line, numbers, " ".join(value[1].replace('""', '"').split())
            numbers = []


def _tiers(file: File) -> list[Tier]:
    if not (header := _HEADER.match(file.text)):
        raise file.fault(1, "this is no TextGrid; in Praat, save one as a text file")
    tiers, texts = list[Tier](), _texts(file, header.end())
    for line, numbers, text in texts:
        if text in _TIMES and (not tiers or len(numbers) in (0, 2 if header[1] else 3)):
            tiers.append((next(texts, (0, [], ""))[2], _TIMES[text], []))
            continue
        place = len(tiers)
        if header[1]:  # The tier's number comes before the times; the first follows two more.
            numbers = numbers[2:] if not any(own for *_, own in tiers) else numbers
            place = int(min(numbers[0], len(tiers) + 1)) if numbers and numbers[0] > 0 else 0
        if not 0 < place <= len(tiers) or len(numbers) < tiers[place - 1][1]:
            raise file.fault(line, "this text has no tier or no time; save it again in Praat")
        _, times, own = tiers[place - 1]
        own.append(Timed(numbers[-times], numbers[-1], line, text))
    return [(name, times, spoken(own)) for name, times, own in tiers]


def read_textgrid(file: File) -> Iterator[Entry]:
    tiers = _tiers(file)
    filled = [tier for tier in tiers if tier[2]]
    tagging = [name for name, *_ in filled if is_tag_tier(name)]
    of_text = [
        name
        for name, times, own in filled
        if times == 2 and name not in tagging and not holds_labels([one.text for one in own])
    ]
    names = dict.fromkeys(name for name, *_ in tiers)
    if file.tags and len(tagging) == 1 and not file.tiers:
        chosen = tagging
    else:
        chosen = chosen_tiers(file, names, [*dict.fromkeys(of_text or [n for n, *_ in filled])])
        chosen = tagging if file.tags and len(tagging) == 1 else chosen
    found = [
        (said, file.tags and name in tagging)
        for name, _, own in filled
        if name in chosen
        for said in utterances(file, own, (other for *_, other in filled if other is not own))
    ]
    for said, are_tags in sorted(found, key=lambda pair: pair[0][0].start):
        tokens = [token for one in said for token in one.text.split()]
        yield Entry(said[0].line, [(tag, tag) for tag in tokens] if are_tags else untagged(tokens))
