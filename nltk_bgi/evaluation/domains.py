"""Chen's (1995) three domains: two artificial grammars, and the treebank's tag sequences."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import resources
from typing import Any, NamedTuple

from nltk import Nonterminal, Tree
from nltk.grammar import ProbabilisticProduction

from nltk_bgi._errors import InputError, one_of
from nltk_bgi.corpus.reading.read_corpus import read_corpus
from nltk_bgi.grammar.pcfg import InducedPCFG
from nltk_bgi.grammar.rules.names import safe_name
from nltk_bgi.grammar.rules.sampler import RandomState

DOMAINS = ("english", "wsj", "pos")
SENTENCES = 5000  # Of an artificial domain: 4,000 to train on, 500 held out and 500 to test on.

_SYMBOLS, _RULES = 20, 10  # The commonest, which the WSJ-like grammar keeps.


class Split(NamedTuple):
    train: list[Any]
    heldout: list[Any]
    test: list[Any]


def split(sentences: Sequence[Any], heldout: Any = None, test: Any = None) -> Split:
    """Take the parts that are not given from the end: 500 sentences each, or 5% to 14%."""
    train = list(sentences)
    size = max(min(500, len(train) // 7), len(train) // 20, 1)
    if test is None:
        train, test = train[:-size], train[-size:]
    if heldout is None:
        train, heldout = train[:-size], train[-size:]
    if not train:
        raise InputError("too few sentences to spare held-out and test ones; give at least three")
    return Split(train, list(heldout), list(test))


def english_grammar() -> InducedPCFG:
    return InducedPCFG.fromstring(
        resources.files(__package__).joinpath("english.pcfg").read_bytes()
    )


def wsj_grammar(trees: Sequence[Tree]) -> InducedPCFG:
    """The commonest rules of the commonest symbols; any other symbol has a terminal of its own."""
    counts: dict[Nonterminal, Counter[Any]] = defaultdict(Counter)
    for tree in trees:
        for production in tree.productions():
            counts[production.lhs()][production.rhs()] += 1
    common = sorted(counts, key=lambda symbol: -counts[symbol].total())[:_SYMBOLS]

    def named(symbol: Any) -> Any:
        return Nonterminal(safe_name(str(symbol))) if isinstance(symbol, Nonterminal) else symbol

    reached, productions = [Nonterminal("S")], []
    for lhs in reached:
        placeholder_rhs = (f"<{lhs}>",)
        kept = counts[lhs].most_common(_RULES) if lhs in common else [(placeholder_rhs, 1)]
        total = sum(count for _, count in kept)
        for rhs, count in kept:
            named_rhs = [named(child) for child in rhs]
            productions.append(ProbabilisticProduction(named(lhs), named_rhs, prob=count / total))
            children = (child for child in dict.fromkeys(rhs) if isinstance(child, Nonterminal))
            reached += [child for child in children if child not in reached]
    return InducedPCFG(reached[0], productions)


@dataclass(frozen=True)
class Domain:
    """What ``load_domain`` returns. Pickles name this class.

    :param train: The training sentences, each a list of tokens.
    :param heldout: Those on which to choose sizes and smoothing.
    :param test: Those to score on.
    :param grammar: The grammar that they were sampled from, or None for real text.
    """

    train: list[list[str]]
    heldout: list[list[str]]
    test: list[list[str]]
    grammar: InducedPCFG | None

    def __repr__(self) -> str:
        sizes = f"{len(self.train):,} training, {len(self.heldout):,} held-out"
        origin = "" if self.grammar is None else f", from {self.grammar!r}"
        return f"<Domain of {sizes} and {len(self.test):,} test sentences{origin}>"


def load_domain(name: str, random_state: RandomState = 0) -> Domain:
    """One of the paper's three domains, as ``nltk-bgi reproduce`` makes it.

    :param name: ``"english"`` for samples of a small English-like grammar; ``"wsj"`` for samples
        of a grammar that is read off NLTK's treebank; or ``"pos"`` for that treebank's tags.
    :param random_state: The seed of the samples.

    >>> domain = load_domain("english")
    >>> len(domain.train), round(domain.grammar.entropy(domain.test), 1)
    (4000, 2.2)
    """
    if one_of("the domain", name, DOMAINS) == "pos":
        return Domain(*split(read_corpus("nltk:treebank", tags=True)), None)
    ideal = (
        wsj_grammar(read_corpus("nltk:treebank", trees=True))
        if name == "wsj"
        else english_grammar()
    )
    return Domain(*split(ideal.sample(SENTENCES, random_state)), ideal)


def make_domain(name: str, seed: int) -> tuple[Split, InducedPCFG | None]:
    domain = load_domain(name, seed)
    return Split(domain.train, domain.heldout, domain.test), domain.grammar
