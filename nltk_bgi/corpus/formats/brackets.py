"""Trees in round or square brackets, on one line or many, perhaps among comments or SGML tags."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from nltk_bgi._errors import InputError, shorten
from nltk_bgi.corpus.formats import square_brackets as square
from nltk_bgi.corpus.formats.dialects import Dialect, Node
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.sniffing import SAMPLE_CHARACTERS, SAMPLE_TREES, over_share
from nltk_bgi.corpus.treebank import MAX_DEPTH
from nltk_bgi.corpus.words import one_token

_TOKEN = re.compile(r"[()]|[^\s()]+")
_SQUARE_TOKEN = re.compile(r"[\[\]]|[^\s\[\]]+")
_COMMENT = re.compile(r"^(?:\*x\*|#|;;|%%).*", re.MULTILINE)
_SGML = re.compile(r"^[ \t]*<[/?!]?[A-Za-z][^<>\n]*>(?:[^()\n]*$)?|</\w+>[ \t]*$", re.MULTILINE)
# How a tree begins: with brackets, a label or a first word, and then more.
_OPENING = re.compile(r"\s*\((?:\s*\()*(?:[^\s()]+[\s(]|\s+\w[^\s()]*\s)\s*[^\s)]")
# A tag, and then one word with no-break spaces in it.
_SPACED_LEAF = re.compile(r"(\([^\s()]+[ \t]+)([^\s()]+(?:[\xa0\u202f][^\s()]+)+)(?=\))")
_LONE_PUNCTUATION = re.compile(r"\(([^\w\s()]+)\)")  # Floresta writes a comma as (,).

# Of the stretches from one bracket at the margin to the next. If those begin trees, all but the
# damaged ones balance, and one in three allows for a short file; if not, next to none does.
_BALANCED_SHARE = 0.3


def _sample(text: str) -> str:
    """The text's start, without comments and SGML."""
    return _SGML.sub("", _COMMENT.sub("", text[:SAMPLE_CHARACTERS]))


def opens_with_bracket(text: str) -> bool:
    sample = _sample(text)
    return sample.lstrip().startswith("(") or square.opens_square(sample)


def looks_like_trees(text: str) -> bool:
    sample = _sample(text)
    if square.opens_square(sample):
        return square.looks_like_square_trees(sample)
    unindented = [line.strip() for line in sample.split("\n") if line[:1].strip()]
    n_at_bracket = sum(line[0] in "()" for line in unindented)
    if text.lstrip().startswith("<") and n_at_bracket:  # Headers may hold lines of text.
        sample = sample[sample.index("(") :]
    if not _OPENING.match(sample) or (unindented and n_at_bracket <= len(unindented) / 2):
        return False
    # Tokenised text may also open with "( ", but then goes on after its bracket closes.
    if re.match(r"[\s(]*\( \w", sample):
        whole_lines = unindented[:-1] or unindented  # The sample may cut the last one short.
        return all(line.endswith(")") for line in whole_lines)
    return True


def _margin_begins_trees(text: str, opening: str, closing: str) -> bool:
    """Whether a bracket at the margin begins a tree, by the file's own habit.

    If so, a missing bracket shows at once, and an extra one further on cannot hide it.
    """
    stretches = f"\n{_sample(text)}".split(f"\n{opening}")[1:]  # Each without its first bracket.
    balanced = (stretch.count(opening) + 1 == stretch.count(closing) for stretch in stretches)
    all_close = all(stretch.rstrip().endswith(closing) for stretch in stretches[:-1])
    return all_close and over_share(_BALANCED_SHARE, balanced)


def _round_tokens(line: str) -> list[str]:
    if "\xa0" in line or "\u202f" in line:
        line = _SPACED_LEAF.sub(lambda leaf: leaf[1] + one_token(leaf[2]), line)
    return _TOKEN.findall(_LONE_PUNCTUATION.sub(r"(\1 \1)", line))


def _square_tokens(line: str, depth: int) -> list[str]:
    closes_the_tree = depth + line.count("[") == line.count("]")
    return _SQUARE_TOKEN.findall(square.with_stop_inside(line) if closes_the_tree else line)


def _nodes(file: File, is_square: bool) -> Iterator[tuple[int, Node]]:
    """Each outermost bracket, as nested lists of its tokens."""

    def fault(line: int, problem: str) -> InputError:
        return file.fault(line, f"{problem}; mend the brackets, or use --format text")

    opening, closing = ("[", "]") if is_square else ("(", ")")
    margin_begins_trees = _margin_begins_trees(file.text, opening, closing)
    in_sgml = file.text.lstrip().startswith("<")
    root_labels: set[str] = set()
    stack: list[Node] = []  # The open brackets, outermost first.
    first_line = 0  # Of the latest tree.
    for number, line in file.lines():
        if not stack and _COMMENT.match(line):
            continue
        if in_sgml and "<" in line and (not stack or line.rstrip().endswith(">")):
            line = _SGML.sub("", line)
        if in_sgml and not stack and not first_line and not line.lstrip().startswith(opening):
            continue  # A header's text, before the first tree.
        tokens = _square_tokens(line, len(stack)) if is_square else _round_tokens(line)
        if margin_begins_trees and line[:1] == opening and len(tokens) > 1:
            if not stack:
                root_labels.add(tokens[1])
            elif tokens[1] in root_labels and tokens.count(opening) >= tokens.count(closing) - 1:
                break  # A new tree begins, so the one before was never closed.
        for token in tokens:
            if token == opening:
                if not stack:
                    first_line = number
                stack.append([])
                if len(stack) > MAX_DEPTH:
                    raise fault(first_line, f"this tree is over {MAX_DEPTH} levels deep")
            elif not stack:
                raise fault(number, f"unbalanced brackets: {shorten(token)} is outside any tree")
            elif token != closing:
                stack[-1].append(token)
            elif len(stack) > 1:
                node = stack.pop()
                stack[-1].append(node)
            else:
                yield first_line, stack.pop()
    if stack:
        raise fault(first_line, "unbalanced brackets: the tree that begins here is never closed")


def _square_nodes(file: File) -> Iterator[tuple[int, Node]]:
    nodes = _nodes(file._replace(text=square.without_asides(file.text)), is_square=True)
    sample = list(islice(nodes, SAMPLE_TREES))
    bracketed_words = square.has_bracketed_words([node for _, node in sample])
    return ((line, square.as_round(node, bracketed_words)) for line, node in chain(sample, nodes))


def read_trees(file: File, labelled: bool | None = None) -> Iterator[Entry]:
    """``labelled`` is whether a bracket's first token is a label; None to tell from the file."""
    is_square = square.opens_square(_sample(file.text))
    nodes = _square_nodes(file) if is_square else _nodes(file, is_square)
    sample = list(islice(nodes, SAMPLE_TREES))
    dialect = Dialect.of([node for _, node in sample], file.name, labelled)
    for line, node in chain(sample, nodes):
        try:
            words, tree = dialect.read(node, file.trees)
        except InputError as error:
            raise file.fault(line, f"{error}; mend it, or give --format") from None
        if words:
            yield Entry(line, words, tree)
