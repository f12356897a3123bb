"""``python -m benchmarks``: speed by default, or another measurement by name."""

import sys
import tempfile

import click

from benchmarks import (
    correcting,
    direction,
    prediction,
    quality,
    reading,
    scale,
    speed,
    teaching,
    trees,
)

RUNS = {
    "speed": speed.run,
    "brown-tags": scale.tags,
    "brown-words": scale.words,
    "brown-prediction": prediction.brown,
    "brown-blend-control": prediction.brown_blend_control,
    "brown-trees": teaching.brown,
    "cluster": scale.cluster,
    "reading": reading.run,
}
ON_FOLDERS = ["default", "methods", "trees", "guides", "with-brown", "prediction", "blend-control"]
ON_FOLDERS += ["few-trees", "all-trees", "teaching-costs", "correcting", "direction"]


@click.command()
@click.argument(
    "name",
    type=click.Choice([*RUNS, *ON_FOLDERS, "brackets", "wsj10", "price", "plot"]),
    default="speed",
)
@click.argument("paths", nargs=-1)
@click.option("--seeds", default=5)
@click.option(
    "--method", multiple=True, default=["greedy", "ngram", "kneser-ney", "paper", "inside-outside"]
)
def main(name: str, paths: tuple[str, ...], seeds: int, method: tuple[str, ...]) -> None:
    """PATHS are folders of train.txt, heldout.txt and test.txt."""
    sys.stdout.reconfigure(line_buffering=True)
    if name in RUNS:
        with tempfile.TemporaryDirectory() as folder:
            RUNS[name](folder)
    elif name == "brackets":
        quality.bracket_f1(seeds)
    elif name == "wsj10":
        direction.wsj10(seeds)
    elif name == "price":
        quality.price_of_guides()
    elif name == "plot":
        quality.size_plot(paths[0] if paths else "docs/size.svg")
    else:
        for path in paths or ["corpora/english"]:
            if name == "methods":
                quality.methods(path, [*method])
            elif name == "prediction":
                prediction.run(path)
            elif name == "blend-control":
                prediction.blend_control(path)
            elif name in ("few-trees", "correcting"):
                (teaching.few_trees if name == "few-trees" else correcting.run)(path, seeds)
            elif name == "direction":
                direction.survey(path, seeds)
            elif name == "all-trees":
                teaching.all_trees(path)
            elif name == "teaching-costs":
                with tempfile.TemporaryDirectory() as folder:
                    teaching.costs(path, folder)
            elif name in ("default", "trees"):
                (quality if name == "default" else trees).default(path, seeds)
            else:
                (trees.guides if name == "guides" else trees.with_brown)(path)


if __name__ == "__main__":
    main()
