"""``nltk-bgi score``."""

import json
import math
from collections.abc import Iterable, Sequence
from typing import Any

import click
import numpy as np

from nltk_bgi._errors import InputError
from nltk_bgi._types import Array
from nltk_bgi.cli.options import Reader, jobs_option, with_reader
from nltk_bgi.cli.output import warn_unparsed
from nltk_bgi.cli.paths import INPUT, GuardedCommand
from nltk_bgi.cli.predicting import load_scorer, spelling_option
from nltk_bgi.display.delimited import delimited, for_json, with_columns
from nltk_bgi.grammar.scoring.predictor import perplexity_of
from nltk_bgi.grammar.scoring.scorer import Scorer
from nltk_bgi.kernels.sentences import Sentences

_COLUMNS = "logprob", "tokens", "unknown"


def _logprobs(
    scorer: Scorer, sentences: list[list[str]], spelling: bool
) -> tuple[Sentences, Array]:
    packed = scorer.many(sentences)
    return packed, scorer.spelt_logprobs(packed, sentences) if spelling else scorer.logprobs(packed)


def _by_sentence(
    reader: Reader, scorer: Scorer, corpus: str, spelling: bool
) -> Iterable[Sequence[Any]]:
    located = [one for one in reader.located(corpus, whole_rows=True) if one.words or one.row]
    sentences = reader.tokens(located)
    logprobs = iter(_logprobs(scorer, [*filter(None, sentences)], spelling)[1].tolist())
    values: list[tuple[Any, ...]] = [
        (round(next(logprobs), 8), len(tokens), scorer.unknown(tokens)) if tokens else ("",) * 3
        for tokens in sentences
    ]
    warn_unparsed([place for place, own in enumerate(values) if own[0] == -math.inf])
    if len(rows := [one.row for one in located if one.row]) == len(located):
        return with_columns(rows, _COLUMNS, values)
    texts = (" ".join(word for word, _ in one.words) for one in located)
    body = ((n, text, *own) for n, (text, own) in enumerate(zip(texts, values, strict=True), 1))
    return [("sentence", "text", *_COLUMNS), *body]


def _totals(reader: Reader, scorer: Scorer, corpus: str, spelling: bool) -> dict[str, Any]:
    text = list(reader.corpus(corpus))
    sentences, logprobs = _logprobs(scorer, text, spelling)
    warn_unparsed(np.flatnonzero(logprobs == -math.inf))
    entropy = float(-logprobs.sum() / sentences.events)
    totals = {
        "entropy": entropy,
        "perplexity": perplexity_of(entropy),
        "sentences": sentences.size,
        "tokens": len(sentences.tokens),
        "unknown": int(np.count_nonzero(sentences.tokens == scorer.vocabulary.unknown)),
    }
    if spelling:
        characters = sum(len(token) + 1 for tokens in text for token in tokens)
        totals["bits_per_character"] = float(-logprobs.sum() / characters)
    return totals


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.argument("corpus", type=INPUT)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option("--by-sentence", is_flag=True, help="Print a TSV row for each sentence.")
@spelling_option
@jobs_option
@with_reader
def score(
    reader: Reader,
    model: str,
    corpus: str,
    as_json: bool,
    by_sentence: bool,
    spelling: bool,
    jobs: int,
) -> None:
    """Print the entropy of CORPUS, in bits per token. Each sentence's end counts as a token."""
    if as_json and by_sentence:
        raise InputError("--json and --by-sentence are both given; choose one")
    scorer = load_scorer(reader, model, jobs)
    if by_sentence:
        print(delimited(_by_sentence(reader, scorer, corpus, spelling), "\t"), end="")
    elif as_json:
        print(json.dumps(for_json(_totals(reader, scorer, corpus, spelling))))
    else:
        totals = _totals(reader, scorer, corpus, spelling)
        width = max(map(len, totals)) + 1
        for name, value in totals.items():
            print(f"{name:<{width}}{value:{'.6f' if isinstance(value, float) else ''}}")
