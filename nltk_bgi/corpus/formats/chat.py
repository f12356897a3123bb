"""CHAT transcripts, as CHILDES and TalkBank have them: the words of each utterance."""

import re
from collections.abc import Iterator

from nltk_bgi._errors import shorten, warn
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.sniffing import most, sample_lines
from nltk_bgi.corpus.words import untagged

_UTTERANCE = re.compile(r"\*([^\s:]+):\s*(.*)", re.DOTALL)
_PIECE = re.compile(r"\[[^\[\]]*\]|\+<|[<>]|[^\s\[<>]+")
_TIME_MARK = re.compile("\x15[^\x15]*\x15|•[^•]*•")
_RETRACED = re.compile(r"\[(?:/+[-?]?|e)\]")
# Events, fillers and fragments; omitted words; pauses; unintelligible speech; linkers.
_NO_WORD = re.compile(r"&.*|0.*|\([0-9:.]*\.[0-9]*\)|(?:xxx|yyy|www)(?:@.*)?|\+[<,+^\"≈≋]|#+")
_TERMINATOR = re.compile(r"\+.*?(\.\.\.|[.?!])")
_WITHIN_A_WORD = re.compile("@.*|(?<=.)[$].+|↫[^↫]*↫|[()\x01-\x08:^↑↓→↗↘⇗⇘⌈⌉⌊⌋°∆∇≠\u02c8ˌ]")
_GROUP_MARK = re.compile(
    "[“”\u2039\u203a\u3014\u3015]"
)  # Around quotations, and groups of sounds or signs.
_ATTACHED_MARK = re.compile(r"(?<=\w)(?=[.?!,]$)")


def looks_like_chat(text: str) -> bool:
    lines = [line for line in sample_lines(text) if line]
    headed = any(line.startswith(("@Begin", "@UTF8", "@Participants:")) for line in lines[:10])
    return headed or most(re.match(r"\*[A-Z0-9]{2,7}:\s|%[a-z]{3,}:\s", line) for line in lines)


def _spelt(piece: str) -> list[str]:
    if _NO_WORD.fullmatch(piece):
        return []
    if piece in "‡„":
        return [","]
    if terminator := _TERMINATOR.fullmatch(piece):
        return [terminator[1]]
    parts = (_WITHIN_A_WORD.sub("", part) for part in _ATTACHED_MARK.split(piece))
    return [part for part in parts if part and not _NO_WORD.fullmatch(part)]


def _words(utterance: str) -> list[str]:
    """A code in square brackets applies to the word, or the <words>, before it."""
    words, opened, last = list[str](), list[int](), 0
    for piece in _PIECE.findall(_GROUP_MARK.sub(" ", _TIME_MARK.sub(" ", utterance))):
        if piece == "<":
            opened.append(len(words))
        elif piece == ">":
            last = opened.pop() if opened else last
        elif _RETRACED.fullmatch(piece):
            del words[last:]
        elif piece.startswith(("[: ", "[:: ")):
            words[last:] = [word for part in piece[:-1].split()[1:] for word in _spelt(part)]
        elif piece[0] != "[":
            last = len(words)
            words += _spelt(piece)
    return words


def _tiers(file: File) -> Iterator[tuple[int, str]]:
    """Each header, utterance or dependent tier, with the indented lines that continue it."""
    first, parts = 0, list[str]()
    for number, line in file.lines():
        if line.lstrip()[:1] in ("@", "*", "%"):
            if parts:
                yield first, " ".join(parts)
            first, parts = number, [line.strip()]
        elif parts and line[:1].isspace():
            parts.append(line.strip())
        elif line.strip():
            raise file.fault(
                number, f"{shorten(line)} begins with none of @, * and %; mend it, or give --format"
            )
    if parts:
        yield first, " ".join(parts)


def speakers_in(file: File) -> set[str]:
    return set(re.findall(r"^\s*\*([^\s:]+):", file.text, re.MULTILINE))


def read_chat(file: File) -> Iterator[Entry]:
    wanted, wordless = {code.upper() for code in file.speakers}, []
    for number, tier in _tiers(file):
        if tier[0] != "*":
            continue
        if not (utterance := _UTTERANCE.fullmatch(tier)):
            raise file.fault(number, f"{shorten(tier)} names no speaker; write it as *CHI: words")
        if not wanted or utterance[1].upper() in wanted:
            words = _words(utterance[2])
            if any(character.isalnum() for word in words for character in word):
                yield Entry(number, untagged(words))
            else:
                wordless.append(number)
    if wordless:
        warn(f"{file.name}:{wordless[0]}: {len(wordless)} utterance(s) with no word passed over")
