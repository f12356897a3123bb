"""A user's trees as tags and labelled spans, which is how the teacher and the student see them."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.constituents import constituents, tree_from_spans
from nltk_bgi.corpus.dependencies import Dependencies
from nltk_bgi.corpus.placeholders import is_placeholder
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.corpus.sentences import each_tree
from nltk_bgi.corpus.treebank import is_preterminal
from nltk_bgi.grammar.tree_building.printable import escaped

BARE = ""  # The tag of a word that has none.
# Shares of bare words. Up to the first, they are slips in tagged trees; past the second, the trees
# have no tags at all.
_FEW_BARE, _MOSTLY_BARE = 0.2, 0.5


class Phrase(NamedTuple):
    start: int
    end: int
    label: str | None  # None for a placeholder.


class Analysis(NamedTuple):
    tokens: list[str]
    tags: list[str | None]  # None where it is not known.
    phrases: list[Phrase]  # In pre-order: each before those inside it and those to its right.
    # As in `Dependencies`, if this is a dependency tree. Its phrases are then head-marked.
    heads: Sequence[int | None] = ()
    relations: Sequence[str | None] = ()

    @property
    def is_complete(self) -> bool:
        return all(self.tags) and all(phrase.label for phrase in self.phrases)

    def as_tree(self) -> Tree:
        """What is not known has a placeholder."""
        nodes = [((at.start, at.end), Tree(at.label or "?", [])) for at in reversed(self.phrases)]
        pairs = zip(self.tokens, self.tags, strict=True)
        leaves = [word if tag == BARE else Tree(tag or "?", [word]) for word, tag in pairs]
        return tree_from_spans(nodes, leaves)

    def as_dependencies(self) -> Dependencies:
        tags = [tag or None for tag in self.tags]
        return Dependencies(self.tokens, tags, [*self.heads], [*self.relations])


def cleaned(trees: Iterable[Any], preprocessing: Preprocessing) -> list[Tree]:
    """As ``read_corpus`` cleans them, so that NLTK's own treebanks may be given as they are."""
    clean_trees = []
    for tree, where in each_tree(trees):
        if (clean_tree := preprocessing.tree(tree)) is None:
            raise InputError(f"{where} has no word; leave it out")
        clean_trees.append(clean_tree)
    return clean_trees


def spelt_as_in(trees: list[Tree], text: Iterable[str]) -> list[Tree]:
    """In place. A treebank writes ``-LRB-`` where the text has a bracket, and ``_`` for a space."""
    words = dict.fromkeys(text)
    unescaped = {escaped(word): word for word in words}
    for node in (node for tree in trees for node in tree.subtrees()):
        for index, child in enumerate(node):
            if isinstance(child, str) and child not in words:
                node[index] = unescaped.get(child, child)
    return trees


def _label_unless_placeholder(node: Tree) -> str | None:
    label = str(node.label())
    is_its_own_tag = list(node) == [label]  # As a question mark may be.
    return None if (is_placeholder(label) or not label) and not is_its_own_tag else label


def _with_preterminals_as_tags(tree: Tree) -> Analysis:
    tokens = tree.leaves()
    tags: list[str | None] = [BARE] * len(tokens)
    phrases = []
    for start, end, node in constituents(tree):
        if is_preterminal(node):
            tags[start] = _label_unless_placeholder(node)
        else:
            phrases.append(Phrase(start, end, _label_unless_placeholder(node)))
    return Analysis(tokens, tags, phrases or [Phrase(0, 1, None)])


def in_preorder(phrases: Iterable[Phrase]) -> list[Phrase]:
    """Phrases over the same tokens keep their order."""
    return sorted(phrases, key=lambda phrase: (phrase.start, -phrase.end))


def analyses_of(trees: Sequence[Tree]) -> list[Analysis]:
    """In trees that leave words bare, ``[NP dogs]`` is a phrase, and ``NP`` no tag."""
    analyses = [_with_preterminals_as_tags(tree) for tree in trees]
    word_tags = [
        tag
        for analysis in analyses
        for token, tag in zip(analysis.tokens, analysis.tags, strict=True)
        if not is_punctuation(token)
    ]
    bare_share = word_tags.count(BARE) / max(len(word_tags), 1)
    if bare_share <= _FEW_BARE:
        return analyses
    phrase_labels = {phrase.label for analysis in analyses for phrase in analysis.phrases}
    if bare_share > _MOSTLY_BARE:
        phrase_labels.update(word_tags)
    for analysis in analyses:
        for position, tag in enumerate(analysis.tags):
            if tag != BARE and tag in phrase_labels:
                analysis.phrases.append(Phrase(position, position + 1, tag))
                analysis.tags[position] = BARE
    return [analysis._replace(phrases=in_preorder(analysis.phrases)) for analysis in analyses]
