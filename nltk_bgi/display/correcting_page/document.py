"""The page itself: its markup, style and script, and the trees as JSON, in one file."""

import hashlib
import json
from collections import Counter
from collections.abc import Sequence
from importlib.resources import files
from math import prod
from string import Template
from typing import Any

from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.annotation import tag_of
from nltk_bgi.corpus.treebank import is_preterminal, leaves
from nltk_bgi.display.interlinear import interlinear_by_spelling
from nltk_bgi.display.markup import direction, text
from nltk_bgi.display.scripts import joined_modules
from nltk_bgi.grammar.tree_building.printable import bracketed, escaped

_DOUBTED_UNDER = 0.6  # A node that is little likelier right than wrong deserves a second look.
_LIKELY = 0.5


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def script(*names: str) -> str:
    return joined_modules(__package__, *names)


def _unwrapped(tree: Tree) -> Tree:
    """Without the Penn Treebank's outer brackets, which have no label."""
    return tree[0] if not tree.label() and len(tree) == 1 and isinstance(tree[0], Tree) else tree


def _line(tree: Tree) -> str:
    """A node that the user left without a label stays so."""
    if all(node.label() for node in tree.subtrees()):
        return bracketed(tree)
    children = (_line(child) if isinstance(child, Tree) else escaped(child) for child in tree)
    return f"({tree.label() and escaped(tree.label())} {' '.join(children)})"


def _has_bare_words(tree: Tree) -> bool:
    return any(
        len(node) > 1 and not all(isinstance(child, Tree) for child in node)
        for node in tree.subtrees()
    )


def _doubted(draft: Tree) -> set[int]:
    """The ids of the nodes to mark. A tree that is probably wrong somewhere has at least one.

    The root's confidence is the whole tree's, so it is marked only for what the others may lack.
    """
    nodes = [node for node in draft.subtrees() if node is not draft and hasattr(node, "confidence")]
    if doubted := {id(node) for node in nodes if node.confidence < _DOUBTED_UNDER}:
        return doubted
    if prod(node.confidence for node in nodes) < _LIKELY:
        return {id(min(nodes, key=lambda node: node.confidence))}
    return {id(draft)} if getattr(draft, "confidence", 1.0) < _DOUBTED_UNDER else set()


def _spans(draft: Tree, tagged: bool, text_direction: str) -> dict[str, Any]:
    """The draft in the form that ``tree.js`` describes."""
    if not all(len(node) for node in draft.subtrees()):
        raise InputError("a draft has a node with no words; remove that node")
    words: list[str] = []
    tags, phrases, doubted = [], [], _doubted(draft)

    def label_and_doubt(node: Tree) -> dict[str, Any]:
        return {"label": escaped(node.label() or "?"), "doubted": id(node) in doubted}

    def add(node: Tree | str) -> None:
        if isinstance(node, Tree) and not (tagged and is_preterminal(node)):
            phrases.append(phrase := {**label_and_doubt(node), "start": len(words)})
            for child in node:
                add(child)
            phrase["end"] = len(words)
        else:
            tag = node if isinstance(node, Tree) else Tree("?", [node])
            words.append(tag[0])
            tags.append(label_and_doubt(tag))

    add(Tree("?", [draft]) if tagged and is_preterminal(draft) else draft)
    return {
        "words": words,
        "written": [escaped(word) for word in words],
        "direction": text_direction,
        "tags": tags if tagged else None,
        "phrases": phrases,
    }


def _corpus_tags(sentences: Sequence[Sequence[str]]) -> list[str]:
    """The commonest first."""
    counts = Counter(tag_of(word) for sentence in sentences for word in sentence)
    return [escaped(tag) for tag, _ in counts.most_common() if tag]


def correcting_page(
    drafts: Sequence[Tree],
    given: Sequence[Tree],
    labels: Sequence[str],
    tags: Sequence[str],
    title: str,
    sentences: Sequence[Sequence[str]] = (),
) -> str:
    """The page for the drafts. Its download holds the ``given`` trees, then those marked done.

    ``labels`` and ``tags`` are the user's so far, commonest first. A node whose ``confidence``
    is low is marked as doubted. A tree is glossed if one of the ``sentences`` has its words and
    annotation. Their tags are offered too.

    >>> draft = Tree.fromstring("(?1 (?2 dogs) (?3 bark))")
    >>> "<title>First round</title>" in correcting_page([draft], [], [], [], "First round")
    True
    """
    if not drafts:
        raise InputError("there is no sentence to correct; give text that has no trees yet")
    given = [*map(_unwrapped, given)]
    tagged = bool(tags) or not any(map(_has_bare_words, [*drafts, *given]))
    lines = [bracketed(tree) for tree in (*drafts, *given)]
    # Work that is stored in browsers is found by this digest, so it must not change.
    digest = hashlib.sha256(json.dumps(lines).encode()).hexdigest()[:16]
    interlinear = interlinear_by_spelling(sentences, map(leaves, (*drafts, *given)))
    text_direction = direction(word for tree in drafts for word in tree.leaves())
    data = {
        "id": f"{digest} {len(drafts)}",
        "drafts": [_spans(draft, tagged, text_direction) for draft in drafts],
        "given": [
            {"written": [*map(escaped, leaves(tree))], "line": _line(tree)} for tree in given
        ],
        "known": {"phrase": [*map(escaped, labels)], "tag": [*map(escaped, tags)]},
        "corpusTags": _corpus_tags(sentences),
        "interlinear": [(spelling, entry._asdict()) for spelling, entry in interlinear.items()],
    }
    return Template(_asset("page.html")).substitute(
        title=text(title),
        style=_asset("style.css"),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script=script("main.js"),
    )
