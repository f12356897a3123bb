"""``python -m benchmarks``: speed by default, or another measurement by name."""

import sys
import tempfile

import click

from benchmarks import quality, scale, speed

RUNS = {
    "speed": speed.run,
    "brown-tags": scale.tags,
    "brown-words": scale.words,
    "cluster": scale.cluster,
}


@click.command()
@click.argument(
    "name", type=click.Choice([*RUNS, "default", "methods", "brackets", "plot"]), default="speed"
)
@click.argument("paths", nargs=-1)
@click.option("--seeds", default=5)
@click.option(
    "--method", multiple=True, default=["greedy", "ngram", "kneser-ney", "paper", "inside-outside"]
)
def main(name: str, paths: tuple[str, ...], seeds: int, method: tuple[str, ...]) -> None:
    """For default and methods, PATHS are folders of train.txt, heldout.txt and test.txt."""
    sys.stdout.reconfigure(line_buffering=True)
    if name in RUNS:
        with tempfile.TemporaryDirectory() as folder:
            RUNS[name](folder)
    elif name == "brackets":
        quality.bracket_f1(seeds)
    elif name == "plot":
        quality.size_plot(paths[0] if paths else "docs/size.svg")
    else:
        for path in paths or ["corpora/english"]:
            quality.default(path, seeds) if name == "default" else quality.methods(path, [*method])


if __name__ == "__main__":
    main()
