"""SubRip and WebVTT subtitles, as running text.

``pysubs2`` reads WebVTT's comments and cue names as speech, and drops a last line that is a number.
"""

import html
import re
from collections.abc import Iterator

from nltk_bgi._errors import shorten, warn
from nltk_bgi._text import visible
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.sniffing import most, sample_lines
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
_TURN = re.compile(r"(?m)^\s*(?:[-\u2010\u2013\u2014](?![-0-9])|>>+)")
_VOICE = re.compile(r"(?m)^(?=<v[ .])")


def looks_like_subtitles(text: str) -> bool:
    lines = [line for line in sample_lines(text) if line][:3]
    return bool(lines) and (lines[0].split()[0] == "WEBVTT" or any(map(_TIMING.match, lines)))


def _cues(file: File) -> Iterator[tuple[int, list[str]]]:
    """Each cue's lines. The line before a timing is its number or name."""
    lines = [line.strip() for _, line in file.lines()]
    timings = [place for place, line in enumerate(lines) if _TIMING.match(line)]
    is_web, stray = file.text.lstrip().startswith("WEBVTT"), list[int]()
    for start, end in zip([-1, *timings], [*timings, len(lines)], strict=True):
        body = lines[start + 1 : end]
        if end < len(lines) and body and (body[-1].isdecimal() or body[-2:-1] in ([""], [])):
            body = body if len(body) == 1 and start >= 0 and not body[0].isdecimal() else body[:-1]
        spoken, aside = list[str](), False
        for place, line in enumerate(body):
            if "-->" in line and line[0].isdecimal():
                problem = f"{shorten(line)} is no pair of times; write 00:00:01,000 --> ..."
                raise file.fault(start + 2 + place, problem)
            opens_block = not body[place - 1] if place else start < 0
            aside = bool(is_web and _ASIDE.match(line)) if opens_block else aside
            if line and not aside:
                spoken.append(line)
        if start >= 0:
            yield start + 1, spoken
        elif spoken:
            stray.append(1)
    if stray:
        warn(f"{file.name}:1: the text before the first pair of times was passed over")


def _turns(file: File) -> Iterator[tuple[int, str, bool]]:
    """Each speaker's text in each cue, and whether a dash or a name begins it."""
    rolling, shown = bool(_INNER_TIME.search(file.text)), list[str]()
    for line, lines in _cues(file):
        text = _NOT_SPEECH.sub("", _VOICE.sub(">>", "\n".join(lines)))
        own = visible(html.unescape(text)).split("\n")
        # Live captions scroll, so that a cue repeats the last line of the one before.
        fresh, shown = own[1:] if rolling and own[:1] == shown[-1:] else own, own
        for place, turn in enumerate(_TURN.split("\n".join(fresh))):
            if turn.strip():
                yield line, turn.strip(), place > 0


def _is_finished(text: str) -> bool:
    words_end = len(text)
    while words_end and (is_punctuation(text[words_end - 1]) or text[words_end - 1] == " "):
        words_end -= 1
    return any(map(is_stop, text[words_end:]))


def read_subtitles(file: File, prose: ProseTokenizer) -> Iterator[Entry]:
    """Where the subtitles have final punctuation, a sentence runs on to the next cue."""
    turns = list(_turns(file))
    finished = [_is_finished(text) for _, text, _ in turns]
    runs_on, passages = most(finished, 0.3), list[tuple[int, list[str]]]()
    for place, (line, text, is_new) in enumerate(turns):
        goes_on = place and not finished[place - 1] and not is_new
        if runs_on and goes_on and (not text[0].isupper() or turns[place - 1][1][-1] == ","):
            passages[-1][1].append(text)
        else:
            passages.append((line, [text]))
    for line, texts in passages:
        yield from (Entry(line, untagged(tokens)) for tokens in prose.sentences(" ".join(texts)))
