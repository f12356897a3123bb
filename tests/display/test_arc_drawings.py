"""Drawings of dependency trees, whose arcs may cross."""

import re
from itertools import product

from nltk_bgi.corpus.dependencies import Dependencies, top_down
from nltk_bgi.display.arcs import arcs_as_svg, arcs_as_text


def tree_of(words, heads):
    return Dependencies([*words], [None] * len(words), [*heads], [None] * len(words))


def heads_in(drawing):
    """Follow each word's line to its corner, and the upright line from there to its joint."""
    lines, heads = drawing.split("\n"), []
    for row, line in enumerate(lines):
        if not (corner := re.search("[┌├└]", line)):
            heads.append(row)
            continue
        column = "".join(other.ljust(corner.end())[corner.start()] for other in lines)
        uprights = re.finditer("(?:┌[│├]*)?([┴┬┼])(?:(?<!┴)[│├]*└)?", column)
        heads += [one.start(1) for one in uprights if one.start() <= row < one.end()]
    return heads


def test_every_tree_of_five_words_can_be_read_off_its_text():
    for heads in product(range(5), repeat=5):
        if len(top_down([*heads])) == len(heads):
            assert heads_in(arcs_as_text(tree_of("abcde", heads))) == [*heads]


def test_a_picture_runs_from_right_to_left():
    picture = arcs_as_svg([tree_of(["של", "(", "Bob"], [0, 0, 0])], right_to_left=True)
    x_of = {word: float(x) for x, word in re.findall(r'<text x="(.*?)"[^>]*>(.*?)<', picture)}
    assert x_of["של"] > x_of["\u200f(\u200f"] > x_of["Bob"]
