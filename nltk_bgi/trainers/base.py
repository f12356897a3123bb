"""What all trainers share: their options, and the way from sentences to a recorded grammar."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, Self

from nltk_bgi._errors import InputError, check_jobs, whole_number
from nltk_bgi._types import FilePath
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reader import preprocessing_of
from nltk_bgi.corpus.sentences import MAX_LENGTH, Sentence
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.fitting.clock import Clock
from nltk_bgi.fitting.cluster import workers_for
from nltk_bgi.fitting.data import Bracketed, Data, collect, set_aside
from nltk_bgi.fitting.heldout import warn_of_repeats
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.pcfg import InducedPCFG, grammar_of
from nltk_bgi.grammar.rules.sampler import RandomState, seed_of
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.kernels.workers import one_blas_thread
from nltk_bgi.kernels.yields import given_that_it_ends
from nltk_bgi.ngrams.model import NgramModel
from nltk_bgi.trainers.docstrings import with_inherited_parameters

_NO_EFFECT_ON_GRAMMAR = {"n_jobs", "progress", "max_length", "checkpoint", "resume", "client"}
_NO_EFFECT_ON_GRAMMAR |= {"trace"}


@dataclass(kw_only=True, eq=False)
class BaseTrainer(ABC):
    """The options that every trainer has. Each subclass's docstring inherits these entries.

    :param random_state: The seed: a whole number, a NumPy generator, or None for a fresh one. One
        seed gives one grammar on one machine, whatever ``n_jobs`` is.
    :param n_jobs: The number of threads; -1 is all cores.
    :param progress: Whether to show progress bars on standard error.
    :param min_count: Words that are seen fewer times become the terminal ``<UNK>``.
    :param max_length: A sentence of more tokens is refused, since the time to parse one grows with
        the cube of its length.
    :param brackets: Whether to count only the parses that cross no bracket of the given trees,
        which may be partial. ``GreedyTrainer``, ``NgramTrainer`` and ``TreebankTrainer`` refuse it.
    :param checkpoint: A folder in which the run keeps its state until it ends.
    :param resume: Whether to go on from ``checkpoint``, after an interrupted run with the same data
        and options.
    :param client: A ``dask.distributed.Client``, or a scheduler's address, to train on a cluster.
    """

    random_state: RandomState = 0
    n_jobs: int = -1
    progress: bool = False
    min_count: int = 1
    max_length: int = MAX_LENGTH
    brackets: bool = False
    checkpoint: FilePath | None = None
    resume: bool = False
    client: Any = None

    _takes_brackets: ClassVar[bool] = True

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        cls.__doc__ = with_inherited_parameters(cls)

    def __post_init__(self) -> None:
        self._check()

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The options by name, as scikit-learn's estimators give them.

        :param deep: Ignored, since no option is an estimator.

        >>> from nltk_bgi import NgramTrainer
        >>> NgramTrainer(order=2).set_params(order=3).get_params()["order"]
        3
        """
        return {option.name: getattr(self, option.name) for option in fields(self)}

    def set_params(self, **params: Any) -> Self:
        """Change options, and return this trainer. If any is refused, none is changed.

        :param params: New values, under the names that ``get_params`` has.
        """
        if unknown := params.keys() - self.get_params().keys():
            raise InputError(
                f"{type(self).__name__} has no option {min(unknown)}; it has "
                f"{', '.join(self.get_params())}"
            )
        vars(self).update(replace(self, **params).get_params())
        return self

    def __sklearn_clone__(self) -> Self:
        """A grammar or a cluster's client among the options is shared, and not copied."""
        return replace(self)

    def _check(self) -> None:
        if isinstance(self.random_state, int | float | str):
            seed_of(self.random_state)
        check_jobs(self.n_jobs)
        whole_number("min_count (--min-count)", self.min_count)
        whole_number("max_length (--max-length)", self.max_length)
        if self.brackets and not self._takes_brackets:
            raise InputError(f"the {self._method} method cannot use brackets; drop that option")
        if self.resume and self.checkpoint is None:
            raise InputError("resume=True needs the run's folder; give it as checkpoint=")

    @property
    @abstractmethod
    def _method(self) -> str:
        """Its name in ``grammar.training``."""

    @property
    def _fast(self) -> bool:
        """Whether the grammar is scored in float32."""
        return True

    def _given(self) -> Compiled | None:
        """The grammar that training starts from, if the caller gave one."""
        return None

    def _options(self, seed: int) -> dict[str, Any]:
        """Those that shape the grammar and that JSON can hold, for its record."""
        kept = {}
        for option in fields(self):
            value = getattr(self, option.name)
            value = value.item() if hasattr(value, "item") else value  # From a NumPy scalar.
            is_plain = isinstance(value, int | float | str | None)
            if is_plain and option.name not in _NO_EFFECT_ON_GRAMMAR:
                kept[option.name] = value
        return kept | {"random_state": seed}

    @contextmanager
    def _session(self, data: Data, seed: int, clock: Clock, inputs: Any) -> Iterator[Session]:
        """``inputs`` is what else a checkpoint must share with this run."""
        digest = data.digest(repr((self._method, self._options(seed), inputs)))
        with workers_for(self.client, self.n_jobs) as workers, one_blas_thread():
            checkpoint = Checkpoint(self.checkpoint, digest, self.resume)
            try:
                yield Session(data, seed, workers, checkpoint, self.progress, clock)
            except InputError:
                checkpoint.remove_if_empty()
                raise

    def _grammar(
        self, session: Session, trained: Trained[Table | NgramModel], preprocessing: Preprocessing
    ) -> InducedPCFG:
        """The result of a session that has ended. Its checkpoint is no longer needed."""
        data, options = session.data, self._options(session.seed)
        if not data.has_heldout and "heldout_entropy" in trained.choices:
            trained = trained.with_choices(nothing_held_out=True)
        model = trained.model
        record = trained.record(
            self._method, options, data, preprocessing, self.max_length, self._fast
        )
        session.checkpoint.discard()
        if isinstance(model, NgramModel):
            return grammar_of(model, record, data.vocabulary.tokens)
        return grammar_of(model.checked().ordered() if self._given() else finished(model), record)


@dataclass(kw_only=True, eq=False)
class Trainer(BaseTrainer):
    """A trainer that learns from sentences. A subclass gives its method as ``_fit``."""

    @abstractmethod
    def _fit(self, session: Session) -> Trained[Table | NgramModel]: ...

    @property
    def _needs_heldout(self) -> bool:
        """Whether the method has anything to choose on held-out data."""
        return True

    def _clock(self) -> Clock:
        return Clock()

    def _vocabulary(self, sentences: list[Bracketed], heldout: list[Bracketed]) -> Vocabulary:
        given = self._given()
        known = given.vocabulary.tokens if given else ()
        return Vocabulary.count((tokens for tokens, _ in sentences), self.min_count, known)

    def _usable_heldout(
        self, train: list[Bracketed], heldout: list[Bracketed]
    ) -> list[Bracketed] | None:
        """What may make choices, of the held-out sentences that the caller gave."""
        warn_of_repeats([tokens for tokens, _ in train], [tokens for tokens, _ in heldout])
        return heldout

    def _data(
        self, sentences: Iterable[Sentence], heldout: Iterable[Sentence] | None, seed: int
    ) -> Data:
        train = collect(sentences, "sentence", self.max_length, self.brackets)
        given = (
            []
            if heldout is None
            else collect(heldout, "held-out sentence", self.max_length, self.brackets)
        )
        vocabulary = self._vocabulary(train, given)
        usable = self._usable_heldout(train, given) if given else None
        if usable is None:
            train, usable = set_aside(train, seed) if self._needs_heldout else (train, train)
        return Data.encode(vocabulary, train, usable, preprocessing_of(sentences, None).tags)

    def train(
        self, sentences: Iterable[Sentence], heldout: Iterable[Sentence] | None = None
    ) -> InducedPCFG:
        """Learn a grammar.

        :param sentences: Any iterable of token lists or of ``nltk.Tree`` objects, such as
            ``read_corpus`` gives. Of a tree only the leaves are read, unless ``brackets`` is set,
            and of ``(word, tag)`` pairs only the words.
        :param heldout: Other sentences, on which sizes and smoothing are chosen. Without them, a
            random ninth of ``sentences`` is set aside if the method has anything to choose.
        :return: The grammar. Its ``training`` has the options and what was chosen.
        """
        self._check()
        seed, given, clock = seed_of(self.random_state), self._given(), self._clock()
        data = self._data(sentences, heldout, seed)
        preprocessing = preprocessing_of(sentences, given.record.preprocessing if given else None)
        started_from = given and list(given.table.rules)
        with self._session(data, seed, clock, started_from) as session:
            trained = self._fit(session)
        return self._grammar(session, trained, preprocessing)


def finished(table: Table) -> Table:
    """The grammar given that its derivations end, checked and in reading order."""
    return table.with_rules(given_that_it_ends(table.rules)[0]).checked().ordered()


def takes_brackets(trainer: Trainer) -> bool:
    return trainer._takes_brackets
