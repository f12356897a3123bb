"""A dependency tree as plain lists, to and from NLTK's ``DependencyGraph``."""

from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from functools import partial
from typing import Any, NamedTuple

from nltk import Tree
from nltk.parse import DependencyGraph

from nltk_bgi._errors import InputError, shorten
from nltk_bgi.corpus.annotation import Token
from nltk_bgi.corpus.constituents import LabelledSpan
from nltk_bgi.corpus.sentences import each_sentence
from nltk_bgi.corpus.treebank import UNNAMED, tree_from_phrases

ROOT = "root"  # The relation, as Universal Dependencies spells it.

_BLANKS = None, "", "_"
_ABOVE_ROOTS = "ROOT"  # The phrase of a sentence with several roots.


class Dependencies(NamedTuple):
    """Each list is by token. A head is a position, counted from 0, and a root is its own head."""

    tokens: list[str]
    tags: list[str | None]
    heads: list[int | None]  # None where it is not known, as in the other lists.
    relations: list[str | None]

    @property
    def has_heads(self) -> bool:
        return any(head is not None for head in self.heads)

    def dependents(self, head: int) -> Iterator[int]:
        return (at for at, its_head in enumerate(self.heads) if its_head == head != at)


def _filled(value: Any) -> str | None:
    return None if value in _BLANKS else str(value)


def top_down(heads: list[int | None]) -> list[int]:
    """The words' positions, each after that of its head. Those in or under a cycle are missing."""
    dependents = defaultdict(list)
    for position, head in enumerate(heads):
        dependents[None if head == position else head].append(position)
    order = dependents[None]
    for position in order:  # The list grows as it is read: a breadth-first search.
        order.extend(dependents[position])
    return order


def phrase_tree(tree: Dependencies) -> Tree:
    """A head with dependents makes one flat phrase, unless other words interrupt it.

    >>> print(phrase_tree(Dependencies(["Owls", "nap"], ["N", "V"], [1, 1], ["nsubj", "root"])))
    (VP (N Owls) (V nap))
    """
    # Of each word together with all that depends on it:
    starts = list(range(len(tree.tokens)))
    ends = [start + 1 for start in starts]
    sizes = [1] * len(starts)
    phrases = []
    for position in reversed(top_down(tree.heads)):
        start, end, size = starts[position], ends[position], sizes[position]
        if size > 1 and size == end - start:
            phrases.append(LabelledSpan(start, end, f"{tree.tags[position] or UNNAMED}P"))
        if (head := tree.heads[position]) is not None and head != position:
            starts[head] = min(starts[head], start)
            ends[head] = max(ends[head], end)
            sizes[head] += size
    root = tree_from_phrases(_ABOVE_ROOTS, list(zip(tree.tokens, tree.tags, strict=True)), phrases)
    return root[0] if len(root) == 1 and isinstance(root[0], Tree) else root


def _tag(node: dict[str, Any]) -> str | None:
    """The coarse one, UD's ``UPOS``, or else the only one, unless that is its word's ``XPOS``."""
    is_xpos = isinstance(node["word"], Token) and node["tag"] == node["word"].xpos
    return _filled(node["ctag"]) or (None if is_xpos else _filled(node["tag"]))


def dependencies_of(graph: DependencyGraph, where: str = "the graph") -> Dependencies:
    nodes = [node for address, node in sorted(graph.nodes.items()) if address and node["word"]]
    position_of = {node["address"]: position for position, node in enumerate(nodes)}
    heads: list[int | None] = []
    for position, node in enumerate(nodes):
        head = node["head"]
        if head == node["address"] or (head not in (None, 0) and head not in position_of):
            raise InputError(
                f"{where}: {shorten(node['word'])} has the head {head}, which is no other word of "
                "the sentence; mend it"
            )
        heads.append(position if head == 0 else position_of.get(head))
    if unreached := set(range(len(heads))).difference(top_down(heads)):
        raise InputError(
            f"{where}: the heads from word {min(unreached) + 1} go round in a cycle; mend them"
        )
    relations = [_filled(node["rel"]) for node in nodes]
    return Dependencies([node["word"] for node in nodes], [*map(_tag, nodes)], heads, relations)


def each_dependency_tree(graphs: Any, name: str = "tree") -> Iterator[tuple[Dependencies, str]]:
    """Each graph's tree, with how to name it in a message."""
    for graph, where in each_sentence(graphs, name):
        if not isinstance(graph, DependencyGraph):
            raise InputError(
                f"{where} is a {type(graph).__name__}; give only DependencyGraph objects, as from "
                "read_corpus(path, dependencies=True)"
            )
        yield dependencies_of(graph, where), where


def graph_of(tree: Dependencies) -> DependencyGraph:
    """Each node's ``word`` is the token itself, with any annotation that it has.

    >>> graph = graph_of(Dependencies(["Owls", "nap"], ["N", "V"], [1, 1], ["nsubj", "root"]))
    >>> list(graph.triples()), dependencies_of(graph).heads
    ([(('nap', 'V'), 'nsubj', ('Owls', 'N'))], [1, 1])
    """
    graph = DependencyGraph()
    for address, (word, tag, head, relation) in enumerate(zip(*tree, strict=True), 1):
        token = word if isinstance(word, Token) else Token(word)
        features = "|".join("=".join(filter(None, pair)) for pair in token.features.items())
        head_address = None if head is None else 0 if head + 1 == address else head + 1
        graph.nodes[address].update(
            address=address,
            word=word,
            lemma=token.lemma or "_",
            ctag=tag or "_",
            tag=token.xpos or tag or "_",
            feats=features or "_",
            head=head_address,
            rel=relation or "_",
        )
        if head_address is not None:
            graph.nodes[head_address]["deps"][relation or "_"].append(address)
        if head_address == 0 and graph.root is None:
            graph.root, graph.top_relation_label = graph.nodes[address], relation or "_"
    # NLTK makes a blank node with a lambda, which `pickle` refuses.
    graph.nodes.default_factory = partial(deepcopy, graph.nodes.default_factory())
    return graph
