"""Dependency parsers from a few trees: LAS, from words and with every layer of annotation."""

from pathlib import Path
from typing import Any

from benchmarks.annotation import N_TREES, Change, every_layer, plain, taught, text_of
from nltk_bgi import InducedPCFG, read_corpus
from nltk_bgi.corpus.dependencies import dependencies_of
from nltk_bgi.metrics.attachment import score_dependencies

_SIZES = 10, N_TREES, 200
_CHANGES = {"from words": plain, "every layer": every_layer}
_TRAINING_SENTENCES = 1000  # Those that are scored, to save time.


def graphs_of(folder: str, part: str) -> list[Any]:
    return read_corpus(Path(folder, f"{part}.conllu"), dependencies=True)


def _las(grammar: InducedPCFG, folder: str, part: str, change: Change, chosen: slice) -> float:
    parses = grammar.dependency_parser().parse_sents(change(text_of(folder, part))[chosen])
    gold = [*map(dependencies_of, graphs_of(folder, part)[chosen])]
    return score_dependencies(gold, [dependencies_of(graph) for (graph,) in parses])["las"]


def run(folder: str) -> None:
    for row, change in _CHANGES.items():
        for size in _SIZES:
            grammar = taught(folder, graphs_of(folder, "heldout")[:size], change, "graphs")
            las = _las(grammar, folder, "test", change, slice(None))
            print(f"{Path(folder).name}, {row}, {size} trees: LAS {las:.1f}")


def crossing(folder: str) -> None:
    """The training file has crossing arcs, where the others have none."""
    name, later = Path(folder).name, slice(N_TREES, N_TREES + _TRAINING_SENTENCES)
    for part, kind in ("heldout", "graphs"), ("train", "crossing"):
        for row, change in _CHANGES.items():
            grammar = taught(folder, graphs_of(folder, part)[:N_TREES], change, kind)
            on_train, on_test = (
                _las(grammar, folder, scored, change, chosen)
                for scored, chosen in (("train", later), ("test", slice(None)))
            )
            print(
                f"{name}, {row}, trees of {part}: LAS {on_train:.1f} on train, "
                f"{on_test:.1f} on test"
            )
