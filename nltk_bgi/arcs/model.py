"""The arc scorer that a grammar keeps, if dependency trees taught it."""

from dataclasses import dataclass

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.arcs.pairs import Pairs
from nltk_bgi.arcs.scorer import head_scores, relation_probabilities
from nltk_bgi.arcs.templates import TokenDescriptions, arc_features

WEIGHT_UNIT = 1 / 64  # Weights are saved as whole multiples of this. Most then are zero.


def rounded(weights: Array) -> Array:
    """As they are saved, so that a model parses alike before saving and after."""
    return (np.rint(weights / WEIGHT_UNIT) * WEIGHT_UNIT).astype(np.float32)


def best_relations(probabilities: Array, is_root: Array) -> Array:
    """[token], from [token, relation]. The first relation is the root's, and no other token's."""
    if probabilities.shape[1] == 1:
        return np.zeros(len(is_root), int)
    return np.where(is_root, 0, probabilities[:, 1:].argmax(1) + 1)


@dataclass(frozen=True, eq=False)
class ArcModel:
    relations: list[str]  # The root's comes first.
    inflections: list[str]  # The annotation features and endings that it looks at.
    head_weights: Array
    relation_weights: Array

    def parse(
        self, tokens: TokenDescriptions, pair_codes: Array, given_heads: Array
    ) -> tuple[Array, Array, Array]:
        """Each token's head and relation in the best trees, and the posteriors [token, 2] of those.

        ``given_heads`` [token] are kept, and are negative where there is none.
        """
        features, pairs = arc_features(tokens, self.inflections, pair_codes), Pairs(tokens.ptr)
        of_heads = pairs.softmax(head_scores(features, self.head_weights))
        heads = pairs.completed_heads(of_heads, given_heads)
        weights, n_relations = self.relation_weights, len(self.relations)
        of_relations = relation_probabilities(features, heads, weights, n_relations)
        relations = best_relations(of_relations, pairs.is_root(heads))
        of_chosen = (
            of_heads[pairs.first_pair + heads],
            of_relations[np.arange(len(heads)), relations],
        )
        return heads, relations, np.transpose(of_chosen)
