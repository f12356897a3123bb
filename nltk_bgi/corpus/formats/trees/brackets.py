"""Trees in brackets of any kind, on one line or many, perhaps among comments or SGML tags."""

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from nltk_bgi._errors import InputError, shorten, warn
from nltk_bgi.corpus.formats.entry import DECORATION, INDEX, TRACE, Entry, File
from nltk_bgi.corpus.formats.sniffing import SAMPLE_CHARACTERS, SAMPLE_TREES, over_share
from nltk_bgi.corpus.formats.trees import drawn_trees, round_brackets
from nltk_bgi.corpus.formats.trees import square_brackets as square
from nltk_bgi.corpus.formats.trees.crossing import in_word_order
from nltk_bgi.corpus.formats.trees.dialects import Dialect, Node, all_nodes
from nltk_bgi.corpus.formats.trees.drawing_marks import without_drawing_marks
from nltk_bgi.corpus.formats.trees.latex import has_latex_trees, latex_trees
from nltk_bgi.corpus.formats.trees.surroundings import (
    ROUND,
    SQUARE,
    Notation,
    Stripped,
    has_lines_beside_trees,
    without_lines_beside_trees,
    without_text_after_trees,
)
from nltk_bgi.corpus.treebank import MAX_DEPTH

# But #12 before a tree is its id.
_COMMENT = re.compile(r"^(?:\*x\*|#(?![0-9]+[.:]?[ \t]+[(\[])|;|%%).*", re.MULTILINE)
_SGML = re.compile(r"^[ \t]*<[/?!]?[A-Za-z][^<>\n]*>(?:[^()\n]*$)?|</\w+>[ \t]*$", re.MULTILINE)
# How a tree begins: with brackets, a label or a first word, and then more.
_OPENING = re.compile(r"\s*\((?:\s*\()*(?:[^\s()]+[\s(]|\s+\w[^\s()]*\s)\s*[^\s)]")
_NO_PARSE = re.compile(r"(?m)^\(\(?\)?\)$")

# Of the stretches from one bracket at the margin to the next. If those begin trees, all but the
# damaged ones balance, and one in three allows for a short file; if not, next to none does.
_BALANCED_SHARE = 0.3


class _Written(NamedTuple):
    """A tree as its file has it, in the form of round brackets."""

    line: int
    node: Node
    dropped: tuple[str, ...] = ()
    id: str | None = None
    is_forest: bool = False  # There each word is a bracket of its own.


def _sample(text: str) -> str:
    """The text's start, without comments and SGML."""
    start = round_brackets.without_psd_comments(text[:SAMPLE_CHARACTERS])
    return _NO_PARSE.sub("", _SGML.sub("", _COMMENT.sub("", start)))


def opens_with_bracket(text: str) -> bool:
    sample = _sample(text)
    return sample.lstrip().startswith("(") or square.opens_square(sample)


def _has_lines_beside_trees(sample: str, notation: Notation) -> bool:
    sample = square.without_asides(sample) if notation is SQUARE else sample
    return has_lines_beside_trees(without_text_after_trees(sample, notation), notation)


def looks_like_trees(text: str) -> bool:
    sample = _sample(text)
    if has_latex_trees(text) or _has_lines_beside_trees(sample, SQUARE):
        return True
    if square.opens_square(sample):
        return square.looks_like_square_trees(without_text_after_trees(sample, SQUARE))
    if _has_lines_beside_trees(sample, ROUND):
        return True
    unindented = [line.strip() for line in sample.split("\n") if line[:1].strip()]
    n_at_bracket = sum(line[0] in "()" for line in unindented)
    if text.lstrip().startswith("<") and n_at_bracket and "(" in sample:
        sample = sample[sample.index("(") :]  # Headers may hold lines of text.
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


def _nodes(
    file: File, brackets: str, tokens_of: Callable[[str, int], list[str]]
) -> Iterator[tuple[int, Node]]:
    """Each outermost bracket, as nested lists. ``tokens_of`` takes a line and the depth there."""

    def fault(line: int, problem: str) -> InputError:
        return file.fault(line, f"{problem}; mend the brackets, or use --format text")

    opening, closing = brackets[0], brackets[1]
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
        tokens = tokens_of(line, len(stack))
        if margin_begins_trees and line[:1] == opening and len(tokens) > 1:
            if not stack:
                root_labels.add(tokens[1])
            elif tokens[1] in root_labels and tokens.count(opening) >= tokens.count(closing) - 1:
                break  # A new tree begins, so the one before was never closed.
        for token in tokens:
            if round_brackets.is_bracket(token, opening):
                if not stack:
                    first_line = number
                stack.append([])
                if len(stack) > MAX_DEPTH:
                    raise fault(first_line, f"this tree is over {MAX_DEPTH} levels deep")
            elif not stack:
                raise fault(number, f"unbalanced brackets: {shorten(token)} is outside any tree")
            elif not round_brackets.is_bracket(token, closing):
                stack[-1].append(str(token))
            elif len(stack) > 1:
                node = stack.pop()
                stack[-1].append(node)
            else:
                yield first_line, stack.pop()
    if stack:
        raise fault(first_line, "unbalanced brackets: the tree that begins here is never closed")


def _as_round(trees: Iterator[_Written]) -> Iterator[_Written]:
    """From trees that were written to be drawn."""
    sample = list(islice(trees, SAMPLE_TREES))
    roots = [tree.node for tree in sample]
    labels = drawn_trees.inner_labels(roots)
    words_have_brackets = square.has_bracketed_words(roots)
    for line, node, dropped, tree_id, is_forest in chain(sample, trees):
        dropped += (INDEX,) * drawn_trees.n_indices(node)
        as_round = drawn_trees.as_round(node, labels, words_have_brackets or is_forest)
        yield _Written(line, as_round, dropped, tree_id)


def _only_trees(text: str, notation: Notation) -> Stripped:
    text = without_text_after_trees(text, notation)
    if has_lines_beside_trees(_sample(text), notation):
        return without_lines_beside_trees(_COMMENT.sub("", text), notation)
    return Stripped(text, {})


def _round_trees(file: File) -> Iterator[_Written]:
    text = round_brackets.without_psd_comments(file.text)
    if round_brackets.has_quoted_words(_sample(text)):
        text = round_brackets.without_quotes(text)
    if round_brackets.has_escaped_brackets(text):
        warn(f"{file.name}: a backslash before a bracket is read as an escape, as in NLTK")
        text = round_brackets.with_stand_ins(text)
    text, ids = _only_trees(round_brackets.with_numbered_words(text), ROUND)
    have_brackets = round_brackets.has_bracketed_words(_sample(text))
    nodes = _nodes(
        file._replace(text=text),
        "()",
        lambda line, _: round_brackets.tokens_of(line, have_brackets),
    )
    return (_Written(line, node, id=ids.get(line)) for line, node in nodes)


def _square_trees(file: File) -> Iterator[_Written]:
    text, ids = _only_trees(square.without_asides(file.text), SQUARE)
    for line, marked in _nodes(file._replace(text=text), "[]", square.tokens_of):
        node, n_lines_dropped = without_drawing_marks(marked)
        yield _Written(line, node, (DECORATION,) * n_lines_dropped, ids.get(line))


def _written_trees(file: File) -> Iterator[_Written]:
    if has_latex_trees(file.text):
        return _as_round(
            _Written(line, node, (DECORATION,) * n_decorations, is_forest=is_forest)
            for line, node, is_forest, n_decorations in latex_trees(file)
        )
    sample = _sample(file.text)
    is_square = square.opens_square(sample) or _has_lines_beside_trees(sample, SQUARE)
    return _as_round(_square_trees(file)) if is_square else _round_trees(file)


def _is_empty(root: Node) -> bool:
    """As a parser writes a sentence that it could not parse: ``(())`` or ``(ROOT ())``."""
    nodes = list(islice(all_nodes([root]), 3))
    strings = [item for node in nodes for item in node if isinstance(item, str)]
    return len(nodes) < 3 and strings in ([], ["ROOT"], ["TOP"], ["S1"])


def _as_written(tree: _Written, lines: list[str]) -> str:
    """A tree that has a line to itself keeps even its spaces."""
    text, line = round_brackets.written(tree.node), lines[tree.line - 1].strip()
    return (
        line
        if len(line) < 2 * len(text) and "".join(line.split()) == "".join(text.split())
        else text
    )


def _entry(file: File, tree: _Written, dialect: Dialect) -> Entry:
    try:
        reading = dialect.read(tree.node, file.trees or dialect.numbered_leaves, file.annotations)
    except InputError as error:
        raise file.fault(tree.line, f"{error}; mend it, or give --format") from None
    entry = Entry(tree.line, reading.words, reading.tree)
    if dialect.numbered_leaves and reading.tree is not None:
        entry = in_word_order(file, tree.line, reading.tree)
    return entry._replace(
        id=reading.id or tree.id,
        dropped=(*entry.dropped, *tree.dropped, *reading.dropped),
    )


def read_trees(file: File, labelled: bool | None = None) -> Iterator[Entry]:
    """``labelled`` is whether a bracket's first token is a label; None to tell from the file.

    With ``as_written``, an entry's record is its tree on one line of round brackets.
    """
    trees = _written_trees(file)
    labelled = True if labelled is None and has_latex_trees(file.text) else labelled
    sample = list(islice(trees, SAMPLE_TREES))
    try:
        dialect = Dialect.of([tree.node for tree in sample], file.name, labelled)
    except InputError as error:
        raise file.fault(sample[0].line, str(error)) from None
    empty_lines, lines = [], file.text.split("\n") if file.as_written else []
    for tree in chain(sample, trees):
        if _is_empty(tree.node):
            empty_lines.append(tree.line)
        elif (entry := _entry(file, tree, dialect)).words:
            yield entry._replace(record=_as_written(tree, lines)) if lines else entry
        elif TRACE in entry.dropped:  # A schema, with labels and no words.
            empty_lines.append(tree.line)
    if empty_lines:
        warn(f"{file.name}:{empty_lines[0]}: {len(empty_lines)} empty tree(s) passed over")
