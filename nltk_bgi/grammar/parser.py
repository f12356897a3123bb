"""The parser: an ``nltk.parse.ParserI`` that takes unknown words and sentences of any length."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
from nltk import Tree
from nltk.parse import ParserI

from nltk_bgi._errors import InputError, one_of, whole_number
from nltk_bgi.chart.decoding import Viterbi, consensus_splits
from nltk_bgi.chart.workers import Workers
from nltk_bgi.corpus.sentences import as_items, as_tokens, each_sentence, is_tagged
from nltk_bgi.grammar.table import CLASS, PLAIN, Table
from nltk_bgi.grammar.trees import PrintableTree, ScoredTree, bracketed

if TYPE_CHECKING:
    from nltk_bgi.grammar.pcfg import InducedPCFG

DECODERS = ("viterbi", "consensus")
_BATCH = 64
_DERIVATIONS_PER_TREE = 50


class TreeMaker:
    """Turns the Viterbi kernel's derivations into NLTK's trees."""

    def __init__(self, table: Table, viterbi: Viterbi) -> None:
        self.viterbi, steps = viterbi, viterbi.steps
        children = (steps.left >= 0).astype(int) + (steps.right >= 0)
        self._steps = list(
            zip(steps.parent.tolist(), children.tolist(), viterbi.costs.tolist(), strict=True)
        )
        links: list[str | None] = [None] * (steps.symbols - steps.real)
        shown = [
            name if kind in (PLAIN, CLASS) else None
            for name, kind in zip(table.names, table.kinds, strict=True)
        ]
        self._labels = {True: [*table.names, *links], False: [table.names[0], *shown[1:], *links]}

    def tree(self, derivation: list[int], leaves: Sequence[Any], helpers: bool) -> Tree:
        labels, position = self._labels[helpers], len(leaves)
        built: list[tuple[list[Any], float]] = []  # Sibling nodes and their cost, leftmost on top.
        for step in reversed(derivation):
            parent, children, cost = self._steps[step]
            position -= children == 0
            nodes = [] if children else [leaves[position]]
            for _ in range(children):
                more, more_cost = built.pop()
                nodes += more
                cost += more_cost
            if labels[parent] is not None:
                nodes = [ScoredTree(labels[parent], nodes, logprob=-cost)]
            built.append((nodes, cost))
        return built[0][0][0]


def _consensus_tree(splits: Any, leaves: Sequence[Any], label: str) -> Tree:
    root = PrintableTree(label, leaves[:1] if len(leaves) == 1 else [])
    pending = [(root, 0, len(leaves))] if len(leaves) > 1 else []
    while pending:
        node, start, end = pending.pop()
        for begins, ends in (start, splits[start, end]), (splits[start, end], end):
            node.append(leaves[begins] if ends == begins + 1 else PrintableTree("X", []))
            if ends > begins + 1:
                pending.append((node[-1], begins, ends))
    return root


class Parser(ParserI):
    """See ``InducedPCFG.parser``."""

    def __init__(
        self,
        grammar: "InducedPCFG",
        decode: str,
        n_best: int,
        helpers: bool,
        others: Iterable["InducedPCFG"],
    ) -> None:
        self._grammars = [grammar, *others]
        self._consensus = one_of("decode", decode, DECODERS) == "consensus"
        self._n_best, self._helpers = whole_number("n_best", n_best), bool(helpers)
        if self._consensus and n_best > 1:
            raise InputError("there is one consensus tree; for the n best, use decode='viterbi'")
        if len(self._grammars) > 1 and not self._consensus:
            raise InputError("only decode='consensus' combines several grammars; ask for that")

    def grammar(self) -> "InducedPCFG":
        return self._grammars[0]

    def _tokens_and_leaves(self, sentence: Any) -> tuple[list[str], list[Any]]:
        items = as_items(sentence)
        if not items or not all(map(is_tagged, items)):
            return (tokens := as_tokens(items)), list(tokens)
        pairs = [(str(word), str(tag)) for word, tag in items]
        side = self._prefers_tags(pairs)
        return [pair[side] for pair in pairs], [PrintableTree(tag, [word]) for word, tag in pairs]

    def _prefers_tags(self, pairs: Sequence[tuple[str, str]]) -> bool:
        """Whether the grammar is over tags: by its record, or since it knows more of them."""
        grammar, (words, tags) = self.grammar(), zip(*pairs, strict=True)
        return grammar._record.preprocessing.tags or grammar._unknown(tags) < grammar._unknown(
            words
        )

    def _distinct_trees(self, tokens: list[str], leaves: list[Any]) -> Iterator[Tree]:
        """Without helpers, several derivations can give one tree. The likeliest stands for it."""
        seen, most = set(), self._n_best * _DERIVATIONS_PER_TREE
        for tree in self.grammar()._best_trees(tokens, leaves, most, helpers=False):
            if (text := bracketed(tree)) not in seen:
                seen.add(text)
                yield tree

    def _trees(self, tokens: list[str], leaves: list[Any]) -> Iterator[Tree]:
        if not tokens:
            return
        if self._consensus:
            found = [p for g in self._grammars if (p := g._span_posteriors(tokens)) is not None]
            if found:
                splits = consensus_splits(np.sum(found, 0))
                yield _consensus_tree(splits, leaves, str(self.grammar().start()))
        elif self._helpers or self._n_best == 1:
            yield from self.grammar()._best_trees(tokens, leaves, self._n_best, self._helpers)
        else:
            yield from islice(self._distinct_trees(tokens, leaves), self._n_best)

    def parse(self, sent: Any, *args: Any, **kwargs: Any) -> Iterator[Tree]:
        """The sentence's trees, best first; none if it has no parse."""
        if args or kwargs:
            raise TypeError("parse takes only a sentence; give options to grammar.parser()")
        return self._trees(*self._tokens_and_leaves(sent))

    def parse_sents(self, sents: Any, *args: Any, **kwargs: Any) -> Iterator[Iterator[Tree]]:
        """As ``parse`` for each sentence, on all cores."""
        return self._in_batches(self.parse(s, *args, **kwargs) for s, _ in each_sentence(sents))

    def _in_batches(self, parses: Iterator[Iterator[Tree]]) -> Iterator[Iterator[Tree]]:
        while batch := list(islice(parses, _BATCH)):
            with Workers(self.grammar().n_jobs) as workers:
                parsed: list[list[Tree]] = list(workers.map(list, batch))
            yield from map(iter, parsed)
