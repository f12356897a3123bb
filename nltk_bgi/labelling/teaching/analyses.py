"""A user's trees as tags and labelled spans, which is how the teacher and the student see them."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.placeholders import is_placeholder
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.corpus.sentences import each_tree
from nltk_bgi.grammar.parsing.trees import escaped

BARE = ""  # The tag of a word that has none.
_FEW_BARE, _MOSTLY_BARE = 0.2, 0.5


class Node(NamedTuple):
    start: int
    end: int
    label: str | None  # None for a placeholder.


class Analysis(NamedTuple):
    tokens: list[str]
    tags: list[str | None]  # None where it is not known.
    nodes: list[Node]  # The phrases, each before those inside it and those to its right.

    @property
    def is_complete(self) -> bool:
        return all(self.tags) and all(node.label for node in self.nodes)


def cleaned(trees: Iterable[Any], preprocessing: Preprocessing) -> list[Tree]:
    """As ``read_corpus`` cleans them, so that NLTK's own treebanks may be given as they are."""
    found = []
    for tree, where in each_tree(trees):
        if (kept := preprocessing.tree(tree)) is None:
            raise InputError(f"{where} has no word; leave it out")
        found.append(kept)
    return found


def spelt_as_in(trees: list[Tree], text: Iterable[str]) -> list[Tree]:
    """In place. A treebank writes ``-LRB-`` where the text has a bracket, and ``_`` for a space."""
    words = dict.fromkeys(text)
    written = {escaped(word): word for word in words}
    for node in (node for tree in trees for node in tree.subtrees()):
        for place, child in enumerate(node):
            if isinstance(child, str) and child not in words:
                node[place] = written.get(child, child)
    return trees


def _known(node: Tree) -> str | None:
    """A question mark may be its own tag."""
    label = str(node.label())
    return None if (is_placeholder(label) or not label) and list(node) != [label] else label


def _with_lowest_as_tags(tree: Tree) -> Analysis:
    found = Analysis([], [], [])

    def visit(node: Tree | str) -> None:
        if not isinstance(node, Tree) or (len(node) == 1 and not isinstance(node[0], Tree)):
            found.tokens.append(node[0] if isinstance(node, Tree) else node)
            found.tags.append(_known(node) if isinstance(node, Tree) else BARE)
            return
        place, start = len(found.nodes), len(found.tokens)
        found.nodes.append(Node(start, start, None))
        for child in node:
            visit(child)
        found.nodes[place] = Node(start, len(found.tokens), _known(node))

    visit(tree)
    return found if found.nodes else found._replace(nodes=[Node(0, 1, None)])


def in_order(nodes: list[Node]) -> list[Node]:
    """Nodes over the same tokens keep their order."""
    return sorted(nodes, key=lambda node: (node.start, -node.end))


def analyses_of(trees: Sequence[Tree]) -> list[Analysis]:
    """In trees that leave words bare, ``[NP dogs]`` is a phrase, and ``NP`` no tag."""
    found = [_with_lowest_as_tags(tree) for tree in trees]
    pairs = [pair for one in found for pair in zip(one.tokens, one.tags, strict=True)]
    tags = [tag for token, tag in pairs if not is_punctuation(token)]
    bare = tags.count(BARE) / max(len(tags), 1)
    phrases: set[str | None] = {node.label for one in found for node in one.nodes}
    if bare > _FEW_BARE:
        phrases = {*tags, *phrases} if bare > _MOSTLY_BARE else phrases
        for one in found:
            for place, tag in enumerate(one.tags):
                if tag != BARE and tag in phrases:
                    one.nodes.append(Node(place, place + 1, tag))
                    one.tags[place] = BARE
    return [one._replace(nodes=in_order(one.nodes)) for one in found]
