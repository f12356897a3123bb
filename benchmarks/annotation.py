"""Parsers from 50 trees and annotated text. The annotation is gold, and the base is from words."""

import random
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from benchmarks.bases import base_of, kept_path
from nltk_bgi import InducedPCFG, TreebankTrainer, load, read_corpus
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


def every_layer(text: Text) -> Text:
    return text


def glosses(text: Text) -> Text:
    return with_layers(text, ["glosses"])


def plain(text: Text) -> Text:
    return [[str(word) for word in tokens] for tokens in text]


def half_annotated(text: Text) -> Text:
    return [plain([tokens])[0] if number % 2 else tokens for number, tokens in enumerate(text)]


def with_wrong_tags(text: Text) -> Text:
    """Tags alone, of which one in ten is any of the others."""
    generator, tagged = random.Random(0), with_layers(text, ["tags"])
    tokens: list[Any] = [token for sentence in tagged for token in sentence]
    names = sorted({token.tag for token in tokens})
    for token in generator.sample(tokens, round(_WRONG_SHARE * len(tokens))):
        token.tag = generator.choice([name for name in names if name != token.tag])
    return tagged


def text_of(folder: str, part: str) -> Text:
    return read_corpus(source_of(folder, part), annotations=True)


def trees_of(folder: str, part: str) -> list[Any]:
    return read_corpus(Path(folder, f"{part}.mrg"), trees=True)


def teach(folder: str, trees: list[Any], change: Change) -> InducedPCFG:
    """From these trees, and the text with this change to its annotation."""
    train, heldout = (change(text_of(folder, part)) for part in ("train", "heldout"))
    trainer = TreebankTrainer(base=base_of(folder).grammar, annotations=change is not plain)
    return trainer.train(trees, heldout, train)


def taught(folder: str, trees: list[Any], change: Change, name: str = "brackets") -> InducedPCFG:
    """As ``teach``, but kept between benchmarks. ``name`` tells one kind of trees from another."""
    path = kept_path(folder, 0, **{name: len(trees), change.__name__: ""})
    if path and path.exists():
        return load(path)
    grammar = teach(folder, trees, change)
    if path:
        grammar.save(path)
    return grammar


def _print_scores(folder: str, row: str, in_training: Change, in_test: Change) -> None:
    grammar = taught(folder, trees_of(folder, "heldout")[:N_TREES], in_training)
    parses = grammar.parser().parse_sents(in_test(text_of(folder, "test")))
    scores = score_trees(trees_of(folder, "test"), [next(trees) for trees in parses])
    figures = f"labelled F1 {scores['labelled_f1']:.1f}, tags {scores['tag_accuracy']:.1f}"
    print(f"{Path(folder).name}, {row}: {figures}")


def run(folder: str) -> None:
    _print_scores(folder, "from words", plain, plain)
    _print_scores(folder, "every layer", every_layer, every_layer)
    _print_scores(folder, "every layer, on plain input", every_layer, plain)


def imperfect(folder: str) -> None:
    """With less annotation, or worse, in training and in the test input alike."""
    _print_scores(folder, "half annotated", half_annotated, half_annotated)
    _print_scores(folder, "tags alone, one in ten wrong", with_wrong_tags, with_wrong_tags)
    if any(word.gloss for word in text_of(folder, "test")[0]):
        _print_scores(folder, "glosses alone", glosses, glosses)
