"""The trees that unsupervised parsers are read against: branching ones, and a treebank PCFG's."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from nltk import Nonterminal, Tree, induce_pcfg

from nltk_bgi.corpus.constituents import Span, constituents, tree_from_spans
from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.corpus.treebank import UNNAMED, clean
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.grammar.pcfg import InducedPCFG
from nltk_bgi.metrics.brackets import score_trees
from nltk_bgi.metrics.tree_parts import have_tags, word_flags

_ROOT = "<root>"


def _unlabelled_tree(spans: Iterable[Span], tokens: Sequence[str]) -> Tree:
    phrases = {(start, end) for start, end in spans if start < end} | {(0, len(tokens))}
    return tree_from_spans([(span, Tree(UNNAMED, [])) for span in phrases], tokens)


def _branching_spans(bounds: Sequence[int], right: bool) -> set[Span]:
    return {(bound, bounds[-1]) if right else (bounds[0], bound) for bound in bounds}


def branching_trees(gold: Sequence[Tree], right: bool) -> list[Tree]:
    """Wholly right-branching or wholly left-branching, over each gold tree's tokens."""
    sentences = (tree.leaves() for tree in gold)
    return [
        _unlabelled_tree(_branching_spans(range(len(tokens) + 1), right), tokens)
        for tokens in sentences
    ]


def _trees_cut_at_punctuation(gold: Sequence[Tree], right: bool) -> list[Tree]:
    trees = []
    for tree, is_word in zip(gold, word_flags(gold, have_tags(gold)), strict=True):
        tokens = tree.leaves()
        punctuation = [
            position
            for position, token in enumerate(tokens)
            if is_punctuation(token) and not is_word[position]
        ]
        cuts = sorted({0, len(tokens), *punctuation})
        spans = _branching_spans(cuts, right)
        for start, end in pairwise(cuts):
            spans |= _branching_spans(range(start, end + 1), right)
        trees.append(_unlabelled_tree(spans, tokens))
    return trees


def punctuation_rule_trees(gold: Sequence[Tree], heldout: Sequence[Tree]) -> list[Tree]:
    """Cut at punctuation, then branch in the direction that does better on the held-out trees."""
    left_f1, right_f1 = (
        score_trees(heldout, _trees_cut_at_punctuation(heldout, right))["f1"] or 0
        for right in (False, True)
    )
    return _trees_cut_at_punctuation(gold, right=right_f1 >= left_f1)


def without_punctuation(trees: Sequence[Tree]) -> list[Tree]:
    """Without the tokens that are not scored, or the trees that have no others."""

    def words_only(tree: Tree, is_word: list[bool]) -> Tree | None:
        flags = iter(is_word)
        return clean(tree, lambda token, _: [token] if next(flags) else [])

    return [*filter(None, map(words_only, trees, word_flags(trees, have_tags(trees))))]


def treebank_pcfg_trees(
    gold: Sequence[Tree], train: Sequence[Tree], min_count: int = 1
) -> list[Tree | None]:
    """The Viterbi trees of ``nltk.induce_pcfg`` on ``train``, which sees no punctuation."""
    if not (train := without_punctuation(train)):
        return [None] * len(gold)
    vocabulary = Vocabulary.count((tree.leaves() for tree in train), min_count)
    known = (clean(tree, lambda word, _: vocabulary.lookup([word])) for tree in train)
    productions = [rule for tree in known for rule in Tree(_ROOT, [tree]).productions()]
    grammar = InducedPCFG.from_pcfg(induce_pcfg(Nonterminal(_ROOT), productions))
    grammar.max_length = max(len(tree.leaves()) for tree in gold)
    parser = grammar.parser()
    trees: list[Tree | None] = []
    for tree, is_word in zip(gold, word_flags(gold, have_tags(gold)), strict=True):
        tokens = tree.leaves()
        positions = [position for position, flag in enumerate(is_word) if flag]
        parse = parser.parse_one(vocabulary.lookup([tokens[position] for position in positions]))
        if not parse:
            trees.append(None)
            continue
        spans = [
            (positions[start], positions[end - 1] + 1) for start, end, _ in constituents(parse)
        ]
        trees.append(_unlabelled_tree(spans, tokens))
    return trees
