"""``InducedPCFG``: an ``nltk.PCFG`` that scores, parses, predicts, samples and saves."""

import copy
import html
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from nltk import PCFG, Nonterminal
from nltk.grammar import CFG, ProbabilisticProduction
from nltk.parse import ParserI
from nltk.tag import TaggerI

from nltk_bgi._errors import InputError, whole_number
from nltk_bgi._files import write_text
from nltk_bgi._text import decode, visible
from nltk_bgi._types import FilePath
from nltk_bgi.corpus.tokenizing import ProseTokenizer
from nltk_bgi.corpus.words import untagged
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.engines.ngram_grammar import compile_model
from nltk_bgi.grammar.formats.bgi import contents_of, model_of, write_model
from nltk_bgi.grammar.formats.pcfg_text import from_text, to_text
from nltk_bgi.grammar.parsing.dependency_parser import DependencyParser
from nltk_bgi.grammar.parsing.parser import Parser
from nltk_bgi.grammar.parsing.tagger import Tagger
from nltk_bgi.grammar.rules.normal_form import normal_form
from nltk_bgi.grammar.rules.sampler import RandomState, seed_of
from nltk_bgi.grammar.rules.table import Record, Table, table_of
from nltk_bgi.grammar.scoring.predictor import Predictor
from nltk_bgi.grammar.search_view import search_as_html, with_trees
from nltk_bgi.ngrams.model import NgramModel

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
# What release 0.1 kept in a grammar, and so in its pickles.
_RELEASED_STATE = {"_table", "_model", "_record", "_vocabulary", "_size"}
_NOTEBOOK_LINES, _NOTEBOOK_MOVES = 60, 25  # So that a large grammar does not flood a notebook.


def is_text_path(path: FilePath) -> bool:
    """Whether a model's path asks for text rather than an archive."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".bgi", ".pcfg"):
        raise InputError(f"{path}: end a model's name in .bgi, or in .pcfg for NLTK's text")
    return suffix == ".pcfg"


class InducedPCFG(PCFG, Predictor):
    """A PCFG whose ``productions()`` are the whole model.

    :param start: The start symbol.
    :param productions: The rules. None may be empty, and each symbol's probabilities must sum to
        one, give or take 0.01. A rule that is given twice has the sum of its probabilities.
    :param calculate_leftcorners: Ignored, and here only since ``nltk.PCFG`` takes it. Left corners
        are calculated when they are first needed.

    >>> grammar = InducedPCFG.fromstring("S -> S S [0.3] | 'a' [0.7]")
    >>> round(2 ** grammar.logprob(["a", "a", "a"]), 5)
    0.06174

    Two attributes may be set: ``max_length``, the most tokens that a sentence may have, and
    ``n_jobs``, the number of threads for many sentences at once.
    """

    _scorer: Compiled

    def __init__(
        self,
        start: Nonterminal,
        productions: Iterable[ProbabilisticProduction],
        calculate_leftcorners: bool = True,
    ) -> None:
        self._scorer = Compiled(table_of(start, productions), Record())

    @property
    def n_jobs(self) -> int:
        """The number of threads for many sentences at once; -1 is one for each core."""
        return self._scorer.n_jobs

    @n_jobs.setter
    def n_jobs(self, threads: int) -> None:
        self._scorer.n_jobs = threads

    @classmethod
    def from_pcfg(cls, grammar: PCFG) -> "InducedPCFG":
        """Give any PCFG these methods. It is checked, and scored in float64.

        :param grammar: An ``nltk.PCFG``, which is left as it is.

        >>> stock = PCFG.fromstring("S -> 'a' S [0.5] | 'b' [0.5]")
        >>> InducedPCFG.from_pcfg(stock).logprob(["a", "b"])
        -2.0
        """
        if not isinstance(grammar, CFG):
            raise InputError(
                f"the grammar is a {type(grammar).__name__}; give an nltk.PCFG, or load(path)"
            )
        return InducedPCFG(grammar.start(), grammar.productions())

    @classmethod
    def fromstring(cls, input: Any, encoding: str | None = None) -> "InducedPCFG":
        """Read a grammar in NLTK's notation.

        :param input: The grammar's text, as a string, as bytes or as a list of lines.
        :param encoding: The encoding of ``input``, if it is bytes and not UTF-8.

        >>> InducedPCFG.fromstring("S -> 'a' S [0.5] | 'b' [0.5]")
        <InducedPCFG with 2 productions>
        """
        text = decode(input, "<string>", encoding) if isinstance(input, bytes) else input
        if not isinstance(text, str):
            text = "\n".join(text)
        return grammar_of(*from_text(text, "<string>"))

    def __getattr__(self, name: str) -> Any:
        """Build what ``nltk.CFG`` keeps only when it is asked for: scoring needs none of it."""
        if name == "_start":
            return Nonterminal(self._scorer.start)
        if name in _INDEXES or name in _FORMS:
            CFG.__init__(
                self, self._start, self._scorer.table.productions(), calculate_leftcorners=False
            )
        elif name.startswith(("_leftcorner", "_immediate_leftcorner")):
            self._calculate_leftcorners()
        return object.__getattribute__(self, name)

    def _user_attributes(self, state: Mapping[str, Any]) -> dict[str, Any]:
        """Those that a user set on the grammar."""
        internal = {*_INDEXES, *_FORMS, *_RELEASED_STATE, "_scorer", "_start"}
        return {k: v for k, v in state.items() if k not in internal and "leftcorner" not in k}

    def __getstate__(self) -> tuple[Any, ...]:
        """The contents of a ``.bgi`` file, so that a pickle names no inner class."""
        settings = {"n_jobs": self.n_jobs, "max_length": self.max_length}
        compiled = self._scorer
        contents = contents_of(compiled.stored, compiled.vocabulary.tokens, compiled.record)
        return *contents, self._user_attributes(vars(self)) | settings

    def __setstate__(self, state: tuple[Any, ...] | dict[str, Any]) -> None:
        if isinstance(state, dict):  # As release 0.1 pickled it.
            model = state["_model"] if "_model" in state else state["_table"]
            self._scorer = compile_model(model, state["_vocabulary"].tokens, state["_record"])
            attributes = self._user_attributes(state)
        else:
            document, arrays, attributes = state
            self._scorer = compile_model(*model_of(document, arrays, "the pickle"))
        for name, value in attributes.items():
            setattr(self, name, value)

    @property
    def training(self) -> dict[str, Any]:
        """The method, its options, and what held-out data chose.

        >>> from nltk_bgi import NgramTrainer
        >>> training = NgramTrainer(order=2).train([["a", "b"]] * 20).training
        >>> training["method"], training["order"]
        ('ngram', 2)
        """
        return copy.deepcopy(self._scorer.record.training)

    @property
    def moves(self) -> list[dict[str, Any]]:
        """Each accepted move: its ``kind``, its ``rules`` and the ``bits`` that it saved.

        Those are the sum of ``grammar_bits``, which is negative, and ``data_bits``. ``sentence`` is
        how many had been read. From ``GreedyTrainer``, a move has that sentence's tree ``before``
        and ``after`` it.

        >>> from nltk_bgi import GreedyTrainer
        >>> move = GreedyTrainer().train([["the", "dog", "barks"]] * 30).moves[0]
        >>> move["kind"], move["bits"] > 0
        ('concatenation', True)
        """
        return [*map(with_trees, copy.deepcopy(self._scorer.record.moves))]

    @property
    def history(self) -> list[dict[str, Any]]:
        """Each epoch of training: its ``stage``, and ``train`` and ``heldout`` entropy.

        ``heldout`` is None if no sentence was held out. From ``GreedyTrainer``, there is a row for
        each ``sentence`` and each ``move``, with the grammar's description length as
        ``grammar_bits``, and that of the sentences so far as ``data_bits``.

        >>> from nltk_bgi import InsideOutsideTrainer
        >>> trainer = InsideOutsideTrainer(nonterminals=3, restarts=1)
        >>> history = trainer.train([["a", "b"]] * 20).history
        >>> history[-1]["heldout"] < history[0]["heldout"]
        True
        """
        return copy.deepcopy(self._scorer.record.history)

    def description_length(self) -> float:
        """The bits that it takes to write the grammar down: l(G), in ``docs/method.md``.

        >>> grammar = InducedPCFG.fromstring("S -> 'a' S 'b' [0.5] | 'c' [0.5]")
        >>> smaller = InducedPCFG.fromstring("S -> 'c' [1]")
        >>> grammar.description_length() > smaller.description_length()
        True
        """
        return self._scorer.description_length()

    def parser(
        self,
        decode: str | None = None,
        *,
        n_best: int = 1,
        helpers: bool = True,
        others: Iterable[PCFG] = (),
        readable: bool = False,
    ) -> ParserI:
        """A parser for token lists, or for lists of ``(word, tag)`` pairs.

        :param decode: ``"viterbi"`` gives the likeliest derivations. ``"consensus"`` gives the tree
            with the most expected correct spans, which is usually the nearer to a linguist's.
            The default is ``"viterbi"``, but a grammar taught by trees gives trees like those.
        :param n_best: The most trees to give for a sentence. An untaught grammar has only one
            consensus tree.
        :param helpers: Whether a derivation's tree keeps the helper symbols that training added.
        :param others: More grammars, whose span posteriors are pooled with this one's in a
            consensus tree.
        :param readable: Whether to name numbered labels for their words, leave helpers out, and put
            a node above each word.

        >>> grammar = InducedPCFG.fromstring("S -> 'a' S 'b' [0.5] | 'c' [0.5]")
        >>> tree = grammar.parser().parse_one(["a", "c", "b"])
        >>> print(tree, tree.logprob())
        (S a (S c) b) -2.0
        """
        others = [others] if isinstance(others, CFG) else others
        return Parser(self, decode, n_best, helpers, map(as_induced, others), readable)

    def dependency_parser(self) -> ParserI:
        """A parser that gives ``nltk.parse.DependencyGraph`` objects, if such taught the grammar.

        Each has one root, and no arcs that cross.

        >>> from nltk.parse import DependencyGraph
        >>> from nltk_bgi import TreebankTrainer
        >>> rows = "the DET 2 det\\ndog NOUN 3 nsubj\\nsleeps VERB 0 root"
        >>> graph = DependencyGraph(rows, top_relation_label="root")
        >>> text = [s.split() for s in ("the cat sleeps", "a dog barks", "a cat barks")]
        >>> parser = TreebankTrainer().train([graph], text=text).dependency_parser()
        >>> print(parser.parse_one("a cat sleeps".split()).tree())
        (sleeps (cat a))
        """
        return DependencyParser(self)

    def tagger(self) -> TaggerI:
        """A tagger with the user's tags, if trees taught the grammar; else with its word classes.

        >>> grammar = InducedPCFG.fromstring("S -> D N [1.0]\\nD -> 'a' [1.0]\\nN -> 'dog' [1.0]")
        >>> grammar.tagger().tag(["a", "dog"])
        [('a', 'D'), ('dog', 'N')]
        """
        return Tagger(self)

    def tokenize(self, text: str) -> list[str]:
        """One sentence's tokens, split and filtered as the training text was.

        :param text: One sentence, as it is written.

        >>> grammar = InducedPCFG.fromstring("S -> 'a' S 'b' [0.5] | 'c' [0.5]")
        >>> grammar.tokenize("a c  b")
        ['a', 'c', 'b']
        """
        if not isinstance(text, str):
            raise InputError(f"the text is a {type(text).__name__}; give one sentence as a string")
        preprocessing, text = self._scorer.record.preprocessing, visible(text)
        if preprocessing.tokenizer:
            words = ProseTokenizer(preprocessing.tokenizer, quiet=True).tokens(text)
        else:
            words = text.split()
        return preprocessing.tokens(untagged(words))

    def sample(self, n: int = 1, random_state: RandomState = None) -> list[list[str]]:
        """Random sentences, each a list of tokens.

        :param n: The number of sentences.
        :param random_state: A seed, or a NumPy generator. With None, each call differs.

        >>> InducedPCFG.fromstring("S -> N 'naps' [1]\\nN -> 'Bob' [1]").sample(2, random_state=0)
        [['Bob', 'naps'], ['Bob', 'naps']]
        """
        sentences = self._scorer.draw(whole_number("n", n, 0), seed_of(random_state))
        return [
            [self._scorer.vocabulary.tokens[token] for token in sentence] for sentence in sentences
        ]

    def chomsky_normal_form(
        self, new_token_padding: str = "^", flexible: bool = False
    ) -> "InducedPCFG":
        """A grammar in Chomsky normal form that gives each sentence the same probability.

        :param new_token_padding: What joins the names of two symbols in that of a new one.
        :param flexible: Whether rules such as ``A -> B``, of one nonterminal, may stay.

        >>> grammar = InducedPCFG.fromstring("S -> 'a' S 'b' [0.5] | 'c' [0.5]")
        >>> binary = grammar.chomsky_normal_form()
        >>> binary.is_chomsky_normal_form(), binary.logprob(["a", "c", "b"])
        (True, -2.0)
        """
        record = Record(preprocessing=self._scorer.record.preprocessing, max_length=self.max_length)
        return grammar_of(normal_form(self._scorer.table, new_token_padding, flexible), record)

    def save(self, path: FilePath) -> None:
        """Write a ``.bgi`` model, or ``.pcfg`` text that stock NLTK reads.

        :param path: The file to write. Its ending, ``.bgi`` or ``.pcfg``, chooses the format.

        >>> from tempfile import TemporaryDirectory
        >>> grammar = InducedPCFG.fromstring("S -> 'a' S 'b' [0.5] | 'c' [0.5]")
        >>> with TemporaryDirectory() as folder:
        ...     grammar.save(path := Path(folder, "grammar.pcfg"))
        ...     PCFG.fromstring(path.read_text()).productions() == grammar.productions()
        True
        """
        record = replace(
            self._scorer.record, max_length=whole_number("max_length", self.max_length)
        )
        if is_text_path(path):
            write_text(path, to_text(self._scorer.table, record))
        else:
            write_model(path, self._scorer.stored, self._scorer.vocabulary.tokens, record)

    def __repr__(self) -> str:
        return f"<InducedPCFG with {self._scorer.size} productions>"

    def __str__(self) -> str:
        """Text that ``nltk.PCFG.fromstring`` reads back, or a comment on why there is none."""
        try:
            return to_text(self._scorer.table).rstrip("\n")
        except InputError as error:
            return f"# {self!r}: {error}"

    def _repr_html_(self) -> str:
        lines = str(self).split("\n")
        if len(lines) > _NOTEBOOK_LINES:
            lines[_NOTEBOOK_LINES:] = [
                f"# and {len(lines) - _NOTEBOOK_LINES} more lines: print() it for all"
            ]
        rules = "<pre>" + html.escape("\n".join(lines)) + "</pre>"
        if search := search_as_html(self._scorer.record, _NOTEBOOK_MOVES, _NOTEBOOK_MOVES):
            return f"{search}<details><summary>The whole grammar</summary>{rules}</details>"
        return rules


def as_induced(grammar: PCFG) -> InducedPCFG:
    return grammar if isinstance(grammar, InducedPCFG) else InducedPCFG.from_pcfg(grammar)


def compiled_of(grammar: PCFG) -> Compiled:
    """The table, record and engines behind a grammar, for use inside the package."""
    return as_induced(grammar)._scorer


def grammar_of(
    model: Table | NgramModel, record: Record, tokens: Sequence[str] = ()
) -> InducedPCFG:
    """A grammar from a checked table, or from an n-gram model and its tokens."""
    grammar = object.__new__(InducedPCFG)
    grammar._scorer = compile_model(model, tokens, record)
    return grammar


def is_ngram(grammar: InducedPCFG) -> bool:
    return isinstance(grammar._scorer.stored, NgramModel)
