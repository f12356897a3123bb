"""Putting sentences together again from the n-grams that ``nltk.lm`` is scored on."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from nltk_bgi._errors import InputError, shorten
from nltk_bgi.corpus.sentences import as_tokens
from nltk_bgi.corpus.vocabulary import END, START

Gram = tuple[str, ...]


def _refusal(problem: str) -> InputError:
    return InputError(
        f"{problem}, and a grammar needs each word's whole sentence; call "
        "grammar.entropy(sentences), or give ngrams(pad_both_ends(tokens, 2), 2) in order"
    )


def _as_grams(text: Iterable[Sequence[str]]) -> list[Gram]:
    items = list(text)
    if items and all(isinstance(item, str) for item in items):
        if items[0] != START:
            raise _refusal("these are tokens, not n-grams")
        items = [[str(token)] for token in items]
    grams = [tuple(as_tokens(gram, "an n-gram")) for gram in items]
    if not all(grams):
        raise _refusal("an n-gram is empty")
    return grams


def _as_bigrams(grams: list[Gram]) -> list[Gram]:
    """Unigrams, alone or among everygrams, spell out the whole padded text."""
    tokens = [gram[0] for gram in grams if len(gram) == 1]
    if tokens[0] != START:
        raise _refusal(f"the unigrams do not begin with {START}")
    return list(pairwise(tokens))


def _are_everygrams(grams: list[Gram]) -> bool:
    """Whether most unigrams are the second token of the n-gram before them."""
    pairs = [(previous, gram) for previous, gram in pairwise(grams) if len(gram) == 1]
    n_overlapping = sum(previous[1:2] == unigram for previous, unigram in pairs)
    return 2 * n_overlapping > len(pairs)


def whole_contexts(text: Iterable[Sequence[str]], start_is_padding: bool) -> list[tuple[str, Gram]]:
    """Each word and each sentence's one end, with the sentence so far.

    An n-gram continues the one before it, or else must hold its sentence's beginning.
    ``start_is_padding`` is false if ``<s>`` is a word of the grammar.
    """
    grams, padding = _as_grams(text), {START, END} if start_is_padding else {END}
    is_padded = start_is_padding and any(START in gram for gram in grams)
    if is_padded and any(len(gram) == 1 and gram[0] not in padding for gram in grams):
        grams = _as_bigrams(grams)
    if not is_padded and _are_everygrams(grams):
        raise _refusal("the everygrams are not padded")
    # With no padding, n-grams of several lengths are taken for prefixes of their sentences.
    are_prefixes = not is_padded and len(set(map(len, grams))) > 1

    events, so_far = list[tuple[str, Gram]](), tuple[str, ...]()
    for number, gram in enumerate(grams):
        word, context = gram[-1], gram[:-1]
        boundaries = [place for place, token in enumerate(context) if token in padding]
        may_begin = (start_is_padding and word == START) or (
            not is_padded and (number == 0 or are_prefixes)
        )
        if boundaries:
            context = context[boundaries[-1] + 1 :]
        elif context and so_far[-len(context) :] == context:
            context = so_far
        elif not may_begin:
            raise _refusal(f"the n-gram {shorten(' '.join(gram))} does not continue the last")
        so_far = () if word in padding else (*context, word)
        if word not in padding or (word == END and context):
            events.append((word, context))
    if not events:
        raise InputError("there are no n-grams to score; give at least one")
    return events
