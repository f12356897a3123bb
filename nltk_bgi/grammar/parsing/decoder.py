"""Choosing the trees of a sentence, by one of the decoders."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from nltk import Tree

from nltk_bgi._errors import InputError, one_of, whole_number
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.parsing.consensus import consensus_tree
from nltk_bgi.grammar.parsing.readable import ReadableLabels
from nltk_bgi.grammar.parsing.trees import bracketed
from nltk_bgi.kernels.workers import Workers

DECODERS = ("viterbi", "consensus")
_BATCH = 64
_DERIVATIONS_PER_TREE = 50


class Decoder:
    def __init__(
        self,
        grammars: list[Compiled],
        decode: str,
        n_best: int,
        helpers: bool,
        readable: bool = False,
    ) -> None:
        self._grammar, self._grammars = grammars[0], grammars
        self._consensus = one_of("decode", decode, DECODERS) == "consensus"
        self._n_best, self._helpers = whole_number("n_best", n_best), helpers and not readable
        first = self._grammar
        self._readable = (
            ReadableLabels(first.table, first.record.preprocessing.tags) if readable else None
        )
        if self._consensus and n_best > 1:
            raise InputError("there is one consensus tree; for the n best, use decode='viterbi'")
        if len(self._grammars) > 1 and not self._consensus:
            raise InputError("only decode='consensus' combines several grammars; ask for that")

    def prefers_tags(self, pairs: Sequence[Any]) -> bool:
        """Whether the grammar is over tags: by its record, or since it knows more of them."""
        grammar, (words, tags) = self._grammar, zip(*pairs, strict=True)
        return grammar.record.preprocessing.tags or grammar.unknown(tags) < grammar.unknown(words)

    def _shown(self, tree: Tree, leaves: list[Any]) -> Tree:
        return self._readable.relabel(tree, leaves) if self._readable else tree

    def _best_trees(self, tokens: list[str], leaves: list[Any], most: int) -> Iterator[Tree]:
        for tree in self._grammar.best_trees(tokens, leaves, most, bool(self._helpers)):
            yield self._shown(tree, leaves)

    def _distinct_trees(self, tokens: list[str], leaves: list[Any]) -> Iterator[Tree]:
        """Without helpers, several derivations can give one tree. The likeliest stands for it."""
        seen, most = set(), self._n_best * _DERIVATIONS_PER_TREE
        for tree in self._best_trees(tokens, leaves, most):
            if (text := bracketed(tree)) not in seen:
                seen.add(text)
                yield tree

    def trees(self, tokens: list[str], leaves: list[Any]) -> Iterator[Tree]:
        if not tokens:
            return
        if self._consensus:
            if (tree := consensus_tree(self._grammars, tokens, leaves)) is not None:
                yield self._shown(tree, leaves)
        elif self._helpers or self._n_best == 1:
            yield from self._best_trees(tokens, leaves, self._n_best)
        else:
            yield from islice(self._distinct_trees(tokens, leaves), self._n_best)

    def in_batches(self, parses: Iterator[Iterator[Tree]]) -> Iterator[Iterator[Tree]]:
        while batch := list(islice(parses, _BATCH)):
            with Workers(self._grammar.n_jobs) as workers:
                parsed: list[list[Tree]] = list(workers.map(list, batch))
            yield from map(iter, parsed)
