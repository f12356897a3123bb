"""From sentences of CoNLL-U to the ``DependencyGraph`` objects that a trainer takes."""

from collections.abc import Sequence

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.annotation import Token, with_annotation_of
from nltk_bgi.corpus.dependencies import Dependencies, graph_of
from nltk_bgi.corpus.formats.conllu import dependencies_in
from nltk_bgi.corpus.formats.conllu_record import ConlluRecord
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reader import Corpus
from nltk_bgi.corpus.reading.located import Located
from nltk_bgi.corpus.reading.preparing import tokens_of


def check_words_stay_whole(preprocessing: Preprocessing) -> None:
    if preprocessing.characters or not preprocessing.punctuation:
        flag = "--characters" if preprocessing.characters else "--no-punctuation"
        raise InputError(
            f"a dependency tree has a head for each word as it is written, and {flag} changes the "
            "words; drop it, here and where the model or its base was induced"
        )


def check_a_token_a_row(sentence: Located, tokens: list[str]) -> None:
    """A sentence that is left out has no tokens."""
    record = sentence.record
    if isinstance(record, ConlluRecord) and len(tokens) not in (0, len(record.word_lines)):
        raise InputError(
            f"{sentence.where}: {len(record.word_lines)} words became {len(tokens)} tokens, "
            "but CoNLL-U has a head for each row; give each morpheme a row and drop --morphemes, "
            "here and in training, or remove any words that are tagged -NONE-"
        )


def tree_in(sentence: Located) -> Dependencies:
    """Of a sentence of CoNLL-U, as far as it has one."""
    return dependencies_in(sentence.file, sentence.words, sentence.record)


def _dependencies(sentence: Located, tokens: list[str]) -> Dependencies:
    """Over the grammar's tokens, each with its word's annotation."""
    if not isinstance(sentence.record, ConlluRecord):
        raise InputError(
            f"{sentence.where}: the format {sentence.format} has no heads; give dependency trees "
            "in CoNLL-U or CoNLL-X"
        )
    check_a_token_a_row(sentence, tokens)
    tree = tree_in(sentence)
    return tree._replace(tokens=list(map(with_annotation_of, tree.tokens, tokens)))


def prepare_graphs(
    located: Sequence[Located], preprocessing: Preprocessing, max_length: int, skip_long: bool
) -> Corpus:
    """From sentences that were read with annotation. The words keep it if that was asked for."""
    check_words_stay_whole(preprocessing)
    corpus = Corpus([], "conllu", preprocessing)
    token_lists = tokens_of(located, preprocessing, max_length, skip_long)
    for sentence, tokens in zip(located, token_lists, strict=True):
        if not tokens:
            continue
        graph = graph_of(_dependencies(sentence, tokens))
        if not preprocessing.annotations:
            for address, token in enumerate(tokens, 1):
                graph.nodes[address]["word"] = str(token) if isinstance(token, Token) else token
        corpus.append(graph)
    return corpus
