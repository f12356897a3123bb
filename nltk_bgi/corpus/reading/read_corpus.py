"""``read_corpus``: from a file, a folder, standard input or an NLTK corpus to sentences."""

from collections.abc import Sequence
from typing import Any

from nltk_bgi._errors import InputError, whole_number
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reader import Corpus
from nltk_bgi.corpus.reading.annotated import warn_of_whole_words
from nltk_bgi.corpus.reading.graphs import prepare_graphs
from nltk_bgi.corpus.reading.preparing import prepare, with_tags
from nltk_bgi.corpus.reading.source import Source
from nltk_bgi.corpus.sentences import MAX_LENGTH


def read_corpus(
    path: Any,
    *,
    format: str | None = None,
    encoding: str | None = None,
    column: str | int | None = None,
    fileids: str | Sequence[str] = (),
    speakers: str | Sequence[str] | None = (),
    tier: str | Sequence[str] | None = (),
    tags: bool = False,
    lower: bool = False,
    punctuation: bool = True,
    characters: bool = False,
    annotations: bool = False,
    morphemes: bool = False,
    trees: bool = False,
    dependencies: bool = False,
    max_length: int = MAX_LENGTH,
    skip_long: bool = False,
) -> Corpus:
    """Read a corpus into a list of sentences, each a list of tokens.

    A model that is trained on the list, or on a slice of it, keeps ``tags``, ``lower``,
    ``punctuation``, ``characters``, ``annotations`` and ``morphemes`` for new text.
    ``docs/corpora.md`` describes the formats.

    :param path: A file, which may be compressed; a folder of files; ``"-"`` for standard input;
        ``"nltk:NAME"`` for an installed NLTK corpus; an NLTK corpus reader; or sentences,
        such as a slice of its ``sents()``, ``tagged_sents()`` or ``parsed_sents()``.
    :param format: The format's name, such as ``"text"``, ``"conllu"`` or ``"elan"``. By default it
        is detected, but running text needs ``"prose"``, and HTML needs ``"markup"``.
    :param encoding: The files' encoding. By default it is detected.
    :param column: The column or key of a table that holds the text: its name, or its number from 1.
        One that is named ``sentence``, ``text``, ``tokens`` or ``utterance`` is found without this.
    :param fileids: The files to read of an NLTK corpus, with wildcards. By default, all.
    :param speakers: The speakers to read of a CHAT transcript, as ``"MOT,FAT"``. By default, all.
    :param tier: The tier or tiers to read of an ELAN, Toolbox, FLEx or Praat file, with wildcards.
        By default, the only tier of text. With ``annotations``, ``"gloss=ge"`` names a layer's
        tier, and ``"gloss="`` leaves the layer out. The others are ``words``, ``morphemes``,
        ``tag``, ``lemma``, ``translation`` and ``id``.
    :param tags: Give each word's part-of-speech tag in place of the word.
    :param lower: Put the tokens in lower case.
    :param punctuation: Whether to keep punctuation.
    :param characters: Make each character a token, together with its combining marks.
    :param annotations: Keep the annotation. Each word is still a ``str``, with a ``tag``, ``lemma``
        and ``gloss``, each a string or None, a tuple of ``morphemes`` and a dict of ``features``.
        Each sentence is still a list, with an ``id`` and a ``translation``. Punctuation that
        is written onto the words of a fieldwork file is split off.
    :param morphemes: Make each morpheme a token, with its own gloss. In plain text, hyphens part
        them.
    :param trees: Give ``nltk.Tree`` objects, without traces and function tags, in place of token
        lists. The corpus must have brackets or heads.
    :param dependencies: Give ``nltk.parse.DependencyGraph`` objects, from CoNLL-U or CoNLL-X. A
        word's tag is its ``ctag``, and its ``head`` is None if the file gives none.
    :param max_length: The most tokens that a sentence may have.
    :param skip_long: Leave longer sentences out with a warning, instead of refusing the corpus.
    :return: A list whose ``format`` attribute names the format that was read.
    :raises InputError: If the corpus cannot be read so. The message names the cause and the remedy.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "owls.txt").write_text("Owls/NNS sleep/VBP ./.")
    ...     words = read_corpus(folder, lower=True, punctuation=False)
    ...     tags = read_corpus(folder, tags=True)
    >>> words, words.format, tags
    ([['owls', 'sleep']], 'tagged', [['NNS', 'VBP', '.']])
    """
    whole_number("max_length", max_length)
    if trees and dependencies:
        raise InputError("trees and dependencies are both asked for; choose one")
    source = Source(
        path,
        format=format,
        encoding=encoding,
        column=column,
        fileids=[fileids] if isinstance(fileids, str) else fileids,
        speakers=speakers or (),
        tier=tier or (),
        tags=bool(tags),
        trees=bool(trees),
        characters=characters,
        annotations=bool(annotations or morphemes or dependencies),
        morphemes=bool(morphemes),
        dependencies=bool(dependencies),
    )
    preprocessing = Preprocessing(
        tags=bool(tags),
        lower=bool(lower),
        punctuation=bool(punctuation),
        characters=bool(characters),
        annotations=bool(annotations),
        morphemes=bool(morphemes),
    )
    located = with_tags(source.read()) if tags else source.read()
    if morphemes and not trees:
        warn_of_whole_words(located)
    preprocessing = source.remembered_in(preprocessing)
    if dependencies:
        return prepare_graphs(located, preprocessing, max_length, skip_long)
    return prepare(located, preprocessing, max_length, trees, skip_long)
