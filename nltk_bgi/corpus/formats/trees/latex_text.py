"""The text that a node's LaTeX prints. An index stays, as ``_{i}``."""

import re
import unicodedata

_ACCENTS = dict(
    zip(
        "'`^\"~=.uvHcdbkr",
        "\u0301\u0300\u0302\u0308\u0303\u0304\u0307\u0306\u030c\u030b\u0327\u0323\u0331\u0328\u030a",
        strict=True,
    )
)
_SYMBOLS = {"textbackslash": "\\", "textasciitilde": "~", "textasciicircum": "^", "textbar": "|"}
_SYMBOLS |= {"textless": "<", "textgreater": ">", "textquotesingle": "'", "textquotedbl": '"'}
_SYMBOLS |= {"ss": "ß", "o": "ø", "O": "Ø", "ae": "æ", "AE": "Æ", "oe": "œ", "aa": "å", "l": "ł"}
_SYMBOLS |= {
    "L": "Ł",
    "i": "i",
    "j": "j",
    "ng": "ŋ",
    "th": "þ",
    "dh": "ð",
    "textglotstop": "\u0294",
}
_SYMBOLS |= {"emptyset": "∅", "varnothing": "∅", "langle": "⟨", "rangle": "⟩", "prime": "'"}
_SYMBOLS |= {"dots": "…", "ldots": "…", "textschwa": "ə", "1": "'", "2": "''", "0": ""}
# Commands that only change how their argument looks, or that print nothing.
_STYLE = re.compile(
    r"(?:text|math)(?:it|bf|sc|rm|sf|tt|up|sl|normal|ipa)?|emph|underline|mbox|it|bf|sc|em|rm"
    r"|(?:it|sc|up|sl)shape|bfseries|small|(?:footnote|script)size|tiny|[lL]arge|strut|ensuremath"
)
_ARGUMENT = r"\s*\{([^{}]*)\}"
_BAR = re.compile(rf"\\(?:bar|overline|xbar){_ARGUMENT}")
_INDEX = re.compile(rf"\\(?:textsubscript|textsuperscript|sub|ind){_ARGUMENT}")
_STRUCK_OUT = re.compile(r"\\(?:sout|st|cancel|xout)\s*\{(?:[^{}]|\{[^{}]*\})*\}")
_NOT_PRINTED = re.compile(
    rf"\\(?:[hv]?phantom|[hv]space\*?|color|textcolor|label|tikzmark){_ARGUMENT}"
)
_TIKZ_NODE = re.compile(r"\\node\s*(?:\([^()]*\)\s*)?(\{(?:[^{}]|\{[^{}]*\})*\})\s*;")
_PIECE = re.compile(
    r"""\\(?:(?P<accent>['`^"~=.]|[uvHcdbkr](?![A-Za-z]))\s*\{?\\?(?P<letter>[^\W\d_])\}?"""
    r"|symbol\{(?P<code>[0-9]{2,3})\}|(?P<command>[A-Za-z]+|[012])\s*|(?P<escaped>.))"
    r"|[_^](?P<index>\{[^{}]*\}|\\[A-Za-z]+|\w)|(?P<plain>.)",
    re.DOTALL,
)


def printed(source: str) -> tuple[str, int]:
    r"""The text, and how many commands in it are not known.

    >>> printed(r"\textit{caf\'e}$_i$ \& V$'$ \$5")
    ("café_{i} & V' $5", 0)
    """
    source = _TIKZ_NODE.sub(r"\1", _NOT_PRINTED.sub("", _STRUCK_OUT.sub(" ∅ ", source)))
    source = _INDEX.sub(r"_{\1}", _BAR.sub(r"\1'", source))
    pieces, n_unknown = [], 0
    for piece in _PIECE.finditer(source):
        if piece["accent"]:
            pieces.append(piece["letter"] + _ACCENTS[piece["accent"]])
        elif piece["code"]:
            pieces.append(chr(max(int(piece["code"]), ord(" "))))
        elif command := piece["command"]:
            pieces.append(_SYMBOLS.get(command, ""))
            n_unknown += command not in _SYMBOLS and not _STYLE.fullmatch(command)
        elif piece["escaped"]:
            pieces.append(piece["escaped"] if piece["escaped"] in "$%&#_{}" else " ")
        elif index := piece["index"]:
            name = re.sub(r"\\[A-Za-z]+|\W", "", index)
            pieces.append("'" if "prime" in index or "'" in index else f"_{{{name}}}")
        elif piece["plain"] not in "{}$":
            pieces.append(piece["plain"].replace("~", " "))
    return unicodedata.normalize("NFC", " ".join("".join(pieces).split())), n_unknown
