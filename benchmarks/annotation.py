"""Parsers from 50 trees and annotated text. The annotation is gold, and the base is from words."""

import random
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from benchmarks.bases import base_of
from nltk_bgi import InducedPCFG, TreebankTrainer, read_corpus
from nltk_bgi.corpus.annotation import Token
from nltk_bgi.metrics.brackets import score_trees

Text = list[list[str]]
Change = Callable[[Text], Text]

N_TREES = 50
_WRONG_SHARE = 0.1


def source_of(folder: str, part: str) -> Path:
    """The file with the most layers."""
    conllu = Path(folder, f"{part}.conllu")
    return conllu if conllu.exists() else Path(folder, f"{part}.mrg")


def with_layers(text: Text, layers: Collection[str]) -> Text:
    def kept(word: Any) -> Token:
        token = Token(word, word.tag if "tags" in layers else None)
        if "morphology" in layers:
            token.lemma, token.features, token.xpos = word.lemma, word.features, word.xpos
        if "glosses" in layers:
            token.gloss, token.morphemes = word.gloss, word.morphemes
        return token

    return [[kept(word) for word in tokens] for tokens in text]


every_layer = partial(with_layers, layers=("tags", "morphology", "glosses"))
glosses = partial(with_layers, layers=("glosses",))
tags = partial(with_layers, layers=("tags",))


def plain(text: Text) -> Text:
    return [[str(word) for word in tokens] for tokens in text]


def half_annotated(text: Text) -> Text:
    return [plain([tokens])[0] if number % 2 else tokens for number, tokens in enumerate(text)]


def with_wrong_tags(text: Text) -> Text:
    """Tags alone, of which one in ten is any of the others."""
    generator, tagged = random.Random(0), tags(text)
    tokens: list[Any] = [token for sentence in tagged for token in sentence]
    names = sorted({token.tag for token in tokens})
    for token in generator.sample(tokens, round(_WRONG_SHARE * len(tokens))):
        token.tag = generator.choice([name for name in names if name != token.tag])
    return tagged


class Taught(NamedTuple):
    grammar: InducedPCFG
    seconds: float


def text_of(folder: str, part: str) -> Text:
    return read_corpus(source_of(folder, part), annotations=True)


def taught(folder: str, trees: list[Any], change: Change, seed: int = 0) -> Taught:
    """From these trees, and the text with this change to its annotation."""
    train, heldout = (change(text_of(folder, part)) for part in ("train", "heldout"))
    base = base_of(folder).grammar
    trainer = TreebankTrainer(base=base, annotations=change is not plain, random_state=seed)
    started = perf_counter()
    return Taught(trainer.train(trees, heldout, train), perf_counter() - started)


def _scored(folder: str, grammar: InducedPCFG, change: Change) -> tuple[str, float]:
    """The figures on the test trees, and the seconds of parsing."""
    sentences = change(text_of(folder, "test"))
    started = perf_counter()
    trees = [next(parses) for parses in grammar.parser().parse_sents(sentences)]
    seconds = perf_counter() - started
    scores = score_trees(read_corpus(Path(folder, "test.mrg"), trees=True), trees)
    return f"labelled F1 {scores['labelled_f1']:.1f}, tags {scores['tag_accuracy']:.1f}", seconds


def _first_trees(folder: str) -> list[Any]:
    return read_corpus(Path(folder, "heldout.mrg"), trees=True)[:N_TREES]


def run(folder: str) -> None:
    """From words and with every layer, and how much longer the second takes."""
    name, seconds = Path(folder).name, []
    for row, change in {"from words": plain, "every layer": every_layer}.items():
        grammar, teaching = taught(folder, _first_trees(folder), change)
        figures, parsing = _scored(folder, grammar, change)
        seconds.append((teaching, parsing))
        print(f"{name}, {row}: {figures}")
    print(f"{name}, every layer, on plain input: {_scored(folder, grammar, plain)[0]}")
    teaching, parsing = (annotated / words for words, annotated in zip(*seconds, strict=True))
    print(f"{name}, time over that from words: teaching {teaching:.2f}, parsing {parsing:.2f}")


def imperfect(folder: str) -> None:
    """With less annotation, or worse, in training and in the test input alike."""
    changes: dict[str, Change] = {
        "half annotated": half_annotated,
        "one tag in ten wrong": with_wrong_tags,
    }
    if any(word.gloss for word in text_of(folder, "test")[0]):  # type: ignore[attr-defined]
        changes["glosses alone"] = glosses
    for row, change in changes.items():
        grammar, _ = taught(folder, _first_trees(folder), change)
        print(f"{Path(folder).name}, {row}: {_scored(folder, grammar, change)[0]}")
