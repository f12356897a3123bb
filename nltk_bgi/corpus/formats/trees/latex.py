"""Trees in LaTeX, for the packages qtree, tikz-qtree and forest. All around them is passed over."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from nltk_bgi._errors import InputError, warn
from nltk_bgi.corpus.formats.entry import File
from nltk_bgi.corpus.formats.trees.dialects import Node
from nltk_bgi.corpus.formats.trees.drawn_trees import SILENT_WORD, Literal, is_category
from nltk_bgi.corpus.formats.trees.latex_macros import (
    Macro,
    expanded,
    macros_in,
    without_definitions,
)
from nltk_bgi.corpus.formats.trees.latex_text import printed
from nltk_bgi.corpus.treebank import MAX_DEPTH

_COMMENT = re.compile(r"(\\.)|%.*")
_NOT_TYPESET = re.compile(
    r"\\begin\{(comment|verbatim|lstlisting)\}.*?(?:\\end\{\1\}|\Z)|\\iffalse\b.*?(?:\\fi\b|\Z)"
    r"|\\verb\*?([^\w\s])[^\n]{0,500}?\2|\\end\{document\}.*?(?=\\begin\{document\}|\Z)"
    r"|\\documentclass.*?(?:\\begin\{document\}|(?=\\documentclass)|\Z)",
    re.DOTALL,
)
_START = re.compile(r"\\begin\s*\{forest\}|\\Forest\*?\s*\{|(?P<qtree>\\Tree)\s*(?=\[|\\qroof)")
# The trees alone, without their commands: qtree's dots, or forest's options.
_BARE_START = re.compile(r"(?P<qtree>)(?=\[\.[^\s\]])|(?=\[)")
_LOOKS_BARE = re.compile(r"\A\s*\[\.[^\s\]]|,\s*(?:roof\s*[,\]]|(?:tier|name|align)\s*=)")
_MARK = re.compile(r"\\.|[\[\]{},\s$]", re.DOTALL)  # Where a piece of a tree may end.
_WORD = re.compile(r"(?<![\\\w{])[^\W\d]")  # The first letter of one, but not of a command.
_SPACE = re.compile(r"\s*")
_QTREE_ASIDE = re.compile(r"\\edge\b[^;]{0,300};|!\s*(?:\\\w+(?:\{[^{}]*\})?|\{[^{}]*\})")
_ROOF = re.compile(r"\\qroof\s*(?=\{)")
_LINE_BREAK = re.compile(r"(?<!\\)\\\\(?:\[[-0-9.]+[a-z]{2}\])?")
_HAS_INDEX = re.compile(r"(?<!\\)[$_^]|\\(?:textsu[bp]|sub|ind|sout)")  # Or other mathematics.
_MATH_TRACE = re.compile(r"[\s{]*\$[te]\$[\s{}]*")
_FEATURES = re.compile(
    r"(?:^|(?<=[\w'}]))\s?\[[^\[\]]+\]$"
)  # As in T[+past], or on their own line.
# Language Science Press writes a word and its gloss so, in forest: [schläft;sleeps].
_BEFORE_GLOSS = re.compile(r"(?<=[\w}]);(?=[\w\\])")
_PHANTOM = re.compile(r",\s*phantom\s*(?:,|$)")


class LatexTree(NamedTuple):
    line: int
    node: Node
    is_forest: bool
    n_decorations: int  # Glosses, features and unknown commands, all of which are left out.


def _without_comments(text: str) -> str:
    return _COMMENT.sub(lambda match: match[1] or "", text)


def _typeset(text: str) -> str:
    """With the same lines, but no comments, no preamble and no code that is only quoted."""
    text = _NOT_TYPESET.sub(lambda match: "\n" * match[0].count("\n"), _without_comments(text))
    return without_definitions(text)


def has_latex_trees(text: str) -> bool:
    if "\\" in text and _START.search(text):
        return bool(_START.search(_without_comments(text)))
    return text.lstrip().startswith("[") and bool(_LOOKS_BARE.search(text))


class _Scanner:
    def __init__(self, text: str, position: int, macros: Mapping[str, Macro]) -> None:
        self.text, self.position, self.n_decorations = text, position, 0
        self._macros = macros

    def _next(self) -> str:
        """The next character that is no space."""
        space = _SPACE.match(self.text, self.position)
        self.position = space.end() if space else self.position
        if self.position == len(self.text):
            raise InputError("this tree is never closed")
        return self.text[self.position]

    def until(self, ends: str) -> str:
        """Up to one of these characters that is outside all braces. A space stands for any."""
        start, depth, is_math = self.position, 0, False
        for mark in _MARK.finditer(self.text, start):
            character = " " if mark[0].isspace() else mark[0]
            if depth == 0 and character in ends and not (is_math and character in " ,"):
                if self.text.find("\\end{forest}", start, mark.start()) >= 0:
                    break
                self.position = mark.start()
                return self.text[start : self.position]
            is_math ^= character == "$"
            if (depth := depth + (character == "{") - (character == "}")) < 0:
                break
        raise InputError("this tree, or a brace in it, is never closed")

    def _lines(self, source: str) -> list[str]:
        lines = [printed(line) for line in _LINE_BREAK.split(source)]
        self.n_decorations += sum(n_unknown for _, n_unknown in lines)
        return [text for text, _ in lines if text]

    def _without_features(self, line: str) -> str:
        bare, n_bundles = _FEATURES.subn("", line)
        self.n_decorations += n_bundles
        return bare

    def _label(self, source: str) -> str:
        source = expanded(source, self._macros)
        first, *others = self._lines(source) or [""]
        self.n_decorations += len(others)
        label = "_".join((self._without_features(first) or first).split())
        return label if _HAS_INDEX.search(source) else Literal(label)

    def _leaf(self, source: str) -> Node:
        """Its words. Of several lines, the first is their tag if it looks like one."""
        source = expanded(source, self._macros)
        lines = [SILENT_WORD] if _MATH_TRACE.fullmatch(source) else self._lines(source)
        if lines and is_category(_FEATURES.sub("", lines[0])):
            bare = [*filter(None, map(self._without_features, lines))]
            lines = [*bare, SILENT_WORD] if len(bare) == 1 and bare != lines else bare
        elif lines and _FEATURES.fullmatch(lines[0]):
            lines = [self._without_features(line) or SILENT_WORD for line in lines]
        has_tag = len(lines) > 1 and is_category(lines[0])
        self.n_decorations += max(len(lines) - 1 - has_tag, 0)
        return [[lines[0], *lines[1].split()]] if has_tag else "".join(lines[:1]).split()

    def _open(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise InputError(f"this tree is over {MAX_DEPTH} levels deep")
        self.position += 1

    def forest(self, depth: int = 1) -> Node:
        """What the bracket here adds to its parent: a node, or words."""
        self._open(depth)
        content, options = self.until(",[]").strip(), self.until("[]")
        children: Node = []
        is_leaf = True
        while self._next() == "[":
            added = self.forest(depth + 1)
            children += added
            is_leaf = is_leaf and not added
            self.until("[]")  # Its afterthought: TikZ code.
        self.position += 1
        if not is_leaf:
            return [[self._label(content) or "?", *children]]
        if _PHANTOM.search(options):
            return []
        if "no edge" in options and "tier=word" not in options:  # A gloss under a word.
            self.n_decorations += "tier=gloss" not in options
            return []
        is_spelt_out = "tier=word" in options and content[:1] == "{"
        if is_spelt_out and not _HAS_INDEX.search(content) and not _LINE_BREAK.search(content):
            return [*map(Literal, "".join(self._lines(expanded(content, self._macros))).split())]
        words = self._leaf(_BEFORE_GLOSS.sub(r"\\\\", content, count=1))
        return (
            words
            if len(words) > 1 or "roof" in options or not words or isinstance(words[0], list)
            else [words]
        )

    def _after_dot(self) -> str:
        """A label's source, if a dot is here."""
        if self.text[self.position : self.position + 1] != ".":
            return ""
        self.position += 1
        start = self.until("{") if self.text.startswith("\\node", self.position) else ""
        return start + self.until(" []}")

    def qtree(self, depth: int = 1) -> Node:
        """As ``forest``, for the next item."""
        character = self._next()
        if aside := _QTREE_ASIDE.match(self.text, self.position):
            self.position = aside.end()
            return []
        if roof := _ROOF.match(self.text, self.position):
            self.position = roof.end()
            source = self.until(" []}")
            text, dot, label = source.rpartition("}.")
            text, label = (text + "}", label) if dot else (source, "")
            return [[self._label(label) or "?", *self._leaf(text)]]
        if character != "[":
            start = self.until("{") if self.text.startswith("\\node", self.position) else ""
            return self._leaf(start + self.until(" []"))
        self._open(depth)
        source, children = self._after_dot(), []
        while self._next() != "]":
            children += self.qtree(depth + 1)
        self.position += 1
        is_dotted = self.text[self.position + 1 : self.position + 2].strip()
        closing_source = self._after_dot() if is_dotted else ""  # As in [ a b ].NP
        if not children and _LINE_BREAK.search(source):  # As in [.NP\\John ]
            return self._leaf(source)
        return [[self._label(source) or self._label(closing_source) or "?", *children]]


def latex_trees(file: File) -> Iterator[LatexTree]:
    text = _typeset(file.text) + "\n"
    starts = _START if _START.search(_without_comments(file.text)) else _BARE_START
    macros = macros_in(_without_comments(file.text))
    position, line, counted_to, between_trees = 0, 1, 0, []
    while start := starts.search(text, position):
        line, counted_to = line + text.count("\n", counted_to, start.start()), start.start()
        between_trees.append((position, start.start()))
        scanner = _Scanner(text, start.end(), macros)
        try:
            if start["qtree"] is None:
                scanner.until("[")  # Past forest's preamble.
            nodes = scanner.forest() if start["qtree"] is None else scanner.qtree()
        except InputError as error:
            raise file.fault(line, f"{error}; mend its brackets and braces") from None
        position = scanner.position
        is_node = len(nodes) == 1 and isinstance(nodes[0], list)
        root = nodes[0] if is_node else ["?", *nodes]
        yield LatexTree(line, root, start["qtree"] is None, scanner.n_decorations)
    if starts is _BARE_START:  # This is no paper, so its other text may be a sentence to parse.
        _warn_of_text_between(file, text, [*between_trees, (position, len(text))])


def _warn_of_text_between(file: File, text: str, stretches: list[tuple[int, int]]) -> None:
    if words := [word for stretch in stretches if (word := _WORD.search(text, *stretch))]:
        line = text.count("\n", 0, words[0].start()) + 1
        warn(
            f"{file.name}:{line}: text outside the trees is passed over, in {len(words):,} "
            "place(s); if it has sentences to parse, give --format text"
        )
