"""``python -m benchmarks``: speed by default, or another measurement by name."""

import sys
import tempfile
from collections.abc import Callable
from functools import partial

import click

from benchmarks import (
    annotation,
    correcting,
    dependencies,
    direction,
    prediction,
    quality,
    reading,
    scale,
    speed,
    teaching,
    trees,
    trust,
)


def _in_scratch(benchmark: Callable[[str, str], None], folder: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        benchmark(folder, scratch)


# The benchmarks, by what they take: a scratch folder, seeds, a corpus's folder, or that and seeds.
IN_SCRATCH = {
    "speed": speed.run,
    "brown-tags": scale.tags,
    "brown-words": scale.words,
    "brown-prediction": prediction.brown,
    "brown-blend-control": prediction.brown_blend_control,
    "brown-trees": teaching.brown,
    "cluster": scale.cluster,
    "reading": reading.run,
}
OVER_SEEDS = {"brackets": quality.bracket_f1, "wsj10": direction.wsj10}
ON_FOLDERS = {
    "guides": trees.guides,
    "with-brown": trees.with_brown,
    "prediction": prediction.run,
    "blend-control": prediction.blend_control,
    "all-trees": teaching.all_trees,
    "teaching-costs": partial(_in_scratch, teaching.costs),
    "dependency-costs": partial(_in_scratch, teaching.dependency_costs),
    "teaching-times": teaching.time_ratios,
    "annotation": annotation.run,
    "imperfect-annotation": annotation.imperfect,
    "dependencies": dependencies.run,
    "crossing-arcs": dependencies.crossing,
}
ON_FOLDERS_OVER_SEEDS = {
    "default": quality.default,
    "trees": trees.default,
    "few-trees": teaching.few_trees,
    "correcting": correcting.run,
    "direction": direction.survey,
}
NAMES = [*IN_SCRATCH, *OVER_SEEDS, *ON_FOLDERS, *ON_FOLDERS_OVER_SEEDS, "methods", "price", "plot"]
NAMES += ["trust"]


@click.command()
@click.argument("name", type=click.Choice(NAMES), default="speed")
@click.argument("paths", nargs=-1)
@click.option("--seeds", default=5)
@click.option(
    "--method", multiple=True, default=["greedy", "ngram", "kneser-ney", "paper", "inside-outside"]
)
def main(name: str, paths: tuple[str, ...], seeds: int, method: tuple[str, ...]) -> None:
    """PATHS are folders of train.txt, heldout.txt and test.txt."""
    sys.stdout.reconfigure(line_buffering=True)
    if name in IN_SCRATCH:
        with tempfile.TemporaryDirectory() as scratch:
            IN_SCRATCH[name](scratch)
    elif name in OVER_SEEDS:
        OVER_SEEDS[name](seeds)
    elif name == "price":
        quality.price_of_guides()
    elif name == "trust":
        trust.run(paths)
    elif name == "plot":
        quality.size_plot(paths[0] if paths else "docs/size.svg")
    else:
        for folder in paths or ["corpora/english"]:
            if name in ON_FOLDERS:
                ON_FOLDERS[name](folder)
            elif name in ON_FOLDERS_OVER_SEEDS:
                ON_FOLDERS_OVER_SEEDS[name](folder, seeds)
            else:
                quality.methods(folder, list(method))


if __name__ == "__main__":
    main()
