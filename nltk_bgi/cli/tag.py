"""``nltk-bgi tag``."""

import click

from nltk_bgi.cli.brackets import warn_of_typed_brackets
from nltk_bgi.cli.options import Reader, jobs_option, no_annotations_option, with_reader
from nltk_bgi.cli.paths import INPUT, GuardedCommand
from nltk_bgi.grammar.pcfg import compiled_of


def _slashed(word: str, word_tag: str) -> str:
    """A space would part the pair, so it becomes an underscore."""
    return "_".join(f"{word}/{word_tag}".split())


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.argument("corpus", type=INPUT, default="-")
@jobs_option
@no_annotations_option
@with_reader
def tag(reader: Reader, model: str, corpus: str, jobs: int) -> None:
    """Print word/TAG, a sentence a line. Without trees to learn from, tags are word classes."""
    grammar = reader.model(model, jobs)
    tagger, located = grammar.tagger(), reader.to_parse(corpus, grammar)
    warn_of_typed_brackets(located, grammar, "tag")
    inputs, preprocessing = reader.tokens(located), reader.preprocessing
    compiled_of(grammar).many(filter(None, inputs))  # Warns if many tokens are unknown.
    for sentence, tagged in zip(located, tagger.tag_sents(inputs), strict=True):
        words = (piece for pair in sentence.words for piece in preprocessing.pieces(*pair))
        pairs = zip(words, tagged, strict=False)  # A sentence that is left out has no tags.
        print(*(_slashed(word, word_tag) for word, (_, word_tag) in pairs))
