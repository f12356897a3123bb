"""What the commands share for dependencies: reading trees, and a corpus to print as CoNLL-U."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from nltk_bgi._errors import InputError
from nltk_bgi.cli.options import Reader
from nltk_bgi.corpus.annotation import AnnotatedSentence
from nltk_bgi.corpus.dependencies import Dependencies, dependencies_of
from nltk_bgi.corpus.formats import conllu_writer
from nltk_bgi.corpus.formats.conllu_record import BLANK, ConlluRecord
from nltk_bgi.corpus.reader import Corpus
from nltk_bgi.corpus.reading.graphs import (
    check_a_token_a_row,
    check_words_stay_whole,
    prepare_graphs,
)
from nltk_bgi.corpus.reading.located import Located
from nltk_bgi.grammar.pcfg import InducedPCFG


class ConlluText(NamedTuple):
    """A corpus's sentences, without those that are blank or left out."""

    tokens: list[list[str]]  # For the grammar.
    records: list[ConlluRecord]  # For the user.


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
    return ConlluText([tokens for _, tokens in kept], list(records))


def predicted(grammar: InducedPCFG, sentences: Sequence[list[str]]) -> Iterator[Dependencies]:
    return (
        dependencies_of(graph) for (graph,) in grammar.dependency_parser().parse_sents(sentences)
    )


def parsed_records(
    reader: Reader, grammar: InducedPCFG, text: ConlluText, chosen: Sequence[int]
) -> Iterator[tuple[ConlluRecord, Dependencies]]:
    """Each chosen sentence's new record, and its tree over the words and tags of that."""
    is_enhanced = any(map(conllu_writer.has_enhanced_graph, text.records))
    records = [text.records[index] for index in chosen]
    if n_with_heads := sum(any(row.head != BLANK for row in record.words) for record in records):
        reader.console.note(f"The model's trees replace those of {n_with_heads:,} sentence(s).")
    if is_enhanced:
        reader.console.note("We predict no enhanced graphs, so DEPS repeats each new tree.")
    trees = predicted(grammar, [text.tokens[index] for index in chosen])
    for old_record, tree in zip(records, trees, strict=True):
        record = conllu_writer.with_tree(
            old_record, tree, replaces_tags=reader.no_annotations, is_enhanced=is_enhanced
        )
        words = record.words
        yield (
            record,
            tree._replace(tokens=[row.form for row in words], tags=[row.upos for row in words]),
        )
