"""What the commands share for dependencies: reading trees, and a corpus to print as CoNLL-U."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from nltk.parse import DependencyGraph

from nltk_bgi._errors import InputError
from nltk_bgi.cli.brackets import in_their_places, words_key
from nltk_bgi.cli.options import Reader
from nltk_bgi.corpus.annotation import AnnotatedSentence
from nltk_bgi.corpus.dependencies import Dependencies, dependencies_of, graph_of
from nltk_bgi.corpus.formats import conllu_writer
from nltk_bgi.corpus.formats.conllu_record import BLANK, ConlluRecord, filled
from nltk_bgi.corpus.reader import Corpus
from nltk_bgi.corpus.reading.graphs import (
    check_a_token_a_row,
    check_words_stay_whole,
    prepare_graphs,
    tree_in,
)
from nltk_bgi.corpus.reading.located import Located
from nltk_bgi.grammar.parsing.taught.arc_decoding import unparsed
from nltk_bgi.grammar.pcfg import InducedPCFG


class ConlluText(NamedTuple):
    """A corpus's sentences, without those that are blank or left out."""

    tokens: list[list[str]]  # For the grammar.
    records: list[ConlluRecord]  # For the user.
    sentences: list[Located]  # With their annotation.


class ParsedRecord(NamedTuple):
    record: ConlluRecord
    tree: Dependencies  # Over the sentence's words, with their annotation.
    sentence: Located
    users: Located | None  # The user's own tree for it.
    graph: (
        DependencyGraph | None
    )  # The parser's, with its confidences. None if the user's is whole.


def refuse_flags(flags: Mapping[str, Any]) -> None:
    """Each flag is for brackets, and its value is true if it was given."""
    for flag, is_given in flags.items():
        if is_given:
            raise InputError(f"{flag} means nothing to a model of dependencies; drop it")


def read_graphs(reader: Reader, path: str, main: bool = True) -> Corpus:
    located = reader.located(path, main, annotations=True, dependencies=True)
    preprocessing = reader.preprocessing
    if reader.no_annotations:
        preprocessing = replace(preprocessing, annotations=False)
    return prepare_graphs(located, preprocessing, reader.length_limit, reader.skip_long)


def _record(reader: Reader, sentence: Located) -> ConlluRecord:
    if isinstance(sentence.record, ConlluRecord):
        return sentence.record
    words = [piece for word in sentence.words for piece in reader.preprocessing.pieces(*word)]
    touching = sentence.record or ()
    annotated = AnnotatedSentence(words, translation=sentence.translation)
    return conllu_writer.new_record(annotated, touching)


def read_users_graphs(reader: Reader, path: str | None) -> list[Located]:
    """Those that have any head."""
    if path is None:
        return []
    located = reader.without_file_options().located(
        path, False, annotations=True, dependencies=True
    )
    prepare_graphs(
        located, reader.preprocessing, reader.length_limit, reader.skip_long
    )  # Checks them.
    return [sentence for sentence in located if tree_in(sentence).has_heads]


def read_text(reader: Reader, path: str, whole_rows: bool) -> ConlluText:
    """The records have the file's annotation, whether or not the grammar uses it."""
    check_words_stay_whole(reader.preprocessing)
    located = reader.annotated(path, whole_rows=whole_rows, spacing=True)
    is_annotated = reader.preprocessing.is_annotated
    inputs = located if is_annotated else [sentence.without_annotation() for sentence in located]
    kept = [pair for pair in zip(located, reader.tokens(inputs), strict=True) if pair[1]]
    for sentence, tokens in kept:
        check_a_token_a_row(sentence, tokens)
    records = conllu_writer.with_ids_and_text(
        [_record(reader, sentence) for sentence, _ in kept], [sentence.id for sentence, _ in kept]
    )
    return ConlluText([tokens for _, tokens in kept], list(records), [one for one, _ in kept])


def predicted(grammar: InducedPCFG, sentences: Sequence[list[str]]) -> Iterator[Dependencies]:
    return (
        dependencies_of(graph) for (graph,) in grammar.dependency_parser().parse_sents(sentences)
    )


def _given(sentence: Located, tokens: list[str], is_users: bool) -> Dependencies:
    """What the parser must keep: a tree that is the user's, or that is begun and not finished."""
    if isinstance(sentence.record, ConlluRecord):
        if is_users:
            return tree_in(sentence)._replace(tokens=tokens)
        has_heads = [row.head != BLANK for row in sentence.record.words]
        if any(has_heads) and not all(has_heads):
            return tree_in(sentence)._replace(tokens=tokens, tags=[None] * len(tokens))
    return unparsed(tokens)


def _is_whole(tree: Dependencies) -> bool:
    return None not in tree.heads and None not in tree.relations


def _starting_records(text: ConlluText, users: Sequence[Located | None]) -> list[ConlluRecord]:
    """The user's own record stands for the first sentence that it fits, if its id is not taken."""
    records, used = list(text.records), set[int]()
    ids = [record.metadata["sent_id"] for record in records]
    taken = set(ids)
    for index, users_tree in enumerate(users):
        if (
            users_tree
            and id(users_tree) not in used
            and (users_tree.id == ids[index] or users_tree.id not in taken)
        ):
            used.add(id(users_tree))
            taken.add(users_tree.id or ids[index])
            (records[index],) = conllu_writer.with_ids_and_text([users_tree.record], [ids[index]])
    return records


def parsed_records(
    reader: Reader,
    grammar: InducedPCFG,
    text: ConlluText,
    chosen: Sequence[int],
    users_trees: Sequence[Located] = (),
    keeps_heads: bool = True,
) -> Iterator[ParsedRecord]:
    """For the chosen sentences. The user's trees stand in their places."""
    keys, keys_of_trees = (
        [words_key([word for word, _ in one.words]) for one in group]
        for group in (text.sentences, users_trees)
    )
    places = in_their_places(keys, keys_of_trees, users_trees[0].file if users_trees else "")
    users = [None if place is None else users_trees[place] for place in places]
    records = _starting_records(text, users)
    given = [
        _given(users[at] or text.sentences[at], text.tokens[at], is_users=bool(users[at]))
        if users[at] or keeps_heads
        else unparsed(text.tokens[at])
        for at in chosen
    ]
    had_heads = (any(row.head != BLANK for row in records[at].words) for at in chosen)
    if n_replaced := sum(
        had and not tree.has_heads for had, tree in zip(had_heads, given, strict=True)
    ):
        reader.console.note(
            f"The model's trees replace those of {n_replaced:,} sentence(s); to keep any, give "
            "them as --trees."
        )
    if is_enhanced := any(map(conllu_writer.has_enhanced_graph, records)):
        reader.console.note("We predict no enhanced graphs, so DEPS repeats each new tree.")
    unfinished = (graph_of(tree) for tree in given if not _is_whole(tree))
    graphs = grammar.dependency_parser().parse_sents(unfinished)
    for at, tree in zip(chosen, given, strict=True):
        graph = None if _is_whole(tree) else next(next(graphs))
        tree = tree if graph is None else dependencies_of(graph)
        replaces_tags = reader.no_annotations or bool(users[at])
        record = conllu_writer.with_tree(
            records[at], tree, replaces_tags=replaces_tags, is_enhanced=is_enhanced
        )
        words = [word for word, _ in text.sentences[at].words]
        tags = [filled(row.upos) for row in record.words]
        yield ParsedRecord(
            record, tree._replace(tokens=words, tags=tags), text.sentences[at], users[at], graph
        )
