"""The parser: an ``nltk.parse.ParserI`` that takes unknown words and sentences of any length."""

from collections.abc import Iterable, Iterator
from typing import Any

from nltk import Tree
from nltk.parse import ParserI

from nltk_bgi.corpus.partial_trees import brackets_of, is_partial
from nltk_bgi.corpus.sentences import (
    as_annotated_tokens,
    as_items,
    as_tokens,
    each_sentence,
    is_tagged,
)
from nltk_bgi.grammar.parsing.decoder import Decoder
from nltk_bgi.grammar.scoring.predictor import Predictor, scorer_of
from nltk_bgi.grammar.tree_building.printable import PrintableTree


class Parser(ParserI):
    """Made by ``InducedPCFG.parser``, which explains the options."""

    def __init__(
        self,
        grammar: Predictor,
        decode: str | None,
        n_best: int,
        helpers: bool,
        others: Iterable[Predictor],
        readable: bool = False,
    ) -> None:
        others = list(others)
        self._arguments = grammar, decode, n_best, helpers, others, readable
        grammars = [scorer_of(member) for member in (grammar, *others)]
        self._decoder = Decoder(grammars, decode, n_best, helpers, readable)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._arguments

    def __setstate__(self, state: Any) -> None:
        if isinstance(state, dict):  # As release 0.1 pickled it.
            first, *others = state["_grammars"]
            decode = "consensus" if state["_consensus"] else "viterbi"
            state = first, decode, state["_n_best"], state["_helpers"], others
        Parser.__init__(self, *state)

    def __repr__(self) -> str:
        grammar, _, n_best, _, others, _ = self._arguments
        trees = (
            f"{n_best} best {self._decoder.decode} trees"
            if n_best > 1
            else f"{self._decoder.decode} trees"
        )
        return f"<Parser for the {trees} of {grammar!r}{f' and {len(others)} more' * bool(others)}>"

    def grammar(self) -> Any:
        """The grammar that made this parser."""
        return self._arguments[0]

    def _tokens_and_leaves(self, sentence: Any) -> tuple[list[str], list[Any]]:
        """What the grammar reads, and what stands for each token in the tree."""
        items = as_items(sentence)
        if self._decoder.uses_annotation:
            tokens = as_annotated_tokens(items)
            return tokens, list(tokens)
        if not items or not all(map(is_tagged, items)):
            tokens = as_tokens(items)
            return tokens, list(tokens)
        pairs = [(str(word), str(tag)) for word, tag in items]
        reads_tags = self._decoder.prefers_tags(pairs)
        tokens = [tag if reads_tags else word for word, tag in pairs]
        return tokens, [PrintableTree(tag, [word]) for word, tag in pairs]

    def parse(self, sent: Any, *args: Any, **kwargs: Any) -> Iterator[Tree]:
        """The sentence's trees, best first; none if it has no parse.

        :param sent: A list of tokens, or of ``(word, tag)`` pairs. The default parser of a
            grammar taught by trees keeps any ``Tree`` among the tokens, and the brackets of a tree
            that has a placeholder or lacks some tags, and parses around them. Of any other tree,
            only the leaves are read.
        :param args: In NLTK's interface, but refused: give options to ``grammar.parser()``.
        :param kwargs: Refused too.
        """
        if args or kwargs:
            raise TypeError("parse takes only a sentence; give options to grammar.parser()")
        items, given = as_items(sent), []
        if known := self._decoder.known_names:
            if isinstance(sent, Tree) and is_partial(sent, known):
                given = brackets_of(sent, known)
            elif any(isinstance(item, Tree) for item in items):
                items, given = as_items(Tree("", items)), brackets_of(items, known)
        return self._decoder.trees(*self._tokens_and_leaves(items), given)

    def parse_one(self, sent: Any, *args: Any, **kwargs: Any) -> Tree | None:
        """The sentence's best tree, or None if it has no parse.

        :param sent: A list of tokens, or of ``(word, tag)`` pairs.
        :param args: Refused, as by ``parse``.
        :param kwargs: Refused too.
        """
        return next(self.parse(sent, *args, **kwargs), None)

    def parse_all(self, sent: Any, *args: Any, **kwargs: Any) -> list[Tree]:
        """The trees of ``parse`` as a list: at most the parser's ``n_best``.

        :param sent: A list of tokens, or of ``(word, tag)`` pairs.
        :param args: Refused, as by ``parse``.
        :param kwargs: Refused too.
        """
        return list(self.parse(sent, *args, **kwargs))

    def parse_sents(self, sents: Any, *args: Any, **kwargs: Any) -> Iterator[Iterator[Tree]]:
        """As ``parse`` for each sentence, on the grammar's ``n_jobs`` threads.

        :param sents: Sentences, each a list of tokens or of ``(word, tag)`` pairs.
        :param args: Refused, as by ``parse``.
        :param kwargs: Refused too.
        """
        return self._decoder.in_batches(
            self.parse(sentence, *args, **kwargs) for sentence, _ in each_sentence(sents)
        )


def without_helpers(parser: Parser) -> Parser:
    """The same parser, with none of the helper symbols in its trees."""
    grammar, decode, n_best, helpers, *others = parser.__getstate__()
    return Parser(grammar, decode, n_best, False, *others) if helpers else parser
