"""Trees in LaTeX: for the package forest, or for tikz-dependency. A user's text stays text."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from nltk import Tree

from nltk_bgi.corpus.dependencies import Dependencies
from nltk_bgi.display.arcs import arc_levels
from nltk_bgi.display.interlinear import gloss_parts
from nltk_bgi.grammar.tree_building.printable import check_drawable, for_markup

FOREST, TIKZ_DEPENDENCY = "forest", "tikz-dependency"

_ESCAPES = {character: "\\" + character for character in "$%#_{}"}
_ESCAPES |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_ESCAPES |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
_ESCAPES |= {"&": r"\symbol{38}"}  # In tikz-dependency, \& parts the words.
_ESCAPES |= {"∅": r"\ensuremath{\emptyset}"}  # Text fonts lack it.
_LEVEL_HEIGHT = 3  # In ex: room for an arc's label.
_FOREST_STYLE = "for tree={parent anchor=south, child anchor=north}"
# A tree that is wider than the text shrinks to fit it. TikZ loads the package for this.
_FITTED = r"\noindent\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
_LIGATURE = re.compile(r"(?<=[-'`,!?])(?=[-'`,])")  # As two hyphens make a dash.


def _one_line(text: Any) -> str:
    return " ".join(for_markup(str(text)).split())


def _escaped(text: Any) -> str:
    r"""
    >>> print(_escaped("50%--a_b"))
    50\%-{}-a\_b
    """
    plain = _one_line(text)
    return _LIGATURE.sub("{}", "".join(_ESCAPES.get(character, character) for character in plain))


def _gloss(word: str) -> str:
    return "".join(
        rf"\textsc{{{_escaped(part.text.lower())}}}" if part.is_grammatical else _escaped(part.text)
        for part in gloss_parts(word)
    )


def preamble_note(package: str) -> str:
    return (
        f"% Put \\usepackage{{{package}}} in your preamble.\n"
        "% For the IPA or any script but Latin, use XeLaTeX or LuaLaTeX with a font that has the "
        "letters,\n% as in \\usepackage{fontspec} \\setmainfont{Noto Serif}. Any that it lacks are "
        "left blank.\n"
    )


def _as_example(lines: Sequence[str], sentence: Sequence[str], note: str) -> str:
    """With the sentence's id and the note above, as comments, and its translation below."""
    comments = [getattr(sentence, "id", None), note]
    above = [f"% {_one_line(comment)}" for comment in comments if comment]
    translation = getattr(sentence, "translation", None)
    below = [rf"\par\nobreak\noindent `{{}}{_escaped(translation)}{{}}'"] if translation else []
    return "\n".join([*above, _FITTED, *lines, r"\unskip}", *below, r"\par\bigskip", ""])


def _forest_lines(node: Any, depth: int) -> Iterator[str]:
    indent = "  " * depth
    if not isinstance(node, Tree):
        gloss = _gloss(node)
        under = gloss and f", l sep=0pt [{{{gloss}}}, no edge, tier=gloss, l=0pt, font=\\small]"
        yield f"{indent}[{{{_escaped(node)}}}, tier=word{under}]"
    elif len(node) == 1 and not isinstance(node[0], Tree):
        yield f"{indent}[{{{_escaped(node.label())}}} {next(_forest_lines(node[0], 0))}]"
    else:
        yield f"{indent}[{{{_escaped(node.label())}}}"
        for child in node:
            yield from _forest_lines(child, depth + 1)
        yield f"{indent}]"


def as_forest(tree: Tree, sentence: Sequence[str] = (), note: str = "") -> str:
    """Glosses stand under the leaves. The ``sentence`` may have an id and a translation."""
    check_drawable(tree)
    return _as_example(
        [r"\begin{forest}", _FOREST_STYLE, *_forest_lines(tree, 0), r"\end{forest}"], sentence, note
    )


def as_tikz_dependency(tree: Dependencies, sentence: Sequence[str] = (), note: str = "") -> str:
    """As ``as_forest``, with a row each for the words, their glosses and their tags."""
    rows = [
        [*map(_escaped, tree.tokens)],
        [*map(_gloss, tree.tokens)],
        [rf"\footnotesize {_escaped(tag)}" if tag else "" for tag in tree.tags],
    ]
    lines = [
        r"\begin{dependency}",
        r"  \begin{deptext}[column sep=0.8em]",
    ]
    lines += [
        "    " + r" \& ".join(f"{{{cell}}}" for cell in row) + r" \\" for row in rows if any(row)
    ]
    lines.append(r"  \end{deptext}")
    arcs = zip(tree.heads, tree.relations, arc_levels(tree), strict=True)
    for position, (head, relation, level) in enumerate(arcs):
        word, height = f"{{{position + 1}}}", f"[edge height={_LEVEL_HEIGHT * level}ex]"
        label = f"{{{{{_escaped(relation or '')}}}}}"
        if head == position:
            lines.append(rf"  \deproot{height}{word}{label}")
        elif head is not None:
            lines.append(rf"  \depedge{height}{{{head + 1}}}{word}{label}")
    return _as_example([*lines, r"\end{dependency}"], sentence, note)
