"""Counting what the trees of a corpus lose as they are read."""

from collections import Counter
from collections.abc import Sequence

from nltk_bgi._errors import listed, warn
from nltk_bgi.corpus.constituents import constituents
from nltk_bgi.corpus.formats.entry import INDEX, TRACE
from nltk_bgi.corpus.reading.located import Located
from nltk_bgi.corpus.treebank import is_preterminal, phrase_label


def _as_text(counts: Counter[str]) -> str:
    return listed([f"{count:,} {name}" for name, count in counts.items() if count])


def warn_of_dropped(sentences: Sequence[Located]) -> None:
    """Of all but traces and indices, which every treebank has."""
    losses = [
        (sentence, name)
        for sentence in sentences
        for name in sentence.dropped
        if name not in (TRACE, INDEX)
    ]
    if losses:
        counts = Counter(name for _, name in losses)
        warn(f"{losses[0][0].where}: the trees are read without {_as_text(counts)}")


def usual_losses(sentences: Sequence[Located]) -> str:
    """How many traces and indices the trees lose; empty if none."""
    counts = Counter({TRACE: 0, INDEX: 0})
    for sentence in sentences:
        counts.update(name for name in sentence.dropped if name in counts)
        for _, _, node in constituents(sentence.tree) if sentence.tree else ():
            if not is_preterminal(node):
                below = (child.label() for child in node if not isinstance(child, str))
                counts[INDEX] += phrase_label(node.label(), below) != node.label()
    return _as_text(counts)
