"""The parser: an ``nltk.parse.ParserI`` that takes unknown words and sentences of any length."""

from collections.abc import Iterable, Iterator
from typing import Any

from nltk import Tree
from nltk.parse import ParserI

from nltk_bgi.corpus.sentences import as_items, as_tokens, each_sentence, is_tagged
from nltk_bgi.grammar.parsing.decoder import Decoder
from nltk_bgi.grammar.scoring.predictor import Predictor, scorer_of
from nltk_bgi.grammar.tree_building.printable import PrintableTree


class Parser(ParserI):
    """See ``InducedPCFG.parser``."""

    def __init__(
        self,
        grammar: Predictor,
        decode: str | None,
        n_best: int,
        helpers: bool,
        others: Iterable[Predictor],
        readable: bool = False,
    ) -> None:
        self._arguments = grammar, decode, n_best, helpers, (others := list(others)), readable
        grammars = [scorer_of(one) for one in (grammar, *others)]
        self._decoder = Decoder(grammars, decode, n_best, helpers, readable)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._arguments

    def __setstate__(self, state: Any) -> None:
        if isinstance(state, dict):  # As release 0.1 pickled it.
            first, *others = state["_grammars"]
            decode = "consensus" if state["_consensus"] else "viterbi"
            state = first, decode, state["_n_best"], state["_helpers"], others
        Parser.__init__(self, *state)

    def grammar(self) -> Any:
        return self._arguments[0]

    def _tokens_and_leaves(self, sentence: Any) -> tuple[list[str], list[Any]]:
        items = as_items(sentence)
        if not items or not all(map(is_tagged, items)):
            return (tokens := as_tokens(items)), list(tokens)
        pairs = [(str(word), str(tag)) for word, tag in items]
        side = self._decoder.prefers_tags(pairs)
        return [pair[side] for pair in pairs], [PrintableTree(tag, [word]) for word, tag in pairs]

    def parse(self, sent: Any, *args: Any, **kwargs: Any) -> Iterator[Tree]:
        """The sentence's trees, best first; none if it has no parse."""
        if args or kwargs:
            raise TypeError("parse takes only a sentence; give options to grammar.parser()")
        return self._decoder.trees(*self._tokens_and_leaves(sent))

    def parse_sents(self, sents: Any, *args: Any, **kwargs: Any) -> Iterator[Iterator[Tree]]:
        """As ``parse`` for each sentence, on all cores."""
        return self._decoder.in_batches(
            self.parse(s, *args, **kwargs) for s, _ in each_sentence(sents)
        )
