"""Parses for ``evaluate`` that are not ours: another ``ParserI``'s, or trees from elsewhere."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from nltk import Tree
from nltk.chunk import ChunkParserI
from nltk.parse import DependencyGraph, ParserI

from nltk_bgi._errors import InputError, warn
from nltk_bgi.corpus.constituents import constituents
from nltk_bgi.corpus.dependencies import Dependencies, dependencies_of
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.sentences import each_sentence, is_tagged
from nltk_bgi.corpus.treebank import leaves
from nltk_bgi.evaluation.debinarising import debinarised
from nltk_bgi.grammar.parsing.taught.arc_decoding import unparsed


def _best(parse: Any) -> Any:
    """``parse_sents`` gives an iterator for each sentence, with its best parse first."""
    is_several = isinstance(parse, Iterator | list) and not isinstance(parse, Tree)
    return next(iter(parse), None) if is_several else parse


def _parses(model: ParserI | Iterable[Any], sentences: Sequence[list[Any]]) -> list[Any]:
    """None for a sentence that has no parse."""
    if not isinstance(model, ParserI):
        if isinstance(model, list) and any(isinstance(parse, str) for parse in model):
            raise InputError("the parses are strings; give trees, as Tree.fromstring makes them")
        parses = [_best(parse) for parse, _ in each_sentence(model, "parse")]
        if len(parses) != len(sentences):
            raise InputError(
                f"{len(parses)} trees stand against {len(sentences)} gold ones; pair them"
            )
        return parses
    parses, uncovered = [], 0
    for tokens in sentences:
        try:
            parses.append(
                model.parse(tokens) if isinstance(model, ChunkParserI) else model.parse_one(tokens)
            )
        except ValueError as error:
            if "does not cover" not in str(error):  # NLTK has no class for this error.
                raise
            parses.append(None)
            uncovered += 1
    if uncovered:
        warn(
            f"{uncovered:,} sentence(s) have a word that the parser's grammar lacks, and count as "
            "unparsed; give the grammar rules for unknown words, or score only sentences that "
            "it covers"
        )
    return parses


def _warn_if_of_other_sentences(
    gold: Iterable[Sequence[tuple[str, str | None]]], parsed: Iterable[Sequence[str]]
) -> None:
    """A parser may have been given tags for words, or ``<UNK>`` for some, or another case."""
    pairs = list(zip(gold, parsed, strict=True))
    if any(tokens and len(tokens) != len(words) for words, tokens in pairs):
        return  # Scoring refuses those.
    for number, (words, tokens) in enumerate(pairs, 1):
        differ = [
            str(token).lower() not in (word.lower(), str(tag).lower()) and "UNK" not in str(token)
            for (word, tag), token in zip(words, tokens, strict=False)
        ]
        if sum(differ) > len(differ) / 2:
            warn(
                f"most words of parse {number} are not those of its gold tree; check that the "
                "parses are of the same sentences, in the same order"
            )
            return


def _with_tag_nodes(tree: Tree) -> Tree:
    """A chunker's leaves are ``(word, tag)`` pairs."""
    children = (
        _with_tag_nodes(child)
        if isinstance(child, Tree)
        else Tree(child[1], [child[0]])
        if is_tagged(child)
        else child
        for child in tree
    )
    return Tree(tree.label(), [*children])


def trees_from(model: ParserI | Iterable[Any], gold: Sequence[Tree]) -> list[Tree | None]:
    """Cleaned as the gold trees were, with NLTK's binarisation undone. A chunker gets gold tags."""
    sentences = [tree.pos() if isinstance(model, ChunkParserI) else leaves(tree) for tree in gold]
    gold_labels = {node.label() for tree in gold for _, _, node in constituents(tree)}
    trees: list[Tree | None] = []
    for number, parse in enumerate(_parses(model, sentences), 1):
        if parse is not None and not isinstance(parse, Tree):
            raise InputError(f"parse {number} is a {type(parse).__name__}; give a Tree, or None")
        if parse and any(map(is_tagged, leaves(parse))):
            parse = _with_tag_nodes(parse)
        trees.append(Preprocessing().tree(debinarised(parse, gold_labels)) if parse else None)
    parsed = (leaves(tree) if tree else [] for tree in trees)
    _warn_if_of_other_sentences((tree.pos() for tree in gold), parsed)
    return trees


def dependencies_from(
    model: ParserI | Iterable[Any], gold: Sequence[Dependencies]
) -> list[Dependencies]:
    trees = []
    for number, (truth, parse) in enumerate(
        zip(gold, _parses(model, [t.tokens for t in gold]), strict=True), 1
    ):
        if parse is not None and not isinstance(parse, DependencyGraph):
            raise InputError(
                f"parse {number} is a {type(parse).__name__}; give a DependencyGraph, or None"
            )
        trees.append(
            unparsed(truth.tokens) if parse is None else dependencies_of(parse, f"parse {number}")
        )
        if len(trees[-1].tokens) != len(truth.tokens):
            raise InputError(f"parse {number} has other tokens than the gold; parse the gold's own")
    tagged = ([*zip(truth.tokens, truth.tags, strict=True)] for truth in gold)
    _warn_if_of_other_sentences(tagged, (tree.tokens for tree in trees))
    return trees
