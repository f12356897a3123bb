"""Trees in round or square brackets, on one line or many, perhaps among comments or SGML tags."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from nltk_bgi._errors import InputError, shorten
from nltk_bgi.corpus.formats import square_brackets as square
from nltk_bgi.corpus.formats.dialects import Dialect, Node
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.sniffing import SAMPLE, most
from nltk_bgi.corpus.treebank import MAX_DEPTH
from nltk_bgi.corpus.words import one_token

_TOKEN = re.compile(r"[()]|[^\s()]+")
_SQUARE_TOKEN = re.compile(r"[\[\]]|[^\s\[\]]+")
_COMMENT = re.compile(r"^(?:\*x\*|#|;;|%%).*", re.MULTILINE)
_SGML = re.compile(r"^[ \t]*<[/?!]?[A-Za-z][^<>\n]*>(?:[^()\n]*$)?|</\w+>[ \t]*$", re.MULTILINE)
_OPENING = re.compile(r"\s*\((?:\s*\()*(?:[^\s()]+[\s(]|\s+\w[^\s()]*\s)\s*[^\s)]")
_SPACED_LEAF = re.compile(r"(\([^\s()]+[ \t]+)([^\s()]+(?:[\xa0\u202f][^\s()]+)+)(?=\))")
_LONE_MARK = re.compile(r"\(([^\w\s()]+)\)")  # Floresta writes a comma as (,).
_SAMPLE_TREES = 300


def _body(text: str) -> str:
    return _SGML.sub("", _COMMENT.sub("", text[:SAMPLE]))


def opens_with_bracket(text: str) -> bool:
    return _body(text).lstrip().startswith("(") or square.opens_square(_body(text))


def looks_like_trees(text: str) -> bool:
    if square.opens_square(body := _body(text)):
        return square.looks_like_square_trees(body)
    margin = [line.strip() for line in body.split("\n") if line[:1].strip()]
    opened = sum(line[0] in "()" for line in margin)
    if text.lstrip().startswith("<") and opened:  # Headers may hold lines of text.
        body = body[body.index("(") :]
    if not _OPENING.match(body) or (margin and opened <= len(margin) / 2):
        return False
    # Tokenised text may also open with "( ", but then goes on after its bracket closes.
    spaced = re.match(r"[\s(]*\( \w", body)
    return not spaced or all(line.endswith(")") for line in margin[:-1] or margin)


def _margin_begins_trees(text: str, opening: str, closing: str) -> bool:
    """Whether a bracket at the margin begins a tree, by the file's own habit.

    If so, a missing bracket shows at once, and a spare one further on cannot hide it.
    """
    pieces = f"\n{_body(text)}".split(f"\n{opening}")[1:]
    whole = (piece.count(opening) + 1 == piece.count(closing) for piece in pieces)
    ends = (piece.rstrip().endswith(closing) for piece in pieces[:-1])
    return all(ends) and most(whole, 0.3)


def _round_tokens(line: str) -> list[str]:
    if "\xa0" in line or "\u202f" in line:
        line = _SPACED_LEAF.sub(lambda leaf: leaf[1] + one_token(leaf[2]), line)
    return _TOKEN.findall(_LONE_MARK.sub(r"(\1 \1)", line))


def _square_tokens(line: str, depth: int) -> list[str]:
    closes = depth + line.count("[") == line.count("]")
    return _SQUARE_TOKEN.findall(square.with_stop_inside(line) if closes else line)


def _nodes(file: File, is_square: bool) -> Iterator[tuple[int, Node]]:
    """Each outermost bracket, as nested lists of its tokens."""

    def fault(line: int, problem: str) -> InputError:
        return file.fault(line, f"{problem}; mend the brackets, or use --format text")

    opening, closing = ("[", "]") if is_square else ("(", ")")
    by_margin, beginnings = _margin_begins_trees(file.text, opening, closing), set[str]()
    stack: list[Node] = []
    opened_on, in_sgml = 0, file.text.lstrip().startswith("<")
    for number, line in file.lines():
        if not stack and _COMMENT.match(line):
            continue
        if in_sgml and "<" in line and (not stack or line.rstrip().endswith(">")):
            line = _SGML.sub("", line)
        if in_sgml and not stack and not opened_on and not line.lstrip().startswith(opening):
            continue
        tokens = _square_tokens(line, len(stack)) if is_square else _round_tokens(line)
        if by_margin and line[:1] == opening and len(tokens) > 1:
            if not stack:
                beginnings.add(tokens[1])
            elif tokens[1] in beginnings and tokens.count(opening) >= tokens.count(closing) - 1:
                break
        for token in tokens:
            if token == opening:
                opened_on = opened_on if stack else number
                stack.append([])
                if len(stack) > MAX_DEPTH:
                    raise fault(opened_on, f"this tree is over {MAX_DEPTH} levels deep")
            elif not stack:
                raise fault(number, f"unbalanced brackets: {shorten(token)} is outside any tree")
            elif token != closing:
                stack[-1].append(token)
            elif len(stack) > 1:
                node = stack.pop()
                stack[-1].append(node)
            else:
                yield opened_on, stack.pop()
    if stack:
        raise fault(opened_on, "unbalanced brackets: the tree that begins here is never closed")


def _square_nodes(file: File) -> Iterator[tuple[int, Node]]:
    nodes = _nodes(file._replace(text=square.without_asides(file.text)), is_square=True)
    sample = list(islice(nodes, _SAMPLE_TREES))
    bracketed = square.has_bracketed_words([node for _, node in sample])
    return ((line, square.as_round(node, bracketed)) for line, node in chain(sample, nodes))


def read_trees(file: File, labelled: bool | None = None) -> Iterator[Entry]:
    is_square = square.opens_square(_body(file.text))
    nodes = _square_nodes(file) if is_square else _nodes(file, is_square)
    sample = list(islice(nodes, _SAMPLE_TREES))
    dialect = Dialect.of([node for _, node in sample], file.name, labelled)
    for line, node in chain(sample, nodes):
        try:
            words, tree = dialect.read(node, file.trees)
        except InputError as error:
            raise file.fault(line, f"{error}; mend it, or give --format") from None
        if words:
            yield Entry(line, words, tree)
