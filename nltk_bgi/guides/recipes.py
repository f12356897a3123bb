"""The guide grammars' recipes. They differ so that their errors do, and held-out text weighs them.

Every weight here was chosen on the held-out trees of seven languages, and has no other reason.
"""

from itertools import cycle, islice

from nltk_bgi.guides.cues import CueWeights
from nltk_bgi.guides.grammars import Recipe
from nltk_bgi.guides.words import Words

ENSEMBLE_SIZE = 16  # Each recipe from two random starts. Time grows in step with it.

_EDGES = CueWeights(far_edge=0.5, after_edge=0.25, two_words=0.5, far_cut=0.2, far_final=0.2)
_FIRM_CUTS = _EDGES._replace(straddles=-2.0, between_cuts=1.3)
_FREQUENCY = CueWeights(near_frequent=0.3, far_frequent=-0.3, after_frequent=0.1, two_words=0.5)
RECIPES = [
    Recipe(
        _FIRM_CUTS._replace(near_edge=0.15, after_edge=0.15, near_frequent=0.2, before_frequent=0.2)
    ),
    Recipe(_FREQUENCY._replace(far_edge=0.4, near_edge=0.15, far_cut=0.25, far_final=0.15)),
    Recipe(_EDGES._replace(far_final=0.3), leans=False),
    Recipe(CueWeights()),
    Recipe(
        CueWeights(
            far_edge=0.3, after_edge=0.4, after_frequent=0.4, before_frequent=0.5, two_words=0.5
        )
    ),
    Recipe(CueWeights(far_edge=0.5, far_cut=0.3, two_words=0.5)),
    Recipe(_EDGES._replace(near_frequent=0.5, far_final=0.4)),
    Recipe(
        CueWeights(far_edge=0.2, class_pmi=-0.15, near_frequent=0.3, far_cut=0.3, two_words=0.5)
    ),
]

# These are added to every recipe, as far as the language relies on suffixes.
# Branching right, an inflected word is a phrase in itself, so phrases are a few words that agree.
_RIGHT = {"two_words": 0.5, "shortness": 0.4, "same_suffix": 0.5, "pmi": -0.2, "near_frequent": 0.3}
# Branching left, a phrase ends in its case suffix.
_LEFT = {"closing_suffix": 0.4, "word_length": 0.6}
# And if a suffix predicts the next word, it also says whether that word goes with this one.
_LEFT_PREDICTIVE = {
    "two_words": 0.4,
    "shortness": 0.1,
    "same_suffix": 0.5,
    "pmi": -0.5,
    "suffix_pmi": -1.2,
    "suffix_contrast": 0.5,
}


def suffix_cue_weights(right: bool, reliance: float, predictiveness: float) -> dict[str, float]:
    """What to add to each recipe, given the text's two measures from ``suffixes``."""
    if right:
        mixture = [(_RIGHT, 1.0)]
    else:
        mixture = [(_LEFT, 1 - predictiveness), (_LEFT_PREDICTIVE, predictiveness)]
    return {
        cue: reliance * share * weight
        for weights, share in mixture
        for cue, weight in weights.items()
    }


def _with_added(recipe: Recipe, added: dict[str, float]) -> Recipe:
    sums = {cue: getattr(recipe.cue_weights, cue) + weight for cue, weight in added.items()}
    return recipe._replace(cue_weights=recipe.cue_weights._replace(**sums))


def recipes_for(words: Words, count: int, added: dict[str, float]) -> list[Recipe]:
    """``count`` recipes, taken in turn, each with the ``added`` weights."""
    usable = RECIPES
    if not words.has_inner_cuts:
        # Only cuts inside sentences show what may follow a phrase. Without them that cue misleads.
        usable = [recipe for recipe in RECIPES if not recipe.cue_weights.after_edge]
    return [_with_added(recipe, added) for recipe in islice(cycle(usable), count)]
