"""Trees whose branches may cross, as NEGRA, TIGER-XML and discbracket have them."""

import re
from collections.abc import Mapping, Sequence

from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.annotation import with_annotation_of
from nltk_bgi.corpus.constituents import constituents
from nltk_bgi.corpus.formats.entry import DISCONTINUOUS, Entry, File
from nltk_bgi.corpus.treebank import continuous_tree, is_preterminal
from nltk_bgi.corpus.words import Word

NUMBERED_LEAF = re.compile(r"([0-9]{1,6})=(.+)")
VIRTUAL_ROOT = "VROOT"


def crossing_entry(
    file: File,
    line: int,
    words: list[Word],
    parents: Sequence[str],
    phrases: Mapping[str, tuple[str, str]],
    root_label: str = VIRTUAL_ROOT,
) -> Entry:
    """``parents`` and ``phrases`` are as ``continuous_tree`` takes them."""
    if not file.trees or not words:
        return Entry(line, words)
    try:
        tree, n_left_out = continuous_tree(root_label, words, parents, phrases)
    except InputError as error:
        raise file.fault(line, str(error)) from None
    return Entry(line, words, tree, dropped=(DISCONTINUOUS,) * n_left_out)


def in_word_order(file: File, line: int, tree: Tree) -> Entry:
    """From a tree of discbracket, whose leaves are numbered as ``3=gefangen``."""
    while not tree.label() and len(tree) == 1 and isinstance(tree[0], Tree):
        tree = tree[0]
    root = Tree(VIRTUAL_ROOT, [tree]) if is_preterminal(tree) else tree
    phrases: dict[str, tuple[str, str]] = {}
    leaves: dict[int, tuple[Word, str]] = {}
    for _, _, node in constituents(root):
        for child in [] if is_preterminal(node) else node:
            if isinstance(child, Tree) and not is_preterminal(child):
                phrases[str(id(child))] = child.label(), str(id(node))
                continue
            leaf, tag = (child[0], child.label()) if isinstance(child, Tree) else (child, None)
            if not (numbered := NUMBERED_LEAF.fullmatch(leaf)) or int(numbered[1]) in leaves:
                raise file.fault(line, "each word needs a number of its own, as in 0=word; mend it")
            word = with_annotation_of(leaf, numbered[2].replace("#LRB#", "(").replace("#RRB#", ")"))
            leaves[int(numbered[1])] = (word, tag), str(id(node))
    in_order = [leaves[number] for number in sorted(leaves)]
    words, parents = [word for word, _ in in_order], [parent for _, parent in in_order]
    return crossing_entry(file, line, words, parents, phrases, root.label())
