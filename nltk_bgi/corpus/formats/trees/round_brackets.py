"""Round brackets: the ways that their files write a word, a label and a comment."""

import re

from nltk_bgi.corpus.formats.sniffing import most, nearly_all
from nltk_bgi.corpus.formats.trees.dialects import Node
from nltk_bgi.corpus.words import one_token

_TOKEN = re.compile(r"[()]|[^\s()]+")
# A tag, and then one word with no-break spaces in it.
_SPACED_LEAF = re.compile(r"(\([^\s()]+[ \t]+)([^\s()]+(?:[\xa0\u202f][^\s()]+)+)(?=\))")
_LONE_PUNCTUATION = re.compile(r"\(([^\w\s()]+)\)")  # Floresta writes a comma as (,).
_INNERMOST = re.compile(r"\(([^()]*)\)")
# CorpusSearch's comments, each from a line that opens one.
_PSD_COMMENT = re.compile(r"(?ms)^[ \t]*/(?:\*.*?(?:\*/|\Z)|~\*.*?(?:\*~/|\Z))")
_LEAF_NUMBER = re.compile(r"(?<= )[0-9]{1,6}(?=\))")
_QUOTED_LEAF = re.compile(r'(?<=\s)"((?:[^"\\\n]|\\.){1,200})"(?=\s*\))')
_LEAF_END = re.compile(r"[^\s()]\s*\)")
# A label with its features, as NLTK's feature grammars print it: NP[NUM='sg', PER=3].
_FEATURE_LABEL = re.compile(r"(?<=\()\w+\[[^()\n]{0,500}\](?=\s)")
_STAND_INS = {"\\(": "\ufdd4", "\\)": "\ufdd5"}  # Noncharacters, while brackets are matched.
_HIDDEN, _RESTORED = str.maketrans("()", "\ufdd4\ufdd5"), str.maketrans("\ufdd4\ufdd5", "()")


def without_psd_comments(text: str) -> str:
    if "/*" not in text and "/~*" not in text:
        return text
    return _PSD_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)


def _with_words_for_numbers(line: str) -> str:
    tree, tab, sentence = line.partition(")\t")
    words = sentence.replace("(", "-LRB-").replace(")", "-RRB-").split()
    numbers = sorted(map(int, _LEAF_NUMBER.findall(f"{tree})")))
    if not tab or not words or numbers != list(range(len(words))):
        return line
    return _LEAF_NUMBER.sub(lambda leaf: f"{leaf[0]}={words[int(leaf[0])]}", f"{tree})")


def with_numbered_words(text: str) -> str:
    """The first discbracket had only numbers for leaves, and the sentence after a tab."""
    return "\n".join(map(_with_words_for_numbers, text.split("\n"))) if ")\t" in text else text


def has_escaped_brackets(text: str) -> bool:
    """Otherwise a backslash before a bracket is a word's last letter."""
    n_opening, n_closing = text.count("\\("), text.count("\\)")
    surplus = text.count(")") - text.count("(")
    return bool(n_opening or n_closing) and surplus == n_closing - n_opening


def with_stand_ins(text: str) -> str:
    for escape, stand_in in _STAND_INS.items():
        text = text.replace(escape, stand_in)
    return text


def has_quoted_words(sample: str) -> bool:
    """Whether the words are strings, as in ``(NN "otter")``."""
    return nearly_all(end[0] == '"' for end in _LEAF_END.findall(_QUOTED_LEAF.sub('""', sample)))


def without_quotes(text: str) -> str:
    def unquoted(leaf: re.Match[str]) -> str:
        return re.sub(r"\\(.)", r"\1", leaf[1]).translate(_HIDDEN)

    return _QUOTED_LEAF.sub(unquoted, text)


def has_bracketed_words(sample: str) -> bool:
    """Whether each word is a bracket of its own, as in ``(NN (otter))``."""
    innermost = (content.split() for content in _INNERMOST.findall(sample))
    return most(len(tokens) == 1 for tokens in innermost if any(map(str.isalpha, "".join(tokens))))


def _in_one_token(label: re.Match[str]) -> str:
    return "".join(label[0].split()) if "=" in label[0] else label[0]


def tokens_of(line: str, words_have_brackets: bool) -> list[str]:
    if words_have_brackets:
        line = _INNERMOST.sub(
            lambda word: f" {one_token(word[1])} " if word[1].strip() else word[0], line
        )
    elif "\xa0" in line or "\u202f" in line:
        line = _SPACED_LEAF.sub(lambda leaf: leaf[1] + one_token(leaf[2]), line)
    if "[" in line and "=" in line:
        line = _FEATURE_LABEL.sub(_in_one_token, line)
    tokens = _TOKEN.findall(_LONE_PUNCTUATION.sub(r"(\1 \1)", line))
    if "\ufdd4" in line or "\ufdd5" in line:
        return [
            _Word(token.translate(_RESTORED)) if token not in "()" else token for token in tokens
        ]
    return tokens


class _Word(str):
    """A word that may be spelt as a bracket is."""

    __slots__ = ()


def is_bracket(token: str, bracket: str) -> bool:
    return token == bracket and not isinstance(token, _Word)


def written(node: Node) -> str:
    """On one line, with all that it has. No tree is too deep for this."""
    pieces: list[str] = []
    stack: list[Node | str | None] = [node]  # None closes a bracket.
    while stack:
        item = stack.pop()
        if item is None:
            pieces.append(" )" if pieces[-1].endswith("\\") else ")")
        elif isinstance(item, list):
            pieces.append(" (")
            stack += [None, *reversed(item)]
        else:
            word = item.replace("(", "-LRB-").replace(")", "-RRB-")
            pieces.append(word if pieces[-1] == " (" else f" {word}")
    return "".join(pieces)[1:]
