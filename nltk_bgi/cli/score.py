"""``nltk-bgi score``."""

import json
import math
from collections.abc import Iterable, Sequence
from typing import Any

import click
import numpy as np

from nltk_bgi._errors import InputError
from nltk_bgi.cli.options import Reader, jobs_option, with_reader
from nltk_bgi.cli.output import warn_unparsed
from nltk_bgi.display.delimited import delimited, for_json, with_columns
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.grammar.scoring.predictor import perplexity_of

_COLUMNS = "logprob", "tokens", "unknown"


def _by_sentence(reader: Reader, grammar: Compiled, corpus: str) -> Iterable[Sequence[Any]]:
    located = [one for one in reader.located(corpus, whole_rows=True) if one.words or one.row]
    sentences = reader.tokens(located)
    logprobs = iter(grammar.logprobs(grammar.many(filter(None, sentences))).tolist())
    values: list[tuple[Any, ...]] = [
        (round(next(logprobs), 8), len(tokens), grammar.unknown(tokens)) if tokens else ("",) * 3
        for tokens in sentences
    ]
    warn_unparsed([place for place, own in enumerate(values) if own[0] == -math.inf])
    if len(rows := [one.row for one in located if one.row]) == len(located):
        return with_columns(rows, _COLUMNS, values)
    texts = (" ".join(word for word, _ in one.words) for one in located)
    body = ((n, text, *own) for n, (text, own) in enumerate(zip(texts, values, strict=True), 1))
    return [("sentence", "text", *_COLUMNS), *body]


def _totals(reader: Reader, grammar: Compiled, corpus: str) -> dict[str, Any]:
    sentences = grammar.many(reader.corpus(corpus))
    logprobs = grammar.logprobs(sentences)
    warn_unparsed(np.flatnonzero(logprobs == -math.inf))
    entropy = float(-logprobs.sum() / sentences.events)
    return {
        "entropy": entropy,
        "perplexity": perplexity_of(entropy),
        "sentences": sentences.size,
        "tokens": len(sentences.tokens),
        "unknown": int(np.count_nonzero(sentences.tokens == grammar.vocabulary.unknown)),
    }


@click.command()
@click.argument("model")
@click.argument("corpus")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option("--by-sentence", is_flag=True, help="Print a TSV row for each sentence.")
@jobs_option
@with_reader
def score(
    reader: Reader, model: str, corpus: str, as_json: bool, by_sentence: bool, jobs: int
) -> None:
    """Print the entropy of CORPUS, in bits per token. Each sentence's end counts as a token."""
    if as_json and by_sentence:
        raise InputError("--json and --by-sentence are both given; choose one")
    grammar = compiled_of(reader.model(model, jobs))
    if by_sentence:
        print(delimited(_by_sentence(reader, grammar, corpus), "\t"), end="")
    elif as_json:
        print(json.dumps(for_json(_totals(reader, grammar, corpus))))
    else:
        for name, value in _totals(reader, grammar, corpus).items():
            print(f"{name:<11}{value:{'.6f' if isinstance(value, float) else ''}}")
