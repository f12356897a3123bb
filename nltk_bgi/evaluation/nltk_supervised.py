"""NLTK's own learners from trees, each on its best footing: a treebank PCFG, and a tagger.

The PCFG is Markovised, and guesses unknown words from their signatures (Klein and Manning 2003).
The tagger is an averaged perceptron (Collins 2002).
"""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from nltk import Nonterminal, Production, Tree, induce_pcfg
from nltk.tag.perceptron import PerceptronTagger

from nltk_bgi.grammar.pcfg import InducedPCFG
from nltk_bgi.lexicon.spelling import features_of
from nltk_bgi.metrics.brackets import score_trees
from nltk_bgi.metrics.tree_parts import have_tags, tokens_with_tags

_ADDED, _PARENT = "\x1f", "\x1e"  # In labels: a node that is no phrase, and a parent's name.
_ROOT, _GLUE = _ADDED + "root", _ADDED + "glue"
# Rare words are the most like unknown ones, so signatures are learnt from those seen at most twice.
# A signature with few such words is too noisy, and gives way to a vaguer one.
_RARE, _FEWEST_WORDS_OF_A_SIGNATURE = 2, 12
_FOLDS = 5  # The customary number.
_ENOUGH_TESTED = 80  # A cap on time: each Markovisation parses about so many held-out trees.
_TAGGER_PASSES = 10  # Twice NLTK's default, since a pass over a few trees makes few updates.


class Markovisation(NamedTuple):
    """After Klein and Manning (2003): the sisters and the ancestors that a rule remembers."""

    factor: str
    sisters: int
    ancestors: int


_CHOICES = [Markovisation(*fields) for fields in product(("right", "left"), (0, 1, 2), (0, 1))]


def _signatures(word: str) -> list[str]:
    """The most exact first: the word's shape with ever less of its ending."""
    shape = features_of(word)[1]
    endings = [word.lower()[-size:] for size in (3, 2, 1) if size < len(word)]
    return [*(f"{_ADDED}{shape} {ending}" for ending in endings), _ADDED + shape, _ADDED]


def _with_every_tag(node: Tree) -> Tree:
    """A copy, in which a word with sisters has a node of its own."""
    if len(node) == 1 and not isinstance(node[0], Tree):
        return Tree(node.label(), list(node))
    children = (
        _with_every_tag(child) if isinstance(child, Tree) else Tree(_ADDED + node.label(), [child])
        for child in node
    )
    return Tree(node.label(), list(children))


def _restored(tree: Tree, words: Sequence[str], root: str) -> Tree:
    """In the treebank's shape. Pieces that were glued stand under ``root``."""
    top, remaining = Tree(root, []), iter(words)
    stack: list[tuple[Any, Tree]] = [(tree, top)]
    while stack:
        node, parent = stack.pop()
        if not isinstance(node, Tree):
            parent.append(next(remaining))
            continue
        if _ADDED not in node.label():
            phrase = Tree(node.label().split(_PARENT)[0], [])
            parent.append(phrase)
            parent = phrase
        stack += [(child, parent) for child in reversed(node)]
    return top[0] if len(top) == 1 and isinstance(top[0], Tree) else top


class TreebankPCFG:
    """``nltk.induce_pcfg`` on binarised trees. Our Viterbi parser finds what NLTK's would."""

    def __init__(self, trees: Sequence[Tree], markovisation: Markovisation) -> None:
        self.markovisation = markovisation
        self._rules: list[Production] = []
        self._root = Counter(tree.label() for tree in trees).most_common(1)[0][0]
        for tree in trees:
            binary = Tree(_ROOT, [_with_every_tag(tree)])
            binary.chomsky_normal_form(*markovisation, _ADDED, _PARENT)
            self._rules += binary.productions()
        lexical = [(rule.lhs(), rule.rhs()[0]) for rule in self._rules if rule.is_lexical()]
        self._words = Counter(word for _, word in lexical)
        rare = [(tag, word) for tag, word in lexical if self._words[word] <= _RARE] or lexical
        guesses = [
            Production(tag, [signature]) for tag, word in rare for signature in _signatures(word)
        ]
        self._signature_counts = Counter(rule.rhs()[0] for rule in guesses)
        self._rules += [rule for rule in guesses if self._is_learnt(rule.rhs()[0])]
        self._plain = self._grammar(self._rules)

    def _is_learnt(self, signature: str) -> bool:
        return (
            self._signature_counts[signature] >= _FEWEST_WORDS_OF_A_SIGNATURE or signature == _ADDED
        )

    @staticmethod
    def _grammar(rules: list[Production]) -> InducedPCFG:
        return InducedPCFG.from_pcfg(induce_pcfg(Nonterminal(_ROOT), rules))

    @cached_property
    def _glued(self) -> InducedPCFG:
        """For a sentence with no parse: any row of phrases and tags."""
        root, glue = Nonterminal(_ROOT), Nonterminal(_GLUE)
        kept = [rule for rule in self._rules if rule.lhs() != root]
        right_sides = (rhs for rule in kept for rhs in ([rule.lhs()], [rule.lhs(), glue]))
        glue_rules = [Production(glue, rhs) for rhs in right_sides]
        return self._grammar([Production(root, [glue]), *glue_rules, *kept])

    def _terminal(self, word: str, is_first: bool) -> str:
        if word in self._words:
            return word
        if is_first and word.lower() in self._words:
            return word.lower()
        return next(filter(self._is_learnt, _signatures(word)))

    def parse(self, words: Sequence[str]) -> Tree:
        terminals = [self._terminal(word, position == 0) for position, word in enumerate(words)]

        def best(grammar: InducedPCFG) -> Tree | None:
            grammar.max_length = len(words)
            return grammar.parser().parse_one(terminals)

        return _restored(best(self._plain) or best(self._glued), words, self._root)


def _folds(trees: Sequence[Tree]) -> Iterator[tuple[list[Tree], Sequence[Tree]]]:
    """Trees to learn from and trees to test on, until enough are tested."""
    n_folds, n_tested = min(_FOLDS, len(trees)), 0
    for fold in range(n_folds):
        if n_tested >= _ENOUGH_TESTED:
            return
        heldout = trees[fold::n_folds][:_ENOUGH_TESTED]
        n_tested += len(heldout)
        yield [tree for number, tree in enumerate(trees) if number % n_folds != fold], heldout


def best_treebank_pcfg(trees: Sequence[Tree]) -> TreebankPCFG:
    """With the Markovisation that cross-validation on these trees prefers."""

    def labelled_f1(choice: Markovisation) -> float:
        gold, predicted = list[Tree](), list[Tree | None]()
        for train, heldout in _folds(trees):
            grammar = TreebankPCFG(train, choice)
            gold += heldout
            predicted += [grammar.parse(tree.leaves()) for tree in heldout]
        return score_trees(gold, predicted)["labelled_f1"] or 0.0

    return TreebankPCFG(trees, max(_CHOICES, key=labelled_f1) if len(trees) > 1 else _CHOICES[0])


def perceptron_tagger(trees: Sequence[Tree], seed: int = 0) -> PerceptronTagger | None:
    """None if the trees have no tags. NLTK shuffles with ``random``, whose state is put back."""
    if not have_tags(trees):
        return None
    tagged = [[(word, tag or word) for word, tag in tokens_with_tags(tree)] for tree in trees]
    tagger, state = PerceptronTagger(load=False), random.getstate()
    random.seed(seed)
    try:
        tagger.train(tagged, nr_iter=_TAGGER_PASSES)
    finally:
        random.setstate(state)
    return tagger


def tagged_trees(tagger: PerceptronTagger, sentences: Sequence[list[str]]) -> list[Tree]:
    """Flat trees, for ``score_trees`` to take their tags from."""
    tagged = map(tagger.tag, sentences)
    return [Tree("", [Tree(tag, [word]) for word, tag in pairs]) for pairs in tagged]
