"""SubRip and WebVTT subtitles, as running text.

``pysubs2`` reads WebVTT's comments and cue names as speech, and drops a last line that is a number.
"""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from nltk_bgi._errors import shorten, warn
from nltk_bgi._text import visible
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.sniffing import (
    over_share,
    sample_lines,
)
from nltk_bgi.corpus.punctuation import is_punctuation, is_stop
from nltk_bgi.corpus.tokenizing import ProseTokenizer
from nltk_bgi.corpus.words import untagged

_TIME = r"(?:[0-9]+:)?[0-9]{1,2}:[0-9]{1,2}(?:[.,:][0-9]{1,3})?"
_TIMING = re.compile(rf"{_TIME}\s*-->\s*{_TIME}")
_ASIDE = re.compile(r"(?:WEBVTT|NOTE|STYLE|REGION)(?:\s|$)")
_INNER_TIME = re.compile(rf"<{_TIME}>")
# Ruby, tags, times, positions such as {\an8}, and [sounds].
_NOT_SPEECH = re.compile(
    rf"<rt>[^<]*|</?[A-Za-z][^<>]*>|<{_TIME}>|\{{(?:\\[^{{}}]*|/?[biu])\}}|\[[^\[\]]*\]|[♪♫]"
)
_NEW_SPEAKER = re.compile(r"(?m)^\s*(?:[-\u2010\u2013\u2014](?![-0-9])|>>+)")
_VOICE = re.compile(r"(?m)^(?=<v[ .])")

# Of turns. Punctuated subtitles end a sentence in a good part of their cues, and automatic
# captions in next to none.
_PUNCTUATED_SHARE = 0.3


class _Turn(NamedTuple):
    """What one speaker says in one cue."""

    line: int
    text: str
    is_new_speaker: bool  # As a dash or a name shows.


def looks_like_subtitles(text: str) -> bool:
    lines = [line for line in sample_lines(text) if line][:3]  # A title, a number and the times.
    return bool(lines) and (lines[0].split()[0] == "WEBVTT" or any(map(_TIMING.match, lines)))


def _ends_with_cue_name(block: list[str], follows_timing: bool) -> bool:
    """Whether the last line before a timing is that cue's number or name, and so no speech."""
    if not block:
        return False
    if block[-1].isdecimal():
        return True
    return not follows_timing if len(block) == 1 else block[-2] == ""


def _cues(file: File) -> Iterator[tuple[int, list[str]]]:
    """The line number of each cue's timing, and its lines of speech."""
    lines = [line.strip() for _, line in file.lines()]
    timings = [index for index, line in enumerate(lines) if _TIMING.match(line)]
    is_webvtt = file.text.lstrip().startswith("WEBVTT")
    has_stray_text = False
    for timing, next_timing in zip([-1, *timings], [*timings, len(lines)], strict=True):
        follows_timing = timing >= 0
        block = lines[timing + 1 : next_timing]
        if next_timing < len(lines) and _ends_with_cue_name(block, follows_timing):
            block.pop()
        speech: list[str] = []
        is_aside = False
        for offset, line in enumerate(block):
            if "-->" in line and line[0].isdecimal():
                problem = f"{shorten(line)} is no pair of times; write 00:00:01,000 --> ..."
                raise file.fault(timing + 2 + offset, problem)
            begins_paragraph = not block[offset - 1] if offset else not follows_timing
            if begins_paragraph:
                is_aside = is_webvtt and bool(_ASIDE.match(line))
            if line and not is_aside:
                speech.append(line)
        if follows_timing:
            yield timing + 1, speech
        elif speech:
            has_stray_text = True
    if has_stray_text:
        warn(f"{file.name}:1: the text before the first pair of times was passed over")


def _turns(file: File) -> Iterator[_Turn]:
    # Live captions scroll, so that a cue repeats the last line of the one before.
    scrolls = bool(_INNER_TIME.search(file.text))
    last_line = None
    for line_number, speech in _cues(file):
        text = _NOT_SPEECH.sub("", _VOICE.sub(">>", "\n".join(speech)))
        lines = visible(html.unescape(text)).split("\n")
        new_lines = lines[1:] if scrolls and lines[0] == last_line else lines
        last_line = lines[-1]
        for index, turn in enumerate(_NEW_SPEAKER.split("\n".join(new_lines))):
            if turn.strip():
                yield _Turn(line_number, turn.strip(), is_new_speaker=index > 0)


def _is_finished(text: str) -> bool:
    """Whether there is a stop in the punctuation after the last word."""
    words_end = len(text)
    while words_end and (is_punctuation(text[words_end - 1]) or text[words_end - 1] == " "):
        words_end -= 1
    return any(map(is_stop, text[words_end:]))


def _continues(turn: _Turn, previous: _Turn) -> bool:
    if turn.is_new_speaker or _is_finished(previous.text):
        return False
    return not turn.text[0].isupper() or previous.text.endswith(",")


def read_subtitles(file: File, prose: ProseTokenizer) -> Iterator[Entry]:
    """Where the subtitles have final punctuation, a sentence runs on to the next cue."""
    turns = list(_turns(file))
    is_punctuated = over_share(_PUNCTUATED_SHARE, (_is_finished(turn.text) for turn in turns))
    passages: list[list[_Turn]] = []
    for turn in turns:
        if is_punctuated and passages and _continues(turn, passages[-1][-1]):
            passages[-1].append(turn)
        else:
            passages.append([turn])
    for passage in passages:
        for tokens in prose.sentences(" ".join(turn.text for turn in passage)):
            yield Entry(passage[0].line, untagged(tokens))
