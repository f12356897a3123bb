"""The teachers' recipes. They differ so that their errors do, and held-out text weighs them."""

from itertools import cycle, islice
from operator import add

from nltk_bgi.guides.cues import Cues
from nltk_bgi.guides.teachers import Recipe
from nltk_bgi.guides.words import Words

TEACHERS = 16

_EDGES = Cues(far_edge=0.5, after_edge=0.25, pair=0.5, lean=0.2, last=0.2)
_FIRM = _EDGES._replace(broken=-2.0, whole=1.3)
_FREQUENCY = Cues(near_frequent=0.3, far_frequent=-0.3, after_frequent=0.1, pair=0.5)
RECIPES = [
    Recipe(_FIRM._replace(near_edge=0.15, after_edge=0.15, near_frequent=0.2, before_frequent=0.2)),
    Recipe(_FREQUENCY._replace(far_edge=0.4, near_edge=0.15, lean=0.25, last=0.15)),
    Recipe(_EDGES._replace(last=0.3), leans=False),
    Recipe(Cues()),
    Recipe(Cues(far_edge=0.3, after_edge=0.4, after_frequent=0.4, before_frequent=0.5, pair=0.5)),
    Recipe(Cues(far_edge=0.5, lean=0.3, pair=0.5)),
    Recipe(_EDGES._replace(near_frequent=0.5, last=0.4)),
    Recipe(Cues(far_edge=0.2, bond=-0.15, near_frequent=0.3, lean=0.3, pair=0.5)),
]


# Added to each recipe as far as endings matter. Where phrases lean right, a word is then a phrase
# in itself, so phrases are of few words, which agree. Where they lean left, a phrase ends in its
# case ending; and if endings foretell the next word, they also say whether it goes with this one.
_RIGHT = {"pair": 0.5, "narrow": 0.4, "rhyme": 0.5, "glue": -0.2, "near_frequent": 0.3}
_LEFT = {"closing": 0.4, "length": 0.6}
_FORETELLING = {"pair": 0.4, "narrow": 0.1, "rhyme": 0.5, "glue": -0.5, "grip": -1.2, "suffix": 0.5}


def ending_cues(right: bool, weight: float, foresight: float) -> dict[str, float]:
    parts = [(_RIGHT, 1.0)] if right else [(_LEFT, 1 - foresight), (_FORETELLING, foresight)]
    return {cue: weight * share * own for cues, share in parts for cue, own in cues.items()}


def recipes_for(words: Words, count: int, more: dict[str, float]) -> list[Recipe]:
    """Only cuts inside sentences show what may follow a phrase; without them that cue misleads."""
    usable = [recipe for recipe in RECIPES if words.has_inner_cuts or not recipe.cues.after_edge]
    added = [more.get(cue, 0) for cue in Cues._fields]
    return [
        recipe._replace(cues=Cues(*map(add, recipe.cues, added)))
        for recipe in islice(cycle(usable), count)
    ]
