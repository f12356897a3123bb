"""Pieces of the page. All of the user's text passes through ``text``."""

import html
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice

from nltk import Tree

from nltk_bgi.display.interlinear import GlossPart, Interlinear, gloss_parts
from nltk_bgi.grammar.tree_building.printable import for_markup

_SAMPLE_TOKENS = 5000  # Enough to outweigh a foreign title or table.


def text(value: str) -> str:
    return html.escape(for_markup(value))


def word(token: str) -> str:
    """Isolated, so that its direction does not reorder its neighbours.

    A bracket or a quote has no direction of its own, and is mirrored by the corpus's.
    """
    if not any(map(str.isalnum, token)):
        return f'<bdi class="sign">{text(token)}</bdi>'
    return f"<bdi>{text(token)}</bdi>"


def link(symbol: int, name: str) -> str:
    return f'<a href="#s{symbol}">{text(name)}</a>'


def direction(tokens: Iterable[str]) -> str:
    """That of most of the letters. It is the corpus's, since a phrase may be all foreign names."""
    sample = islice(tokens, _SAMPLE_TOKENS)
    kinds = [unicodedata.bidirectional(character) for token in sample for character in token]
    return "rtl" if kinds.count("R") + kinds.count("AL") > kinds.count("L") else "ltr"


def folded(summary: str, content: str) -> str:
    return f"<details><summary>{summary}</summary>{content}</details>" if content else ""


def _gloss(parts: list[GlossPart]) -> str:
    content = "".join(
        f'<span class="grammatical">{text(part.text)}</span>'
        if part.is_grammatical
        else text(part.text)
        for part in parts
    )
    return f'<span class="gloss" dir="auto">{content}</span>' if content else ""


def _column(lines: Iterable[str]) -> str:
    return f'<span class="column">{"".join(lines)}</span>'


def glossed_word(token: str, is_underlined: bool = False) -> str:
    """With its gloss under it, if it has one."""
    form = f"<u>{word(token)}</u>" if is_underlined else word(token)
    gloss = _gloss(gloss_parts(token))
    return _column([form, gloss]) if gloss else form


def _caption(tokens: Sequence[str], interlinear: Interlinear | None) -> str:
    """The sentence, as a numbered example in a grammar has it."""
    words = [*map(word, tokens)]
    if interlinear is None:
        return " ".join(words)
    morphemes = [
        f'<span class="morphemes" dir="auto">{text(line)}</span>' for line in interlinear.morphemes
    ]
    lines = filter(None, [words, morphemes, [*map(_gloss, interlinear.glosses)]])
    notes = {"id": interlinear.id, "translation": interlinear.translation}
    last_line = " ".join(
        f'<bdi class="{name}">{text(note)}</bdi>' for name, note in notes.items() if note
    )
    return " ".join(map(_column, zip(*lines, strict=True))) + f"<p>{last_line}</p>"


def tree_figure(
    tree: Tree,
    symbols: dict[str, int],
    interlinear: Interlinear | None,
    text_direction: str,
    highlighted: Tree | None = None,
) -> str:
    """Nested lists for the style sheet to draw, so that the browser measures any script."""

    def item(node: Tree | str) -> str:
        if not isinstance(node, Tree):
            return f"<li>{glossed_word(node)}</li>"
        label = node.label()
        opening = '<li class="marked">' if node is highlighted else "<li>"
        return f"{opening}{link(symbols[label], label)}<ul>{''.join(map(item, node))}</ul></li>"

    tokens = tree.leaves()
    caption = _caption(tokens, interlinear)
    return (
        f'<figure dir="{text_direction}"><figcaption>{caption}</figcaption>'
        f'<div class="tree" tabindex="0"><ul>{item(tree)}</ul></div></figure>'
    )


def enclosed(opening: str, content: str, closing: str) -> str:
    """Nothing, if there is no content."""
    return opening + content + closing if content else ""
