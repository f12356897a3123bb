"""What the commands share for dependencies: reading trees, and a corpus to print as CoNLL-U."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from nltk.parse import DependencyGraph

from nltk_bgi._errors import InputError, warn
from nltk_bgi.cli.brackets import in_their_places, warn_of_typed_brackets
from nltk_bgi.cli.options import Reader
from nltk_bgi.corpus.annotation import AnnotatedSentence
from nltk_bgi.corpus.dependencies import ROOT, Dependencies, dependencies_of, graph_of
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
    graph: DependencyGraph | None  # The parser's, with confidences. None if the user's is whole.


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
    prepare_graphs(located, reader.preprocessing, reader.length_limit, reader.skip_long)  # A check.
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
        rows = sentence.record.words
        is_begun = any(row.head != BLANK or row.deprel != BLANK for row in rows)
        if is_begun and any(row.head == BLANK for row in rows):
            return tree_in(sentence)._replace(tokens=tokens, tags=[None] * len(tokens))
    return unparsed(tokens)


def _is_whole(tree: Dependencies) -> bool:
    return None not in tree.heads and None not in tree.relations


def _warn_of_roots(sentences: Sequence[Located], trees: Sequence[Dependencies]) -> None:
    def is_sound(tree: Dependencies) -> bool:
        roots = {at for at, head in enumerate(tree.heads) if head == at}
        named = {at for at, name in enumerate(tree.relations) if name == ROOT}
        return len(roots | named) < 2 and all(tree.heads[at] in (at, None) for at in named)

    if unsound := [one for one, tree in zip(sentences, trees, strict=True) if not is_sound(tree)]:
        warn(
            f"{unsound[0].where}: {len(unsound):,} of your trees have several roots, or a "
            "root with "
            "a head; they are kept, but are no valid CoNLL-U until you mend them"
        )


def _starting_records(text: ConlluText, users: Sequence[Located | None]) -> list[ConlluRecord]:
    """The user's own record stands for the sentence with its id, or else the first that it fits.

    It keeps its id unless the corpus has that for another sentence. Ids that we made give way.
    What it lacks of the corpus's annotation is filled in.
    """
    ids, places = [record.metadata["sent_id"] for record in text.records], dict[int, int]()
    for index, users_tree in enumerate(users):
        if users_tree and (id(users_tree) not in places or users_tree.id == ids[index]):
            places[id(users_tree)] = index
    records = [
        record if sentence.id else conllu_writer.without_id(record)
        for record, sentence in zip(text.records, text.sentences, strict=True)
    ]
    taken = {record.metadata.get("sent_id") for record in records}
    for index in places.values():
        if users_tree := users[index]:
            is_free = users_tree.id == records[index].metadata.get("sent_id")
            is_free = is_free or users_tree.id not in taken
            record = users_tree.record if is_free else conllu_writer.without_id(users_tree.record)
            records[index] = conllu_writer.filled_in(record, records[index])
            taken.add(users_tree.id)
    return [*conllu_writer.with_ids_and_text(records, ids)]


def _better_annotated(sentence: Located, users_tree: Located | None) -> Located:
    """The corpus's copy, unless the user's has more glosses, or alone has a translation or id."""

    def layers(one: Located) -> tuple[int, bool, bool]:
        n_glosses = sum(bool(getattr(word, "gloss", None)) for word, _ in one.words)
        return n_glosses, bool(one.translation), bool(one.id)

    if users_tree and len(users_tree.words) == len(sentence.words):
        return max(sentence, users_tree, key=layers)
    return sentence


def parsed_records(
    reader: Reader,
    grammar: InducedPCFG,
    text: ConlluText,
    chosen: Sequence[int],
    users_trees: Sequence[Located] = (),
    keeps_heads: bool = True,
) -> Iterator[ParsedRecord]:
    """For the chosen sentences. The user's trees stand in their places."""
    users = in_their_places(text.sentences, users_trees, reader.preprocessing)
    warn_of_typed_brackets(text.sentences, grammar, "a model of dependencies")
    records = _starting_records(text, users)
    given = [
        _given(users[at] or text.sentences[at], text.tokens[at], is_users=bool(users[at]))
        if users[at] or keeps_heads
        else unparsed(text.tokens[at])
        for at in chosen
    ]
    _warn_of_roots([users[at] or text.sentences[at] for at in chosen], given)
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
    for_xpos = conllu_writer.tags_for_xpos(records, grammar.training.get("tags", ()))
    unfinished = (graph_of(tree) for tree in given if not _is_whole(tree))
    graphs = grammar.dependency_parser().parse_sents(unfinished)
    for at, tree in zip(chosen, given, strict=True):
        graph = None if _is_whole(tree) else next(next(graphs))
        tree = tree if graph is None else dependencies_of(graph)
        replaces_tags = reader.no_annotations or bool(users[at])
        record = conllu_writer.with_tags(records[at], tree.tags, for_xpos, replaces=replaces_tags)
        record = conllu_writer.with_arcs(record, tree, is_enhanced=is_enhanced)
        sentence = _better_annotated(text.sentences[at], users[at])
        words = [word for word, _ in sentence.words]
        tags = [filled(row.upos) or tag for row, tag in zip(record.words, tree.tags, strict=True)]
        yield ParsedRecord(
            record, tree._replace(tokens=words, tags=tags), sentence, users[at], graph
        )
