"""``nltk-bgi show``."""

from dataclasses import replace
from pathlib import Path

import click
from nltk import Tree
from tqdm import tqdm

from nltk_bgi import __version__
from nltk_bgi._errors import InputError
from nltk_bgi._files import write_text
from nltk_bgi.cli.brackets import (
    as_drawn,
    leaves_of,
    parsed_corpus,
    read_users_trees,
    use_tags_if_preferred,
    with_words_of,
)
from nltk_bgi.cli.dependencies import (
    parsed_records,
    predicted,
    read_text,
    read_users_graphs,
    refuse_flags,
)
from nltk_bgi.cli.options import POSITIVE, Reader, no_annotations_option, with_reader
from nltk_bgi.cli.output import check_page_path, verb_for_writing
from nltk_bgi.cli.paths import INPUT, OUTPUT, GuardedCommand
from nltk_bgi.corpus.reading.graphs import tree_in
from nltk_bgi.corpus.reading.located import Located
from nltk_bgi.display.estimate import estimate_sentence
from nltk_bgi.display.grammar_page.document import page_of
from nltk_bgi.display.grammar_page.taught_document import taught_page
from nltk_bgi.display.grammar_page.treebank_counts import Example
from nltk_bgi.display.listing import overview
from nltk_bgi.display.word_order import word_order_lines
from nltk_bgi.grammar.parsing.decoder import Decoder
from nltk_bgi.grammar.parsing.dependency_parser import has_arcs
from nltk_bgi.grammar.parsing.taught.ensemble import has_students
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of
from nltk_bgi.labelling.word_order import word_order

_RULES = 5  # Few enough that several symbols fit on a screen.


def _annotated_from(sentence: Located, users_tree: Located) -> Located:
    """The tree's words as the corpus's ``sentence`` annotates them, with the tree's own tags.

    Those say which words are left out as punctuation, so that the words and the tree agree.
    """
    words = with_words_of(Tree("", [word for word, _ in users_tree.words]), sentence)
    tags = (tag for _, tag in users_tree.words)
    return sentence._replace(words=[*zip(words, tags, strict=True)])


def _bracket_examples(
    reader: Reader, grammar: InducedPCFG, corpus: str | None, trees: str | None
) -> list[Example]:
    users_trees, parsed = read_users_trees(reader, trees), []
    if corpus is not None:
        decoder = Decoder([compiled_of(grammar)], decode=None, n_best=1, helpers=False)
        located = reader.annotated(corpus, trees=None, whole_rows=True)
        use_tags_if_preferred(reader, decoder, located)
        all_parsed = parsed_corpus(reader, grammar, decoder, located, users_trees)
        parsed = [
            *tqdm(all_parsed, total=len(located), disable=not reader.console.progress, leave=False)
        ]
    as_words = replace(reader.preprocessing, tags=False, lower=False)
    in_corpus = {id(one.users): one.sentence for one in reversed(parsed)}
    examples = []
    for users in users_trees:
        if tree := as_words.tree(users.tree):
            sentence = _annotated_from(in_corpus.get(id(users), users), users)
            examples.append(Example(leaves_of(as_words, sentence), tree, True, as_drawn(users)))
    return examples + [
        Example(leaves_of(as_words, one.sentence), one.trees[0], False)
        for one in parsed
        if one.trees
    ]


def _dependency_examples(
    reader: Reader, grammar: InducedPCFG, corpus: str | None, trees: str | None
) -> list[Example]:
    users_trees, parsed = read_users_graphs(reader, trees), []
    if corpus is not None:
        text = read_text(reader, corpus, whole_rows=True)
        all_parsed = parsed_records(reader, grammar, text, range(len(text.tokens)), users_trees)
        parsed = [
            *tqdm(
                all_parsed, total=len(text.tokens), disable=not reader.console.progress, leave=False
            )
        ]
    in_corpus = {id(one.users): one for one in reversed(parsed)}
    examples = []
    for users in users_trees:
        sentence, tree = users, tree_in(users)
        if one := in_corpus.get(id(users)):
            sentence = one.sentence
            if one.graph is None:  # The tree is whole, and has the tags that only the corpus had.
                tree = tree._replace(tags=one.tree.tags)
        examples.append(Example(leaves_of(reader.preprocessing, sentence), tree, True))
    return examples + [
        Example(one.sentence.as_sentence(one.tree.tokens), one.tree, False)
        for one in parsed
        if not one.users
    ]


def _page(
    reader: Reader, grammar: InducedPCFG, title: str, corpus: str | None, trees: str | None
) -> str:
    compiled = compiled_of(grammar)
    if has_students(compiled):
        examples_of = _dependency_examples if has_arcs(compiled) else _bracket_examples
        return taught_page(
            compiled, title, examples_of(reader, grammar, corpus, trees), __version__
        )
    sentences = None if corpus is None else [*filter(None, reader.tokens(reader.annotated(corpus)))]
    if sentences:
        compiled.many(sentences)  # Warns if many tokens are unknown.
    return page_of(compiled, title, sentences)


def _show_word_order(
    grammar: InducedPCFG,
    sentences: list[list[str]] | None,
    most_relations: int | None,
    progress: bool,
) -> None:
    rows = grammar.training["word_order"]
    if sentences:
        trees = predicted(grammar, sentences)
        rows = word_order(tqdm(trees, total=len(sentences), disable=not progress, leave=False))
    if estimate := estimate_sentence(grammar.training):
        print(estimate)
    n_parsed = len(sentences) if sentences else None
    print("\n".join(word_order_lines(rows[:most_relations], grammar.training, n_parsed)))


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.option("--symbols", type=POSITIVE, help="List only this many symbols, or relations.")
@click.option("--rules", type=POSITIVE, help=f"Rules for each symbol: {_RULES}, unless given.")
@click.option(
    "--html", type=OUTPUT, metavar="FILE", help="Write a page to explore, in place of the list."
)
@click.option("--corpus", type=INPUT, metavar="CORPUS", help="Text to quote typical phrases from.")
@click.option(
    "--trees", type=INPUT, metavar="FILE", help="Your own trees, for the page to count apart."
)
@no_annotations_option
@with_reader
def show(
    reader: Reader,
    model: str,
    symbols: int | None,
    rules: int | None,
    html: str | None,
    corpus: str | None,
    trees: str | None,
) -> None:
    """List the symbols of MODEL, with their main rules and their words.

    For a model of dependencies, list how often each relation's dependent precedes its head.
    """
    if html is not None:
        if symbols or rules:
            raise InputError("the page has every symbol and rule; drop --symbols and --rules")
        check_page_path(html)
    grammar = reader.model(model)
    if trees is not None and (html is None or not has_students(compiled_of(grammar))):
        raise InputError(
            "--trees is for the page of a grammar taught by trees; give such a model and --html, "
            "or drop it"
        )
    if html is not None:
        page, verb = _page(reader, grammar, Path(model).name, corpus, trees), verb_for_writing(html)
        write_text(html, page)
        reader.console.note(f"{verb} {html}.")
        return
    sentences = None if corpus is None else [*filter(None, reader.tokens(reader.located(corpus)))]
    if sentences:
        compiled_of(grammar).many(sentences)  # Warns if many tokens are unknown.
    progress = reader.console.progress
    if has_arcs(compiled_of(grammar)):
        refuse_flags({"--rules": rules})
        _show_word_order(grammar, sentences, symbols, progress)
        return
    for line in overview(grammar, symbols, rules or _RULES, sentences, progress):
        print(line)
    if corpus is None and not compiled_of(grammar).record.labels:
        reader.console.note("For each symbol's typical phrases, add --corpus CORPUS.")
