"""From bytes to text: encodings, line ends and invisible characters."""

import codecs
import re
import unicodedata
from contextlib import suppress

import regex

from nltk_bgi._errors import InputError, warn

_MARKS = (  # UTF-32 first: its little-endian mark begins with UTF-16's.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1b\ud800-\udfff]")
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_FOREIGN_WORD = re.compile(rb"[\xc0-\xff]{4}")
_DECLARED = re.compile(
    rb"""(?is)\s*<(?:\?xml[^>]*encoding|.*?meta[^>]*charset)\s*=\s*["']?([\w-]+)"""
)
_EAST_ASIAN = ("euc_kr", "euc_jp", "shift_jis", "big5", "gbk")
_CHAT_CONTROL = re.compile("[\x01-\x04\x15]")  # Time marks and underlining.
_UNSPACED = r"[\p{Line_Break=Complex_Context}\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}]"
_WORD_BREAK = regex.compile(f"(?<={_UNSPACED})\u200b+(?={_UNSPACED})")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_LOOSE_JOINER = re.compile(r"[\u200c\u200d](?<!\S.)[\u200c\u200d]*")


def _east_asian(data: bytes) -> list[str]:
    """The code pages that give words of their own scripts, not stray signs in Latin words."""
    fitting = []
    for encoding in _EAST_ASIAN:
        try:
            text = codecs.getincrementaldecoder(
                "cp932" if encoding == "shift_jis" else encoding
            )().decode(data[:200_000])
        except UnicodeError:
            continue
        runs = re.findall(r"([A-Za-z]?)([\u3000-\ud7ff]+)(?=([A-Za-z]?))", text)
        apart = sum(len(run) for before, run, after in runs if len(run) > 2 or not before + after)
        if apart > max(sum(not character.isascii() for character in text) / 2, 1):
            fitting.append(encoding)
    return fitting


def _detect_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > min(len(data), 4096) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared_encoding(data: bytes) -> str | None:
    """That which XML or HTML names, unless the file has since been saved as UTF-8."""
    if not (declared := _DECLARED.match(data[:2000])):
        return None
    try:
        data.decode("utf-8")
        return None
    except UnicodeDecodeError:
        name = declared[1].decode().lower()
    with suppress(LookupError):
        found = codecs.lookup(name).name
        return None if found.startswith("utf") else "cp1252" if found == "iso8859-1" else found
    return None


def _line_at(text: str) -> int:
    return 1 + len(re.findall("\r\n|\r|\n", text))


def _named(control: str) -> str:
    return f"the control character U+{ord(control):04X}"


def _decode_unmarked(data: bytes, name: str) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        mixed = _UTF8_SEQUENCE.search(data[: error.start]) or len(_UTF8_SEQUENCE.findall(data)) > 2
        if mixed or _FOREIGN_WORD.search(data) or _east_asian(data):
            raise
        line = _line_at(data[: error.start].decode())
    text = data.decode("cp1252")
    if not _CONTROL.search(_CHAT_CONTROL.sub("", text)):
        warn(f"{name}:{line}: not UTF-8, so read as Windows-1252; if it is not, give --encoding")
    return text


def decode_as_written(data: bytes, name: str, encoding: str | None = None) -> str:
    """Text with its own line ends, and no byte-order mark."""
    chosen = encoding or _detect_encoding(data) or _declared_encoding(data)
    try:
        text = data.decode(chosen) if chosen else _decode_unmarked(data, name)
    except LookupError:
        raise InputError(f"no text encoding is called {encoding!r}; try utf-8 or cp1252") from None
    except UnicodeError as error:
        if not chosen and b"\0" in data:
            problem = "a binary file, not text; save it as plain text in UTF-8"
            raise InputError(f"{name}: {problem}") from None
        line = _line_at(data[: getattr(error, "start", 0)].decode(chosen or "latin-1", "replace"))
        likely = " or ".join([] if chosen else _east_asian(data))
        raise InputError(
            f"{name}:{line}: not valid {chosen or 'UTF-8'}; save it as UTF-8, or name its "
            f"encoding with --encoding{likely and f', perhaps {likely}'}"
        ) from None
    text = re.sub("(?m)^\ufeff+", "", text.removesuffix("\x1a"))
    is_chat = text.lstrip().startswith(("@", "*"))
    plain = _CHAT_CONTROL.sub("", text) if is_chat else text
    if found := _CONTROL.search(plain):
        line = _line_at(plain[: found.start()])
        raise InputError(
            f"{name}:{line}: a binary file, or text with {_named(found[0])}; remove that, or save "
            "it as plain text in UTF-8"
        )
    return text


def with_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Text with ``\\n`` line ends and no byte-order mark."""
    return with_newlines(decode_as_written(data, name, encoding))


def composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def visible(text: str) -> str:
    """Without characters that do not show. In Thai and the like, U+200B stands for a space."""
    if text.isascii():
        return text
    spaced = _WORD_BREAK.sub(" ", text) if "\u200b" in text else text
    return _LOOSE_JOINER.sub("", _INVISIBLE.sub("", spaced))


def unescaped(text: str) -> str:
    """Text that a file spelt with escapes, held to the same rules as the file's own."""
    if found := _CONTROL.search(text):
        raise InputError(f"the text has {_named(found[0])}; remove it")
    return visible(text)
