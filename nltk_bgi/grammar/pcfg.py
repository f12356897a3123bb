"""``InducedPCFG``: an ``nltk.PCFG`` that scores, parses, predicts, samples and saves."""

import copy
import html
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from nltk import PCFG, Nonterminal, Tree
from nltk.grammar import CFG, ProbabilisticProduction
from nltk.parse import ParserI

from nltk_bgi._errors import InputError, whole_number
from nltk_bgi._files import decode, write_text
from nltk_bgi._types import Array, FilePath
from nltk_bgi.chart.decoding import Viterbi
from nltk_bgi.chart.engine import SparseEngine, fastest_engine
from nltk_bgi.chart.ngram import NgramModel
from nltk_bgi.chart.sentences import Sentences
from nltk_bgi.chart.sparse.binarize import binarize
from nltk_bgi.chart.workers import Workers, one_blas_thread
from nltk_bgi.chart.yields import given_that_it_ends
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.grammar.description_length import spelling_bits, structure_bits
from nltk_bgi.grammar.formats.bgi import write_model
from nltk_bgi.grammar.formats.pcfg import from_text, to_text
from nltk_bgi.grammar.normal_form import normal_form
from nltk_bgi.grammar.parser import Parser, TreeMaker
from nltk_bgi.grammar.prediction import Predictor
from nltk_bgi.grammar.sampler import RandomState, Sampler, seed_of
from nltk_bgi.grammar.table import Record, Table, table_of

# What `nltk.CFG` keeps, and computes in its constructor. Here it is computed on first use.
_INDEXES = {
    "_productions",
    "_categories",
    "_lhs_index",
    "_rhs_index",
    "_empty_index",
    "_lexical_index",
}
_FORMS = {"_is_lexical", "_is_nonlexical", "_min_len", "_max_len", "_all_unary_are_lexical"}
_NOTEBOOK_LINES = 60


def is_text_path(path: FilePath) -> bool:
    """Whether a model's path asks for text rather than an archive."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".bgi", ".pcfg"):
        raise InputError(f"{path}: end a model's name in .bgi, or in .pcfg for NLTK's text")
    return suffix == ".pcfg"


class InducedPCFG(PCFG, Predictor):
    """A PCFG whose ``productions()`` are the whole model.

    >>> grammar = InducedPCFG.fromstring("S -> S S [0.3] | 'a' [0.7]")
    >>> round(2 ** grammar.logprob(["a", "a", "a"]), 5)
    0.06174

    ``max_length`` is the longest sentence that it takes, and ``n_jobs`` the number of threads for
    many sentences at once. Both may be set.
    """

    n_jobs = -1
    _table: Table

    def __init__(
        self,
        start: Nonterminal,
        productions: Iterable[ProbabilisticProduction],
        calculate_leftcorners: bool = True,
    ) -> None:
        self._table = table_of(start, productions)
        self._adopt(Record(), self._table.tokens, self._table.names[0])

    def _adopt(self, record: Record, tokens: Sequence[str], start: str) -> None:
        self._record, self._start, self.max_length = record, Nonterminal(start), record.max_length
        self._vocabulary = Vocabulary(tokens, record.preprocessing.lower)

    @staticmethod
    def _of(table: Table, record: Record) -> "InducedPCFG":
        grammar = object.__new__(InducedPCFG)
        grammar._table = table
        grammar._adopt(record, table.tokens, table.names[0])
        return grammar

    @classmethod
    def from_pcfg(cls, grammar: PCFG) -> "InducedPCFG":
        """Give any PCFG these methods. It is checked, and scored in float64."""
        if not isinstance(grammar, CFG):
            raise InputError(
                f"the grammar is a {type(grammar).__name__}; give an nltk.PCFG, or load(path)"
            )
        return InducedPCFG(grammar.start(), grammar.productions())

    @classmethod
    def fromstring(cls, input: Any, encoding: str | None = None) -> "InducedPCFG":
        text = decode(input, "<string>", encoding) if isinstance(input, bytes) else input
        return cls._of(*from_text(text if isinstance(text, str) else "\n".join(text), "<string>"))

    def __getattr__(self, name: str) -> Any:
        if name in _INDEXES or name in _FORMS:
            CFG.__init__(self, self._start, self._table.productions(), calculate_leftcorners=False)
        elif name.startswith(("_leftcorner", "_immediate_leftcorner")):
            self._calculate_leftcorners()
        return object.__getattribute__(self, name)

    def __getstate__(self) -> dict[str, Any]:
        compiled = ("_engine", "_finite", "_tree_maker")
        kept = (name for name in vars(self) if name not in (*compiled, *_INDEXES, *_FORMS))
        return {name: vars(self)[name] for name in kept if "leftcorner" not in name}

    @property
    def training(self) -> dict[str, Any]:
        """The method, its options, and what held-out data chose."""
        return copy.deepcopy(self._record.training)

    @property
    def moves(self) -> list[dict[str, Any]]:
        """Each accepted move: its ``kind``, its ``rules`` and the ``bits`` that it saved."""
        return copy.deepcopy(self._record.moves)

    @property
    def history(self) -> list[dict[str, Any]]:
        """Each epoch of training: its ``stage``, and ``train`` and ``heldout`` entropy."""
        return copy.deepcopy(self._record.history)

    @property
    def _size(self) -> int:
        return len(self._table.rules)

    @property
    def _parameters(self) -> int:
        return self._size - self._table.rules.symbols

    @property
    def _stored(self) -> Table | NgramModel:
        return self._table

    def _compile(self, rules: Any) -> SparseEngine:
        if not self._record.fast:
            return SparseEngine(rules)
        with one_blas_thread():
            return fastest_engine(rules)

    @cached_property
    def _engine(self) -> SparseEngine:
        return self._compile(self._table.rules)

    @cached_property
    def _finite(self) -> tuple[SparseEngine, float]:
        """The engine of the grammar given that its derivation ends, and the chance of that."""
        rules, chance = given_that_it_ends(self._table.rules)
        return self._engine if chance == 1 else self._compile(rules), chance

    @cached_property
    def _tree_maker(self) -> TreeMaker:
        return TreeMaker(self._table, Viterbi(binarize(self._table.rules), self._table.rules.prob))

    def _logprobs(self, sentences: Sentences) -> Array:
        if sentences.size == 1:
            return self._engine.logprobs(sentences)
        with Workers(self.n_jobs) as workers:
            return workers.run(self._engine, sentences, count=False)[0]

    def _surprisals(self, sentences: Sentences) -> Array:
        engine, ending = self._finite

        def bits(sentence: Sentences) -> Array:
            prefixes, logprob, _ = engine.prefixes(sentence)
            logs = np.append(prefixes, logprob)
            logs[0] = -np.log2(ending)
            with np.errstate(invalid="ignore"):
                return np.where(logs[1:] == -np.inf, np.inf, np.maximum(logs[:-1] - logs[1:], 0))

        if sentences.size == 1:
            return bits(sentences)
        with Workers(self.n_jobs) as workers:
            singles = [sentences.take(index) for index in np.arange(sentences.size)[:, None]]
            return np.concatenate(list(workers.map(bits, singles)))

    def _next_tokens(self, prefix: Sentences) -> Array:
        engine = self._finite[0]
        prefixes, logprob, predicted = engine.prefixes(prefix)
        ending = 2 ** (logprob - prefixes[-1]) if prefixes[-1] > -np.inf else 0.0
        return np.append(engine.next_tokens(predicted), ending)

    def _best_trees(
        self, tokens: list[str], leaves: list[Any], most: int, helpers: bool
    ) -> Iterator[Tree]:
        maker = self._tree_maker
        return (
            maker.tree(d, leaves, helpers)
            for d in maker.viterbi.derivations(self._one(tokens), most)
        )

    def _span_posteriors(self, tokens: list[str]) -> Array | None:
        return self._engine.span_posteriors(self._one(tokens))

    def _draw(self, count: int, seed: int) -> list[list[int]]:
        if (ending := self._finite[1]) < 1:
            raise InputError(
                f"the grammar's derivations end only with probability {ending:.3g}, so it cannot "
                "be sampled; lower the probability of its recursive rules"
            )
        sampler = Sampler(self._table.rules, seed)
        return [sampler.draw() for _ in range(count)]

    def description_length(self) -> float:
        """l(G) in bits."""
        return structure_bits(self._table.rules) + spelling_bits(self._table.tokens)

    def parser(
        self,
        decode: str = "viterbi",
        *,
        n_best: int = 1,
        helpers: bool = True,
        others: Iterable[PCFG] = (),
    ) -> ParserI:
        """A parser for token lists, or for lists of ``(word, tag)`` pairs.

        ``"viterbi"`` gives the ``n_best`` likeliest derivations; ``helpers=False`` leaves helper
        symbols out of their trees. ``"consensus"`` gives the unlabelled binary tree with the most
        expected correct spans, under this grammar and any ``others``.
        """
        others = [others] if isinstance(others, CFG) else others
        return Parser(self, decode, n_best, helpers, map(as_induced, others))

    def sample(self, n: int = 1, random_state: RandomState = None) -> list[list[str]]:
        """``n`` random sentences."""
        drawn = self._draw(whole_number("n", n, 0), seed_of(random_state))
        return [[self._vocabulary.tokens[token] for token in sentence] for sentence in drawn]

    def chomsky_normal_form(
        self, new_token_padding: str = "^", flexible: bool = False
    ) -> "InducedPCFG":
        """A grammar in Chomsky normal form that gives each sentence the same probability."""
        record = Record(preprocessing=self._record.preprocessing, max_length=self.max_length)
        return self._of(normal_form(self._table, new_token_padding, flexible), record)

    def save(self, path: FilePath) -> None:
        """Write a ``.bgi`` model, or ``.pcfg`` text that stock NLTK reads."""
        record = replace(self._record, max_length=whole_number("max_length", self.max_length))
        if is_text_path(path):
            write_text(path, to_text(self._table, record))
        else:
            write_model(path, self._stored, self._vocabulary.tokens, record)

    def __repr__(self) -> str:
        return f"<InducedPCFG with {self._size} productions>"

    def __str__(self) -> str:
        """Text that ``nltk.PCFG.fromstring`` reads back, or a comment on why there is none."""
        try:
            return to_text(self._table).rstrip("\n")
        except InputError as error:
            return f"# {self!r}: {error}"

    def _repr_html_(self) -> str:
        lines = str(self).split("\n")
        if len(lines) > _NOTEBOOK_LINES:
            lines[_NOTEBOOK_LINES:] = [
                f"# and {len(lines) - _NOTEBOOK_LINES} more lines: print() it for all"
            ]
        return "<pre>" + html.escape("\n".join(lines)) + "</pre>"


def as_induced(grammar: PCFG) -> InducedPCFG:
    return grammar if isinstance(grammar, InducedPCFG) else InducedPCFG.from_pcfg(grammar)
