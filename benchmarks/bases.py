"""Default grammars of a folder's text, kept between benchmarks since several start from them."""

import json
import os
from functools import cache
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from benchmarks.measuring import product_rate
from benchmarks.quality import read_split
from nltk_bgi import BayesianTrainer, InducedPCFG, load

rate = cache(product_rate)


class Base(NamedTuple):
    grammar: InducedPCFG
    seconds: float
    tflop: float


def kept_path(folder: str, seed: int, **options: Any) -> Path | None:
    """In the folder that ``BGI_MODELS`` names, if it is set. Empty that when training changes."""
    if not (models := os.environ.get("BGI_MODELS")):
        return None
    settings = (f"{option}{value}" for option, value in options.items())
    return Path(models, "-".join([Path(folder).name, str(seed), *settings]) + ".bgi")


def base_of(folder: str, seed: int = 0, **options: Any) -> Base:
    path = kept_path(folder, seed, **options)
    if path and path.exists():
        return Base(load(path), *json.loads(path.with_suffix(".json").read_text()))
    train, heldout, _ = read_split(folder)
    flops = rate()
    started = perf_counter()
    grammar = BayesianTrainer(random_state=seed, **options).train(train, heldout)
    seconds = perf_counter() - started
    cost = seconds, seconds * flops / 1e12
    if path:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".json").write_text(json.dumps(cost))
        grammar.save(path)
    return Base(grammar, *cost)
