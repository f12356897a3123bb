"""From sentences as their files have them to the tokens or trees that a trainer takes."""

from collections.abc import Sequence

from nltk_bgi._errors import InputError, warn
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reader import Corpus
from nltk_bgi.corpus.reading.located import Located
from nltk_bgi.corpus.reading.source import without_garbage_collection
from nltk_bgi.corpus.sentences import check_length
from nltk_bgi.corpus.vocabulary import UNKNOWN
from nltk_bgi.corpus.words import Word

# With more of its words untagged than this, a corpus is not a tagged one with a few gaps.
_MAX_UNTAGGED_SHARE = 0.25


def with_tags(located: list[Located]) -> list[Located]:
    """Give ``<UNK>`` as the tag of the few words that have none. Many are an error."""
    # A sentence is listed once for each of its untagged words.
    untagged = [sentence for sentence in located for _, tag in sentence.words if tag is None]
    if not untagged:
        return located
    first, n_words = untagged[0], sum(len(sentence.words) for sentence in located)
    if len(untagged) > _MAX_UNTAGGED_SHARE * n_words:
        raise InputError(
            f"{first.where}: --tags needs a tag on every word, and this {first.format} "
            "lacks many; drop --tags, or give word/TAG text, trees, CoNLL-U or a tier of tags"
        )
    warn(f"{first.where}: {len(untagged)} word(s) have no tag, and get {UNKNOWN}")
    return [
        sentence._replace(words=[(word, tag or UNKNOWN) for word, tag in sentence.words])
        for sentence in located
    ]


def tokens_of(
    located: Sequence[Located], preprocessing: Preprocessing, max_length: int, skip_long: bool
) -> list[list[str]]:
    """Each sentence's tokens; an empty list for one that is left out, with a warning."""
    cache: dict[Word, list[str]] = {}
    token_lists: list[list[str]] = []
    too_long: list[Located] = []
    emptied: list[Located] = []
    with without_garbage_collection():
        for sentence in located:
            tokens = preprocessing.tokens(sentence.words, cache)
            if len(tokens) > max_length:
                if not skip_long:
                    check_length(len(tokens), max_length, sentence.where)
                too_long.append(sentence)
                tokens = []
            elif sentence.words and not tokens:
                emptied.append(sentence)
            token_lists.append(sentence.as_sentence(tokens))
    if not any(token_lists):
        cause = f"sentences of over {max_length} tokens" if too_long else "punctuation or traces"
        raise InputError(f"{located[0].where}: there is nothing but {cause}; give other text")
    if too_long:
        where = too_long[0].where
        warn(f"{where}: {len(too_long)} sentence(s) of over {max_length} tokens left out")
    if emptied:
        where = emptied[0].where
        warn(f"{where}: {len(emptied)} sentence(s) of only punctuation or traces passed over")
    return token_lists


def prepare(
    located: Sequence[Located],
    preprocessing: Preprocessing,
    max_length: int,
    trees: bool = False,
    skip_long: bool = False,
) -> Corpus:
    """The sentences that have tokens: as token lists, or with ``trees`` as cleaned trees."""
    formats = ", ".join(dict.fromkeys(sentence.format for sentence in located))
    corpus = Corpus([], formats, preprocessing)
    token_lists = tokens_of(located, preprocessing, max_length, skip_long)
    for sentence, tokens in zip(located, token_lists, strict=True):
        if trees and sentence.tree is None:
            raise InputError(
                f"{sentence.where}: this is {sentence.format}, with no brackets; give trees"
            )
        if tokens:
            corpus.append(preprocessing.tree(sentence.tree) if trees else tokens)
    return corpus
