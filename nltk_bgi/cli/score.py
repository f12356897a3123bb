"""``nltk-bgi score``."""

import json
import math

import click
import numpy as np

from nltk_bgi.cli.options import (
    Reader,
    jobs_option,
    with_reader,
)
from nltk_bgi.cli.output import warn_unparsed
from nltk_bgi.evaluation.tables import for_json
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.grammar.prediction import perplexity_of


@click.command()
@click.argument("model")
@click.argument("corpus")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@jobs_option
@with_reader
def score(reader: Reader, model: str, corpus: str, as_json: bool, jobs: int) -> None:
    """Print the entropy of CORPUS, in bits per token. Each sentence's end counts as a token."""
    grammar = reader.model(model, jobs)
    sentences = compiled_of(grammar).many(reader.corpus(corpus))
    logprobs = compiled_of(grammar).logprobs(sentences)
    warn_unparsed(np.flatnonzero(logprobs == -math.inf))
    entropy = float(-logprobs.sum() / sentences.events)
    result = {
        "entropy": entropy,
        "perplexity": perplexity_of(entropy),
        "sentences": sentences.size,
        "tokens": len(sentences.tokens),
        "unknown": int(
            np.count_nonzero(sentences.tokens == compiled_of(grammar).vocabulary.unknown)
        ),
    }
    if as_json:
        print(json.dumps(for_json(result)))
    else:
        for name, value in result.items():
            print(f"{name:<11}{value:{'.6f' if isinstance(value, float) else ''}}")
