"""Choosing a sentence's trees: by Viterbi, or by minimum-risk decoding (Goodman 1996)."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from nltk import Tree

from nltk_bgi._errors import InputError, one_of, warn, whole_number
from nltk_bgi.corpus.constituents import Bracket
from nltk_bgi.corpus.partial_trees import KnownNames
from nltk_bgi.corpus.sentences import as_annotated_tokens
from nltk_bgi.corpus.treebank import phrase_label
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.parsing.consensus import consensus_tree
from nltk_bgi.grammar.parsing.readable import ReadableLabels
from nltk_bgi.grammar.parsing.taught.ensemble import (
    PosteriorEnsemble,
    has_students,
    has_tags,
    tags_of,
)
from nltk_bgi.grammar.parsing.taught.k_best import k_best_trees
from nltk_bgi.grammar.parsing.taught.relabelling import in_user_labels
from nltk_bgi.grammar.tree_building.printable import PrintableTree, bracketed
from nltk_bgi.kernels.workers import in_background, one_blas_thread

DECODERS = ("viterbi", "consensus")
_BATCH = 64  # Sentences: enough to keep the threads busy, while trees still come as a stream.
_DERIVATIONS_PER_TREE = 50  # Bounds the search for distinct trees, as one may have countless.


def _warn_if_incompatible(grammars: list[Compiled]) -> None:
    """Their posteriors are added up, which makes sense only if they are about the same things."""
    options = [grammar.record.preprocessing for grammar in grammars]
    if len({(option.tags, option.characters) for option in options}) > 1:
        warn(
            "the grammars were trained on different kinds of token (words, tags or characters), "
            "so some cannot read the sentences; combine grammars of one kind"
        )
    if len({has_tags(grammar) for grammar in grammars if has_students(grammar)}) > 1:
        warn(
            "some of the grammars were taught by trees with tags and some by trees without, so "
            "their trees will be a mixture; combine grammars taught by trees of one kind"
        )


class Decoder:
    def __init__(
        self,
        grammars: list[Compiled],
        decode: str | None,
        n_best: int,
        helpers: bool,
        readable: bool = False,
    ) -> None:
        """With no ``decode``, a grammar that has the user's labels gives the user's trees."""
        first = grammars[0]
        self._grammar, self._grammars = first, grammars
        self._labels = first.record.labels
        if decode is None:
            decode = "consensus" if has_students(first) else "viterbi"
            helpers = helpers and not self._labels
        self.decode = one_of("decode", decode, DECODERS)
        self._consensus = decode == "consensus"
        self._n_best = whole_number("n_best", n_best)
        self._helpers = helpers and not readable
        self._readable: ReadableLabels | None = None
        if readable and not self._labels:
            self._readable = ReadableLabels(first.table, first.record.preprocessing.tags)
        self._ensemble: PosteriorEnsemble | None = None
        if self._consensus and has_students(first):
            self._ensemble = PosteriorEnsemble(grammars)
        if self._ensemble and not all(map(has_students, grammars)):
            raise InputError(
                "only grammars taught by trees can vote with this one; drop the others"
            )
        if self._consensus and n_best > 1 and not self._ensemble:
            raise InputError("there is one consensus tree; for the n best, use decode='viterbi'")
        if len(self._grammars) > 1 and not self._consensus:
            raise InputError(
                "only decode='consensus' (--decode consensus) combines grammars; ask for that"
            )
        _warn_if_incompatible(grammars)
        self.uses_annotation = bool(self._ensemble and self._ensemble.uses_annotation)

    @cached_property
    def known_names(self) -> KnownNames | None:
        """None unless it can keep the brackets that a user gives."""
        if not self._ensemble:
            return None
        tags = tags_of(self._grammar) if has_tags(self._grammar) else set()
        return KnownNames(self._grammar.vocabulary.numbers, {*self._ensemble.chains_with}, tags)

    def _with_given_tags(
        self, tokens: list[str], leaves: list[Any], given: Sequence[Bracket]
    ) -> tuple[list[str], list[Any], list[Bracket]]:
        """The lowest bracket around one word is its tag, unless it has a phrase's label."""
        known, tokens, leaves, phrases = self.known_names, [*tokens], [*leaves], list[Bracket]()
        for start, end, label in reversed(given):
            names = label, phrase_label(label or "")  # NP-OBJ is an NP.
            is_phrase = known and any(name in known.labels for name in names)
            is_tag = known and known.tags and (label in known.tags or not is_phrase)
            if label and is_tag and end - start == 1 and not isinstance(leaves[start], Tree):
                leaves[start] = PrintableTree(label, [leaves[start]])
                (tokens[start],) = as_annotated_tokens([(tokens[start], label)])
            else:
                phrases.append(Bracket(start, end, label))
        return tokens, leaves, phrases[::-1]

    def prefers_tags(self, pairs: Sequence[Any]) -> bool:
        """Whether the grammar is over tags: by its record, or since it knows more of them."""
        grammar, (words, tags) = self._grammar, zip(*pairs, strict=True)
        if grammar.record.annotation:
            return False
        return grammar.record.preprocessing.tags or grammar.unknown(tags) < grammar.unknown(words)

    def _relabelled(self, tree: Tree, leaves: list[Any]) -> Tree:
        if self._labels and not self._helpers and not self._consensus:
            return in_user_labels(tree, self._labels, leaves)
        return self._readable.relabel(tree, leaves) if self._readable else tree

    def _best_trees(
        self, tokens: list[str], leaves: list[Any], n_derivations: int
    ) -> Iterator[Tree]:
        for tree in self._grammar.best_trees(tokens, leaves, n_derivations, bool(self._helpers)):
            yield self._relabelled(tree, leaves)

    def _distinct_trees(self, tokens: list[str], leaves: list[Any]) -> Iterator[Tree]:
        """Without helpers, several derivations can give one tree. The likeliest stands for it."""
        seen, n_derivations = set(), self._n_best * _DERIVATIONS_PER_TREE
        for tree in self._best_trees(tokens, leaves, n_derivations):
            if (text := bracketed(tree)) not in seen:
                seen.add(text)
                yield tree

    def trees(
        self, tokens: list[str], leaves: list[Any], given: Sequence[Bracket] = ()
    ) -> Iterator[Tree]:
        """Best first. ``leaves`` is what stands in a tree for each token. Brackets may be
        ``given``, in pre-order, if there are ``known_names``."""
        if not tokens:
            return
        if self._ensemble:
            tokens, leaves, phrases = self._with_given_tags(tokens, leaves, given)
            yield from k_best_trees(self._ensemble, tokens, leaves, self._n_best, phrases)
        elif self._consensus:
            if (tree := consensus_tree(self._grammars, tokens, leaves)) is not None:
                yield self._relabelled(tree, leaves)
        elif self._helpers or self._n_best == 1:
            yield from self._best_trees(tokens, leaves, self._n_best)
        else:
            yield from islice(self._distinct_trees(tokens, leaves), self._n_best)

    def in_batches(self, parses: Iterator[Iterator[Tree]]) -> Iterator[Iterator[Tree]]:
        """Run lazy ``parses`` on the grammar's threads, and give them back in order."""
        while batch := list(islice(parses, _BATCH)):
            with one_blas_thread():
                parsed: list[list[Tree]] = in_background(list, batch, self._grammar.n_jobs)
            yield from map(iter, parsed)
