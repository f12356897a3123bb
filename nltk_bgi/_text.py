"""From bytes to text: encodings, line ends and invisible characters."""

import codecs
import re
import unicodedata
from contextlib import suppress

import regex

from nltk_bgi._errors import InputError, warn

_BYTE_ORDER_MARKS = (  # UTF-32 first: its little-endian mark begins with UTF-16's.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1b\ud800-\udfff]")
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
# Four accented letters in a row are rare in Western text, but usual in Cyrillic or Greek.
_FOREIGN_WORD = re.compile(rb"[\xc0-\xff]{4}")
_DECLARED = re.compile(
    rb"""(?is)\s*<(?:\?xml[^>]*encoding|.*?meta[^>]*charset)\s*=\s*["']?([\w-]+)"""
)
_TOOLBOX_START = re.compile(rb"[\x80-\xff]{0,4}\s*\\[\w@]+\s")
_STRAY = re.compile("(?!\x1a\\Z)[\x00-\x08\x0e-\x1b\udc80-\udcff]")  # DOS ends a file with U+001A.
_STRAYS_BEFORE_MARKER = re.compile("(?<![^\r\n\ufeff])\ufffd+(?=\\\\)")
_NOT_WINDOWS_1252 = re.compile(rb"[\x81\x8d\x8f\x90\x9d]")
_MOST_STRAYS = 200  # A large corpus may have dozens.
_EAST_ASIAN = ("euc_kr", "euc_jp", "shift_jis", "big5", "gbk")
_CHAT_CONTROL = re.compile("[\x01-\x04\x15]")  # Time marks and underlining.
_UNSPACED = r"[\p{Line_Break=Complex_Context}\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}]"
_WORD_BREAK = regex.compile(f"(?<={_UNSPACED})\u200b+(?={_UNSPACED})")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_LOOSE_JOINER = re.compile(r"[\u200c\u200d](?<!\S.)[\u200c\u200d]*")


def _is_east_asian(text: str) -> bool:
    """Whether most of what is not ASCII makes words of those scripts, not signs in Latin words."""
    runs = re.findall(r"([A-Za-z]?)([\u3000-\ud7ff]+)(?=([A-Za-z]?))", text)
    n_in_words = sum(len(run) for before, run, after in runs if len(run) > 2 or not before + after)
    n_not_ascii = sum(not character.isascii() for character in text)
    return n_in_words > max(n_not_ascii / 2, 1)


def _east_asian(data: bytes) -> list[str]:
    """The East Asian code pages in which the file's opening makes sense."""
    plausible = []
    for encoding in _EAST_ASIAN:
        codec = "cp932" if encoding == "shift_jis" else encoding  # Windows' superset of it.
        decoder = codecs.getincrementaldecoder(codec)()  # The cut may split a character.
        with suppress(UnicodeError):
            if _is_east_asian(decoder.decode(data[:200_000])):
                plausible.append(encoding)
    return plausible


def _detect_encoding(data: bytes) -> str | None:
    for bom, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(bom):
            return encoding
    # In UTF-16, every ASCII character has a zero byte, and always on the same side.
    opening = data[:4096]
    even, odd = opening[0::2].count(0), opening[1::2].count(0)
    fewer, more = sorted((even, odd))
    if more > len(opening) / 8 and fewer < more / 8:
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
        codec = codecs.lookup(name).name
        if not codec.startswith("utf"):
            return "cp1252" if codec == "iso8859-1" else codec  # As browsers read it.
    return None


def _line_after(text: str) -> int:
    return 1 + len(re.findall("\r\n|\r|\n", text))


def _named(control: str) -> str:
    return f"the control character U+{ord(control):04X}"


def _decode_by_guess(data: bytes, name: str) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        has_utf8 = (
            _UTF8_SEQUENCE.search(data[: error.start]) or len(_UTF8_SEQUENCE.findall(data)) > 2
        )
        if has_utf8 or _FOREIGN_WORD.search(data) or _east_asian(data):
            raise
        line = _line_after(data[: error.start].decode())
    text = data.decode("cp1252")
    if not _CONTROL.search(_CHAT_CONTROL.sub("", text)):
        warn(f"{name}:{line}: not UTF-8, so read as Windows-1252; if it is not, give --encoding")
    return text


def _without_stray_bytes(data: bytes, name: str) -> bytes:
    """Toolbox can leave a few in a file of UTF-8, as when it cuts a field inside a letter."""
    if not _TOOLBOX_START.match(data):
        return data
    text = data.decode("utf-8", "surrogateescape")
    strays = list(_STRAY.finditer(text))
    # More letters that are no UTF-8 than are would be another encoding.
    n_invalid = sum(stray[0] > "\x7f" for stray in strays)
    is_lone = n_invalid == 1 and _NOT_WINDOWS_1252.search(data)
    is_other_encoding = n_invalid > len(_UTF8_SEQUENCE.findall(data)) and not is_lone
    if not strays or len(strays) > _MOST_STRAYS or is_other_encoding:
        return data
    warn(
        f"{name}:{_line_after(text[: strays[0].start()])}: {len(strays)} stray byte(s) are no text "
        "in UTF-8, and are read as \ufffd; mend them there"
    )
    return _STRAYS_BEFORE_MARKER.sub("", _STRAY.sub("\ufffd", text)).encode()


def decode_as_written(data: bytes, name: str, encoding: str | None = None) -> str:
    """Text with its own line ends, and no byte-order mark."""
    chosen = encoding or _detect_encoding(data) or _declared_encoding(data)
    data = data if chosen not in (None, "utf-8") or encoding else _without_stray_bytes(data, name)
    try:
        text = data.decode(chosen) if chosen else _decode_by_guess(data, name)
    except LookupError:
        raise InputError(f"no text encoding is called {encoding!r}; try utf-8 or cp1252") from None
    except UnicodeError as error:
        if not chosen and b"\0" in data:
            problem = "a binary file, not text; save it as plain text in UTF-8"
            raise InputError(f"{name}: {problem}") from None
        before_error = data[: getattr(error, "start", 0)]
        line = _line_after(before_error.decode(chosen or "latin-1", "replace"))
        candidates = [] if chosen else _east_asian(data)
        hint = f", perhaps {' or '.join(candidates)}" if candidates else ""
        raise InputError(
            f"{name}:{line}: not valid {chosen or 'UTF-8'}; save it as UTF-8, or name its "
            f"encoding with --encoding{hint}"
        ) from None
    text = re.sub("(?m)^\ufeff+", "", text.removesuffix("\x1a"))
    is_chat = text.lstrip().startswith(("@", "*"))
    plain = _CHAT_CONTROL.sub("", text) if is_chat else text
    if control := _CONTROL.search(plain):
        line = _line_after(plain[: control.start()])
        raise InputError(
            f"{name}:{line}: a binary file, or text with {_named(control[0])}; remove that, or "
            "save it as plain text in UTF-8"
        )
    return text


def with_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Text with ``\\n`` line ends and no byte-order mark."""
    return with_newlines(decode_as_written(data, name, encoding))


def composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def lower_decomposed(word: str) -> str:
    """In lower case, and decomposed. A Hangul syllable then ends in its last sound."""
    return unicodedata.normalize("NFD", word.lower())


def visible(text: str) -> str:
    """Without characters that do not show. In Thai and the like, U+200B stands for a space."""
    if text.isascii():
        return text
    spaced = _WORD_BREAK.sub(" ", text) if "\u200b" in text else text
    return _LOOSE_JOINER.sub("", _INVISIBLE.sub("", spaced))


def unescaped(text: str) -> str:
    """Text that a file spelt with escapes, held to the same rules as the file's own."""
    if control := _CONTROL.search(text):
        raise InputError(f"the text has {_named(control[0])}; remove it")
    return visible(text)
