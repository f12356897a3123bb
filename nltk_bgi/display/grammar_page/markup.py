"""Pieces of the page. All of the user's text passes through ``text``."""

import html
import unicodedata
from collections.abc import Iterable

from nltk import Tree

from nltk_bgi.grammar.tree_building.printable import for_markup


def text(value: str) -> str:
    return html.escape(for_markup(value))


def word(token: str) -> str:
    """Isolated, so that its direction does not reorder its neighbours."""
    return f"<bdi>{text(token)}</bdi>"


def link(symbol: int, name: str) -> str:
    return f'<a href="#s{symbol}">{text(name)}</a>'


def direction(tokens: Iterable[str]) -> str:
    """That of most of the letters."""
    kinds = [unicodedata.bidirectional(character) for token in tokens for character in token]
    return "rtl" if kinds.count("R") + kinds.count("AL") > kinds.count("L") else "ltr"


def folded(summary: str, content: str) -> str:
    return f"<details><summary>{summary}</summary>{content}</details>" if content else ""


def tree_figure(tree: Tree, symbols: dict[str, int], highlighted: Tree | None = None) -> str:
    """Nested lists for the style sheet to draw, so that the browser measures any script."""

    def item(node: Tree | str) -> str:
        if not isinstance(node, Tree):
            return f"<li>{word(node)}</li>"
        label = node.label()
        opening = '<li class="marked">' if node is highlighted else "<li>"
        return f"{opening}{link(symbols[label], label)}<ul>{''.join(map(item, node))}</ul></li>"

    tokens = tree.leaves()
    return (
        f'<figure dir="{direction(tokens)}"><figcaption>{" ".join(map(word, tokens))}</figcaption>'
        f'<div class="tree" tabindex="0"><ul>{item(tree)}</ul></div></figure>'
    )
