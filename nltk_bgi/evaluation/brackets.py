"""Unlabelled bracket F1, and the baselines that it is read against."""

from collections.abc import Iterable, Iterator, Sequence

from nltk import Nonterminal, Tree, induce_pcfg
from nltk.parse import ParserI

from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.treebank import leaves, spans
from nltk_bgi.grammar.pcfg import InducedPCFG

Spans = set[tuple[int, int]]

_SHORTEST = 3  # A shorter sentence has no span that counts.


def without_punctuation(trees: Iterable[Tree]) -> list[Tree]:
    return [kept for tree in trees if (kept := Preprocessing(punctuation=False).tree(tree))]


def scorable(trees: Iterable[Tree]) -> list[Tree]:
    return [tree for tree in trees if len(leaves(tree)) >= _SHORTEST]


def bracket_f1(gold: Sequence[Tree], guessed: Iterable[Spans]) -> dict[str, float]:
    """In percent: the mean over sentences, and pooled over all spans."""
    tallies = [
        (2 * len(true & guess), len(true) + len(guess))
        for true, guess in zip(map(spans, gold), guessed, strict=True)
    ]
    each = [shared / total if total else 1.0 for shared, total in tallies]
    shared, total = map(sum, zip(*tallies, strict=True))
    return {"f1": 100 * sum(each) / len(each), "f1_pooled": 100 * shared / total if total else 100}


def parsed_spans(parser: ParserI, gold: Sequence[Tree]) -> Iterator[Spans]:
    """A sentence with no parse has no span."""
    for trees in parser.parse_sents(map(leaves, gold)):
        tree = next(trees, None)
        yield set() if tree is None else spans(tree)


def branching_spans(gold: Sequence[Tree], right: bool) -> Iterator[Spans]:
    for length in (len(leaves(tree)) for tree in gold):
        yield {(place - 1, length) if right else (0, place) for place in range(2, length)}


def treebank_grammar(trees: Iterable[Tree]) -> InducedPCFG:
    """``nltk.induce_pcfg`` on the trees' own rules."""
    productions = [rule for tree in trees for rule in Tree("<root>", [tree]).productions()]
    return InducedPCFG.from_pcfg(induce_pcfg(Nonterminal("<root>"), productions))
