"""The trees that a student learns from: the user's gold ones, and then the teacher's silver."""

from collections.abc import Collection
from itertools import compress
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.labelling.analyses import Phrase

Tag = str | int  # A number is a class of the words that the user leaves bare.

_CHECKPOINT_KEY = "silver trees"


def tag_name(tag: Tag) -> str:
    return f"W{tag}" if isinstance(tag, int) else tag


class SilverTrees(NamedTuple):
    """Nothing in them is left unknown."""

    sentences: Array  # [tree]: its number among the training sentences.
    n_gold: int  # So many of the first trees are the user's.
    phrases: list[list[Phrase]]  # For each tree, in pre-order.
    tags: list[Tag]  # [token], through all the trees.
    heads: list[int]  # [token], as in `Dependencies`, or empty if they are not known.
    relations: list[str]  # [token], or empty unless these are dependency trees.

    def without(self, numbers: Collection[int], lengths: Array) -> "SilverTrees":
        """Less the gold trees of these sentences. ``lengths`` is [training sentence]."""
        is_kept = ~np.isin(self.sentences, [*numbers])
        by_token = np.repeat(is_kept, lengths[self.sentences])
        return SilverTrees(
            self.sentences[is_kept],
            self.n_gold - len(numbers),
            [*compress(self.phrases, is_kept)],
            [*compress(self.tags, by_token)],
            [*compress(self.heads, by_token)],
            [*compress(self.relations, by_token)],
        )

    def save(self, checkpoint: Checkpoint) -> None:
        phrases = [[[int(p.start), int(p.end), p.label] for p in tree] for tree in self.phrases]
        document = self._asdict() | {"phrases": phrases}
        del document["sentences"]
        checkpoint.save(_CHECKPOINT_KEY, document, {"sentences": np.asarray(self.sentences)})

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> "SilverTrees | None":
        if (saved := checkpoint.load(_CHECKPOINT_KEY)) is None:
            return None
        document, arrays = saved
        phrases = [[Phrase(*phrase) for phrase in tree] for tree in document["phrases"]]
        return cls(arrays["sentences"], **document | {"phrases": phrases})
