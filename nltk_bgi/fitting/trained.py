"""What a stage of training returns, and the record that a grammar keeps of it."""

from dataclasses import dataclass, field, replace
from typing import Any, Generic, Self, TypeVar

from nltk_bgi.arcs.model import ArcModel
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.fitting.data import Data
from nltk_bgi.grammar.rules.table import Record
from nltk_bgi.grammar.rules.trust import Trust
from nltk_bgi.grammar.rules.user_labels import UserLabels
from nltk_bgi.lexicon.annotation_evidence import AnnotationEvidence
from nltk_bgi.lexicon.spelling import Spelling

Model_co = TypeVar("Model_co", covariant=True)


@dataclass(frozen=True)
class Trained(Generic[Model_co]):
    """A model, which is a ``Table`` of rules or an n-gram, and what was learnt with it."""

    model: Model_co
    choices: dict[str, Any] = field(default_factory=dict)  # They end up in `grammar.training`.
    moves: list[dict[str, Any]] = field(default_factory=list)  # The first pass's.
    history: list[dict[str, Any]] = field(default_factory=list)  # A row for each epoch of EM.
    spelling: Spelling | None = None
    labels: UserLabels | None = None
    annotation: AnnotationEvidence | None = None
    arcs: ArcModel | None = None
    trust: Trust | None = None

    def with_choices(self, **choices: Any) -> Self:
        return replace(self, choices=self.choices | choices)

    def record(
        self,
        method: str,
        options: dict[str, Any],
        data: Data,
        preprocessing: Preprocessing,
        max_length: int,
        fast: bool = True,
    ) -> Record:
        training = {"method": method, "options": options, "sentences": data.train.size}
        return Record(
            training | self.choices,
            self.moves,
            self.history,
            preprocessing,
            int(max_length),
            fast,
            self.spelling,
            self.labels,
            self.annotation,
            self.arcs,
            self.trust,
        )
