"""Unlabelled bracket F1, and the baselines that it is read against."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from nltk import Nonterminal, Tree, induce_pcfg
from nltk.parse import ParserI

from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.punctuation import is_left_out, is_punctuation
from nltk_bgi.corpus.treebank import clean, leaves, spans
from nltk_bgi.grammar.pcfg import InducedPCFG

Spans = set[tuple[int, int]]

_SHORTEST = 3  # A shorter sentence has no span that counts.


def without_punctuation(trees: Iterable[Tree]) -> list[Tree]:
    return [kept for tree in trees if (kept := Preprocessing(punctuation=False).tree(tree))]


def _is_word(tree: Tree) -> list[bool]:
    flags: list[bool] = []

    def noted(word: str, tag: str | None) -> list[str]:
        flags.append(not is_left_out(word, tag))
        return [word]

    clean(tree, noted)
    return flags


def _over_words(found: Iterable[tuple[int, int]], is_word: list[bool]) -> Spans:
    """Spans of tokens as spans of words. One word and the whole sentence do not count."""
    before = [0, *accumulate(is_word)]
    moved = {(before[start], before[end]) for start, end in found}
    return {(start, end) for start, end in moved if 1 < end - start < before[-1]}


def scorable(trees: Iterable[Tree]) -> list[Tree]:
    return [tree for tree in trees if sum(_is_word(tree)) >= _SHORTEST]


def bracket_f1(gold: Sequence[Tree], guessed: Iterable[Spans]) -> dict[str, float]:
    """In percent: the mean over sentences, and pooled over all spans. Punctuation is left out."""
    tallies = []
    for tree, own in zip(gold, guessed, strict=True):
        true, guess = (_over_words(found, _is_word(tree)) for found in (spans(tree), own))
        tallies.append((2 * len(true & guess), len(true) + len(guess)))
    each = [shared / total if total else 1.0 for shared, total in tallies]
    shared, total = map(sum, zip(*tallies, strict=True))
    return {"f1": 100 * sum(each) / len(each), "f1_pooled": 100 * shared / total if total else 100}


def parsed_spans(parser: ParserI, gold: Sequence[Tree]) -> Iterator[Spans]:
    """A sentence with no parse has no span."""
    for trees in parser.parse_sents(map(leaves, gold)):
        tree = next(trees, None)
        yield set() if tree is None else spans(tree)


def _branching(bounds: Sequence[int], right: bool) -> Spans:
    return {(bound, bounds[-1]) if right else (bounds[0], bound) for bound in bounds}


def branching_spans(gold: Sequence[Tree], right: bool) -> Iterator[Spans]:
    for tree in gold:
        yield _branching(range(len(leaves(tree)) + 1), right)


def _cut_spans(gold: Sequence[Tree], right: bool) -> Iterator[Spans]:
    for tree in gold:
        tokens = list(zip(leaves(tree), _is_word(tree), strict=True))
        marks = (
            n for n, (token, is_word) in enumerate(tokens) if not is_word and is_punctuation(token)
        )
        cuts = sorted({0, len(tokens), *marks})
        inner = (_branching(range(start, end + 1), right) for start, end in pairwise(cuts))
        yield _branching(cuts, right).union(*inner)


def punctuation_spans(gold: Sequence[Tree], heldout: Sequence[Tree]) -> Iterator[Spans]:
    """Cut at punctuation, then branch to the side that does better on the held-out trees."""
    left, right = (bracket_f1(heldout, _cut_spans(heldout, side))["f1"] for side in (False, True))
    return _cut_spans(gold, right >= left)


def treebank_grammar(trees: Iterable[Tree]) -> InducedPCFG:
    """``nltk.induce_pcfg`` on the trees' own rules."""
    productions = [rule for tree in trees for rule in Tree("<root>", [tree]).productions()]
    return InducedPCFG.from_pcfg(induce_pcfg(Nonterminal("<root>"), productions))
