"""The dependency parser: an ``nltk.parse.ParserI`` that gives ``DependencyGraph`` objects."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from nltk.parse import DependencyGraph, ParserI

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.dependencies import Dependencies, dependencies_of, graph_of
from nltk_bgi.corpus.sentences import as_annotated_tokens, each_sentence
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.parsing.taught.arc_decoding import (
    ScoredDependencies,
    completed_trees,
    unparsed,
)
from nltk_bgi.grammar.parsing.taught.ensemble import PosteriorEnsemble
from nltk_bgi.grammar.scoring.predictor import Predictor, scorer_of
from nltk_bgi.kernels.workers import Workers, one_blas_thread

_BATCH = 128  # Sentences. Their arcs are scored together, while trees still come as a stream.


def has_arcs(grammar: Compiled) -> bool:
    """Whether dependency trees taught it."""
    return grammar.record.arcs is not None


def _graph(scored: ScoredDependencies) -> DependencyGraph:
    graph = graph_of(scored.tree)
    graph.confidence = scored.confidence
    pairs = zip(scored.arc_confidences, scored.tag_confidences, strict=True)
    for address, (of_arc, of_tag) in enumerate(pairs, 1):
        graph.nodes[address].update(confidence=of_arc, tag_confidence=of_tag)
    return graph


def _given(sentence: Any, where: str) -> Dependencies:
    if isinstance(sentence, DependencyGraph):
        return dependencies_of(sentence, where)
    return unparsed(as_annotated_tokens(sentence, where))


class DependencyParser(ParserI):
    """Made by ``InducedPCFG.dependency_parser``."""

    def __init__(self, grammar: Predictor) -> None:
        self._grammar, compiled = grammar, scorer_of(grammar)
        if compiled.record.arcs is None:
            raise InputError(
                "no dependency trees taught this grammar; train it on DependencyGraph objects "
                "(induce --trees FILE --dependencies), and save it as .bgi"
            )
        self._arcs, self._ensemble = compiled.record.arcs, PosteriorEnsemble([compiled])

    def __getstate__(self) -> tuple[Any, ...]:
        return (self._grammar,)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        DependencyParser.__init__(self, *state)

    def __repr__(self) -> str:
        return (
            f"<DependencyParser with {len(self._arcs.relations)} relations, of {self._grammar!r}>"
        )

    def grammar(self) -> Any:
        """The grammar that made this parser."""
        return self._grammar

    def _graphs(self, sentences: list[Dependencies]) -> list[DependencyGraph]:
        if not sentences:
            return []
        n_jobs = scorer_of(self._grammar).n_jobs if len(sentences) > 1 else 1
        with Workers(n_jobs) as workers, one_blas_thread():
            return [*map(_graph, completed_trees(self._ensemble, self._arcs, sentences, workers))]

    def parse(self, sent: Any, *args: Any, **kwargs: Any) -> Iterator[DependencyGraph]:
        """The sentence's one tree; none if it is empty.

        Each node has a ``"confidence"``, for its head and relation together, and a
        ``"tag_confidence"``. The graph's ``confidence`` is its expected share of words with both
        right.

        :param sent: A list of tokens, or of ``(word, tag)`` pairs. Or a ``DependencyGraph``, which
            keeps the tags, heads and relations that it has, and gets the others.
        :param args: In NLTK's interface, but refused.
        :param kwargs: Refused too.
        """
        return next(
            self.parse_sents(
                [sent if isinstance(sent, DependencyGraph) else as_annotated_tokens(sent)],
                *args,
                **kwargs,
            )
        )

    def parse_sents(
        self, sents: Any, *args: Any, **kwargs: Any
    ) -> Iterator[Iterator[DependencyGraph]]:
        """As ``parse`` for each sentence, and faster.

        :param sents: Sentences, each as ``parse`` takes it.
        :param args: Refused, as by ``parse``.
        :param kwargs: Refused too.
        """
        if args or kwargs:
            raise TypeError("a dependency parser takes only sentences, and no options")
        sentences = (_given(*pair) for pair in each_sentence(sents))
        while batch := [*islice(sentences, _BATCH)]:
            graphs = iter(self._graphs([given for given in batch if given.tokens]))
            yield from (iter([next(graphs)] if given.tokens else []) for given in batch)
