"""What files of round brackets have besides their trees, and the ways that they write a word."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from nltk_bgi.corpus.formats.sniffing import SAMPLE_CHARACTERS, most, nearly_all
from nltk_bgi.corpus.formats.trees.dialects import Node
from nltk_bgi.corpus.words import one_token

_TOKEN = re.compile(r"[()]|[^\s()]+")
# A tag, and then one word with no-break spaces in it.
_SPACED_LEAF = re.compile(r"(\([^\s()]+[ \t]+)([^\s()]+(?:[\xa0\u202f][^\s()]+)+)(?=\))")
_LONE_PUNCTUATION = re.compile(r"\(([^\w\s()]+)\)")  # Floresta writes a comma as (,).
_INNERMOST = re.compile(r"\(([^()]*)\)")
# CorpusSearch's comments, each from a line that opens one.
_PSD_COMMENT = re.compile(r"(?ms)^[ \t]*/(?:\*.*?(?:\*/|\Z)|~\*.*?(?:\*~/|\Z))")
_TREE_START = re.compile(
    r"\(\s*(?:\(\s*)?[A-Z?][^\s()]*\s*\(|\(\s*[A-Z?][A-Z0-9-]*\s[^()]{0,200}\("
)
_OPENS_LINE = re.compile(r"\s*\((?:\s*\(|[A-Z?]+[\s-]|\S*\s*$|\w+\s*\(\w+\s)")
_ID_OR_CELLS = re.compile(r"(?:[^(\s].*\t|(?=\S{0,200}[0-9])\S{1,200} +)(?=\()")
_NESTED = re.compile(r"\(\w+\s*\(\w+\s")
_LEAF_NUMBER = re.compile(r"(?<= )[0-9]{1,6}(?=\))")
_MOST_LINES_ABOVE = 3  # Of a tree: an id, the sentence and a translation. More make it prose.
_STAND_INS = {"\\(": "\ufdd4", "\\)": "\ufdd5"}  # Noncharacters, while brackets are matched.
_RESTORED = str.maketrans("\ufdd4\ufdd5", "()")


class Stripped(NamedTuple):
    text: str  # With the same lines.
    ids: dict[int, str]  # By the line on which a tree begins.


def without_psd_comments(text: str) -> str:
    if "/*" not in text and "/~*" not in text:
        return text
    return _PSD_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)


def _tree_start(line: str, has_trees: bool) -> int:
    """The line's length if it has none. In a file that ``has_trees``, less is asked of one."""
    if _OPENS_LINE.match(line):
        return 0
    head, tab, _ = line.partition("\t(")
    if start := _TREE_START.search(line, len(head) if tab and head.strip()[:1] != "(" else 0):
        return start.start()
    before = _ID_OR_CELLS.match(line)
    if not before or not line.rstrip().endswith(")"):
        return len(line)
    is_flat = has_trees and _OPENS_LINE.match(line, before.end()) and " " in line[before.end() :]
    return before.end() if is_flat or _NESTED.match(line, before.end()) else len(line)


def _parted(text: str, has_trees: bool = False) -> Iterator[tuple[str, str, bool]]:
    """For each line: what stands before a tree, its part of a tree, and whether that ends."""
    depth = 0
    for line in text.split("\n"):
        before = ""
        if depth <= 0:
            depth, cut = 0, _tree_start(line, has_trees)
            before, line = line[:cut], line[cut:]
        depth += line.count("(") - line.count(")")
        yield before.strip(), line, bool(line.strip()) and depth <= 0


def has_lines_before_trees(text: str) -> bool:
    """Whether it is the file's habit to put an id or the sentence before each tree."""
    if not re.search(r"\(\s*\w", text[:SAMPLE_CHARACTERS]):  # No label, as in a Dyck language.
        return False
    n_before, counts, end_well = 0, [], []
    for before, tree, ends in _parted(text[:SAMPLE_CHARACTERS]):
        n_before += bool(before)
        if ends:
            counts.append(n_before)
            end_well.append(tree.rstrip().endswith(")"))
            n_before = 0
    is_usual = nearly_all(0 < count <= _MOST_LINES_ABOVE for count in counts[1:] or counts)
    return is_usual and counts[0] > 0 and nearly_all(end_well) and n_before <= _MOST_LINES_ABOVE


def without_lines_before_trees(text: str) -> Stripped:
    """What stands before a tree is its id, if that is one word with a digit."""
    lines, ids, last_id = [], {}, ""
    for number, (before, tree, _) in enumerate(_parted(text, has_trees=True), 1):
        first_cell = before.lstrip(";#%/ ").partition("\t")[0].strip(":. ")
        if re.fullmatch(r"\S*[0-9]\S*", first_cell[:200]):
            last_id = first_cell
        if tree.strip() and last_id:
            ids[number], last_id = last_id, ""
        lines.append(tree)
    return Stripped("\n".join(lines), ids)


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


def has_bracketed_words(sample: str) -> bool:
    """Whether each word is a bracket of its own, as in ``(NN (otter))``."""
    innermost = (content.split() for content in _INNERMOST.findall(sample))
    return most(len(tokens) == 1 for tokens in innermost if any(map(str.isalpha, "".join(tokens))))


def tokens_of(line: str, words_have_brackets: bool) -> list[str]:
    if words_have_brackets:
        line = _INNERMOST.sub(
            lambda word: f" {one_token(word[1])} " if word[1].strip() else word[0], line
        )
    elif "\xa0" in line or "\u202f" in line:
        line = _SPACED_LEAF.sub(lambda leaf: leaf[1] + one_token(leaf[2]), line)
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
