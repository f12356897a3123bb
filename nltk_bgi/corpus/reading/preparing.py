"""From sentences as their files have them to the tokens or trees that a trainer takes."""

from collections.abc import Sequence

from nltk_bgi._errors import InputError, warn
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reader import Corpus
from nltk_bgi.corpus.reading.source import Located, no_collection
from nltk_bgi.corpus.sentences import check_length
from nltk_bgi.corpus.vocabulary import UNKNOWN
from nltk_bgi.corpus.words import Word


def with_tags(located: list[Located]) -> list[Located]:
    """A few words without a tag get the unknown one."""
    lacking = [one for one in located for _, tag in one.words if tag is None]
    if not lacking:
        return located
    if 4 * len(lacking) > sum(len(one.words) for one in located):
        raise InputError(
            f"{lacking[0].where}: --tags needs a tag on every word, and this {lacking[0].format} "
            "lacks many; drop --tags, or give word/TAG text, trees, CoNLL-U or a tier of tags"
        )
    warn(f"{lacking[0].where}: {len(lacking)} word(s) have no tag, and get {UNKNOWN}")
    return [one._replace(words=[(w, tag or UNKNOWN) for w, tag in one.words]) for one in located]


def tokens_of(
    located: Sequence[Located], preprocessing: Preprocessing, max_length: int, skip_long: bool
) -> list[list[str]]:
    """Each sentence's tokens; none for one that is left out."""
    known: dict[Word, list[str]] = {}
    with no_collection():
        found = [preprocessing.tokens(sentence.words, known) for sentence in located]
    long = [place for place, tokens in enumerate(found) if len(tokens) > max_length]
    if long and not skip_long:
        check_length(len(found[long[0]]), max_length, located[long[0]].where)
    emptied = [one for one, tokens in zip(located, found, strict=True) if one.words and not tokens]
    for place in long:
        found[place] = []
    if not any(found):
        cause = f"sentences of over {max_length} tokens" if long else "punctuation or traces"
        raise InputError(f"{located[0].where}: there is nothing but {cause}; give other text")
    if long:
        where = located[long[0]].where
        warn(f"{where}: {len(long)} sentence(s) of over {max_length} tokens left out")
    if emptied:
        where = emptied[0].where
        warn(f"{where}: {len(emptied)} sentence(s) of only punctuation or traces passed over")
    return found


def prepare(
    located: Sequence[Located],
    preprocessing: Preprocessing,
    max_length: int,
    trees: bool = False,
    skip_long: bool = False,
) -> Corpus:
    corpus = Corpus([], ", ".join(dict.fromkeys(s.format for s in located)), preprocessing)
    found = tokens_of(located, preprocessing, max_length, skip_long)
    for sentence, tokens in zip(located, found, strict=True):
        if trees and sentence.tree is None:
            raise InputError(
                f"{sentence.where}: this is {sentence.format}, with no brackets; give trees"
            )
        if tokens:
            corpus.append(preprocessing.tree(sentence.tree) if trees else tokens)
    return corpus
