"""CHAT transcripts, as CHILDES and TalkBank have them: the words of each utterance."""

import re
from collections.abc import Iterator

from nltk_bgi._errors import shorten, warn
from nltk_bgi.corpus.annotation import tag_of
from nltk_bgi.corpus.formats.chat_morphology import with_morphology
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.sniffing import most, sample_lines
from nltk_bgi.corpus.words import untagged

_UTTERANCE = re.compile(r"\*([^\s:]+):\s*(.*)", re.DOTALL)
_PIECE = re.compile(r"\[[^\[\]]*\]|\+<|[<>]|[^\s\[<>]+")
_TIME_BULLET = re.compile("\x15[^\x15]*\x15|•[^•]*•")
_RETRACED = re.compile(r"\[(?:/+[-?]?|e)\]")
# Events, fillers and fragments; omitted words; pauses; unintelligible speech; linkers.
_NO_WORD = re.compile(r"&.*|0.*|\([0-9:.]*\.[0-9]*\)|(?:xxx|yyy|www)(?:@.*)?|\+[<,+^\"≈≋]|#+")
_TERMINATOR = re.compile(r"\+.*?(\.\.\.|[.?!])")
# A word's form code or part of speech, a stutter, and the signs for omitted sounds and prosody.
_WITHIN_A_WORD = re.compile("@.*|(?<=.)[$].+|↫[^↫]*↫|[()\x01-\x08:^↑↓→↗↘⇗⇘⌈⌉⌊⌋°∆∇≠\u02c8ˌ]")
# Around quotations, and groups of sounds or signs.
_GROUP_DELIMITER = re.compile("[“”\u2039\u203a\u3014\u3015]")
_BEFORE_FINAL_PUNCTUATION = re.compile(r"(?<=\w)(?=[.?!,]$)")
# The dependent tiers of each layer, in order of preference.
_LAYER_TIERS = {"morphemes": ("%mor", "%xmor", "%umor"), "translation": ("%eng", "%xeng")}
_HEADER_LINES = 10  # The headers that every transcript has stand at its very top.


def looks_like_chat(text: str) -> bool:
    lines = [line for line in sample_lines(text) if line]
    if any(
        line.startswith(("@Begin", "@UTF8", "@Participants:")) for line in lines[:_HEADER_LINES]
    ):
        return True
    return most(re.match(r"\*[A-Z0-9]{2,7}:\s|%[a-z]{3,}:\s", line) for line in lines)


def _tokens(piece: str) -> list[str]:
    if _NO_WORD.fullmatch(piece):
        return []
    if piece in "‡„":  # These set off a vocative or a tag question.
        return [","]
    if terminator := _TERMINATOR.fullmatch(piece):
        return [terminator[1]]
    parts = (_WITHIN_A_WORD.sub("", part) for part in _BEFORE_FINAL_PUNCTUATION.split(piece))
    return [part for part in parts if part and not _NO_WORD.fullmatch(part)]


def _words(utterance: str) -> list[str]:
    """A code in square brackets applies to the word, or the <words>, before it."""
    words: list[str] = []
    group_starts: list[int] = []  # Where in the words each open <group> begins.
    scope_start = 0  # Where the word or group begins that a code would apply to.
    for piece in _PIECE.findall(_GROUP_DELIMITER.sub(" ", _TIME_BULLET.sub(" ", utterance))):
        if piece == "<":
            group_starts.append(len(words))
        elif piece == ">":
            scope_start = group_starts.pop() if group_starts else scope_start
        elif _RETRACED.fullmatch(piece):
            del words[scope_start:]
        elif piece.startswith(("[: ", "[:: ")):
            _code, *replacement = piece.removesuffix("]").split()
            words[scope_start:] = [word for part in replacement for word in _tokens(part)]
        elif piece[0] != "[":
            scope_start = len(words)
            words += _tokens(piece)
    return words


def _tiers(file: File) -> Iterator[tuple[int, str]]:
    """Each header, utterance or dependent tier, with the indented lines that continue it."""
    first_line = 0
    parts: list[str] = []
    for number, line in file.lines():
        if line.lstrip()[:1] in ("@", "*", "%"):
            if parts:
                yield first_line, " ".join(parts)
            first_line, parts = number, [line.strip()]
        elif parts and line[:1].isspace():
            parts.append(line.strip())
        elif line.strip():
            raise file.fault(
                number, f"{shorten(line)} begins with none of @, * and %; mend it, or give --format"
            )
    if parts:
        yield first_line, " ".join(parts)


def speakers_in(file: File) -> set[str]:
    """The codes of all who have an utterance, such as ``MOT``."""
    return set(re.findall(r"^\s*\*([^\s:]+):", file.text, re.MULTILINE))


def _utterances(file: File) -> Iterator[tuple[int, str, dict[str, str]]]:
    """Each one's line, its main tier, and its dependent tiers by name."""
    utterance: tuple[int, str, dict[str, str]] | None = None
    for number, tier in _tiers(file):
        if tier[0] == "*":
            if utterance:
                yield utterance
            utterance = number, tier, {}
        elif tier[0] == "%" and utterance:
            name, _, text = tier.partition(":")
            utterance[2][name] = " ".join(text.split())
    if utterance:
        yield utterance


def _annotated(line: int, words: list[str], dependent_tiers: dict[str, str]) -> Entry:
    names = {
        layer: name
        for layer, usual in _LAYER_TIERS.items()
        for name in reversed(usual)
        if dependent_tiers.get(name)
    }
    analysed = "morphemes" in names and with_morphology(words, dependent_tiers[names["morphemes"]])
    return Entry(
        line,
        [(word, tag_of(word)) for word in analysed or words],
        translation=dependent_tiers.get(names.get("translation", "")),
        tiers=tuple(names.items()),
        unaligned=("morphemes",) if analysed is None else (),
    )


def read_chat(file: File) -> Iterator[Entry]:
    """The utterances of the speakers that were asked for, or else of all."""
    wanted_speakers = {code.upper() for code in file.speakers}
    wordless_lines = []
    for number, tier, dependent_tiers in _utterances(file):
        if not (utterance := _UTTERANCE.fullmatch(tier)):
            raise file.fault(number, f"{shorten(tier)} names no speaker; write it as *CHI: words")
        speaker, speech = utterance.groups()
        if not wanted_speakers or speaker.upper() in wanted_speakers:
            words = _words(speech)
            if not any(character.isalnum() for word in words for character in word):
                wordless_lines.append(number)
            elif file.annotations:
                yield _annotated(number, words, dependent_tiers)
            else:
                yield Entry(number, untagged(words))
    if wordless_lines:
        where = f"{file.name}:{wordless_lines[0]}"
        warn(f"{where}: {len(wordless_lines)} utterance(s) with no word passed over")
