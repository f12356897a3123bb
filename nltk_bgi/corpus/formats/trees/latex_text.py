"""The text that a node's LaTeX prints. A subscript stays, as ``_{i}``, and so does ``^{h}``."""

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
_SYMBOLS |= {"L": "Ł", "i": "i", "j": "j", "ng": "ŋ", "th": "þ", "dh": "ð", "textdegree": "°"}
_SYMBOLS |= {"textglotstop": "\u0294", "textrevglotstop": "ʕ", "textesh": "ʃ", "textyogh": "ʒ"}
_SYMBOLS |= {"textepsilon": "ɛ", "textopeno": "ɔ", "textbari": "ɨ", "textltailn": "ɲ"}
_GREEK = r"alpha|beta|gamma|delta|epsilon|theta|lambda|mu|nu|pi|sigma|tau|phi|psi|omega"
for _name in _GREEK.split("|"):
    _letter = unicodedata.lookup(f"GREEK SMALL LETTER {_name.replace('mbd', 'md')}")
    _SYMBOLS |= {_name: _letter, _name.capitalize(): _letter.upper()}
_SYMBOLS |= {"emptyset": "∅", "varnothing": "∅", "langle": "⟨", "rangle": "⟩", "prime": "'"}
_SYMBOLS |= {"dots": "…", "ldots": "…", "textschwa": "ə", "1": "'", "2": "''", "0": ""}
# Commands that only change how their argument looks, or that print nothing.
_STYLE = re.compile(
    r"(?:text|math)(?:it|bf|sc|rm|sf|tt|up|sl|normal|ipa)?|emph|underline|mbox|it|bf|sc|em|rm"
    r"|(?:it|sc|up|sl)shape|bfseries|small|(?:footnote|script)size|tiny|[lL]arge|strut|ensuremath"
    r"|xspace|text|bm|boldsymbol|uline|fbox|framebox|normalsize|centering|relax"
)
_ARGUMENT = r"\s*\{([^{}]*)\}"
_BAR = re.compile(rf"\\(?:bar|overline|xbar){_ARGUMENT}")
_SUBSCRIPT = re.compile(r"\\(?:textsubscript|sub|ind)\s*(?=\{)")
_SUPERSCRIPT = re.compile(r"\\(?:textsuperscript|super)\b\s*")
# In the package tipa, capitals and digits stand for letters of the IPA.
_TIPA = re.compile(r"\\textipa\s*\{((?:[^{}]|\{[^{}]*\})*)\}")
_TIPA_LETTER = re.compile(r"(\\(?:[A-Za-z]+|.))|[@A-Z0-9]")  # The first group is a command.
_TIPA_LETTERS = str.maketrans(
    "@ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789",
    "əɑβɕðɛɸɣɦɪʝʁʎɱŋɔʔʕɾʃθʊʋɯχʏʒʉɨʌɜɥɐɒɤɵɘ",
)
_STRUCK_OUT = re.compile(r"\\(?:sout|st|cancel|xout)\s*\{(?:[^{}]|\{[^{}]*\})*\}")
_NOT_PRINTED = re.compile(
    rf"\\(?:[hv]?phantom|[hv]space\*?|color|textcolor|label|tikzmark){_ARGUMENT}"
)
_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_TIKZ_NODE = re.compile(rf"\\node\s*(?:(?:\([^()]*\)|\[[^\[\]]*\])\s*){{0,3}}({_GROUP})\s*;")
_PIECE = re.compile(
    r"""\\(?:(?P<accent>['`^"~=.]|[uvHcdbkr](?![A-Za-z]))\s*\{?\\?(?P<letter>[^\W\d_])\}?"""
    r"|symbol\{(?P<code>[0-9]{2,3})\}|(?P<command>[A-Za-z]+|[012])\s*|(?P<escaped>.))"
    rf"|(?P<script>[_^])(?P<index>{_GROUP}|\\[A-Za-z]+|\w)|(?P<plain>.)",
    re.DOTALL,
)


def _in_ipa(tipa: re.Match[str]) -> str:
    return _TIPA_LETTER.sub(lambda piece: piece[1] or piece[0].translate(_TIPA_LETTERS), tipa[1])


def printed(source: str) -> tuple[str, int]:
    r"""The text, and how many commands in it are not known.

    >>> printed(r"\textit{caf\'e}$_i$ \& V$'$ \$5")
    ("café_{i} & V' $5", 0)
    """
    source = _TIKZ_NODE.sub(r"\1", _NOT_PRINTED.sub("", _STRUCK_OUT.sub(" ∅ ", source)))
    source = _SUPERSCRIPT.sub("^", _SUBSCRIPT.sub("_", _BAR.sub(r"\1'", source)))
    source = _TIPA.sub(_in_ipa, source)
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
            is_bar = "prime" in index or "'" in index
            pieces.append("'" if is_bar else f"{piece['script']}{{{name}}}")
        elif piece["plain"] not in "{}$":
            pieces.append(piece["plain"].replace("~", " "))
    return unicodedata.normalize("NFC", " ".join("".join(pieces).split())), n_unknown
