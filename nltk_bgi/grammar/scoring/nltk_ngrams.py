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
    listed = list(text)
    if listed and all(isinstance(item, str) for item in listed):
        if listed[0] != START:
            raise _refusal("these are tokens, not n-grams")
        listed = [[str(token)] for token in listed]
    grams = [tuple(as_tokens(gram, "an n-gram")) for gram in listed]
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
    pairs = [(before, gram) for before, gram in pairwise(grams) if len(gram) == 1]
    return 2 * sum(before[1:2] == gram for before, gram in pairs) > len(pairs)


def whole_contexts(text: Iterable[Sequence[str]], padding: bool) -> list[tuple[str, Gram]]:
    """Each word and each sentence's one end, with the sentence so far.

    An n-gram continues the one before it, or else must hold its sentence's beginning. ``padding``
    is whether ``<s>`` is a mark, rather than a word of the grammar.
    """
    grams, marks = _as_grams(text), {START, END} if padding else {END}
    padded = padding and any(START in gram for gram in grams)
    if padded and any(len(gram) == 1 and gram[0] not in marks for gram in grams):
        grams = _as_bigrams(grams)
    if not padded and _are_everygrams(grams):
        raise _refusal("the everygrams are not padded")
    may_begin_bare = not padded and len(set(map(len, grams))) > 1
    events, so_far = list[tuple[str, Gram]](), tuple[str, ...]()
    for number, gram in enumerate(grams):
        word, context = gram[-1], gram[:-1]
        if found := [place for place, token in enumerate(context) if token in marks]:
            context = context[found[-1] + 1 :]
        elif context and so_far[-len(context) :] == context:
            context = so_far
        elif word not in marks - {END} and (padded or (number and not may_begin_bare)):
            raise _refusal(f"the n-gram {shorten(' '.join(gram))} does not continue the last")
        so_far = () if word in marks else (*context, word)
        if word not in marks or (word == END and context):
            events.append((word, context))
    if not events:
        raise InputError("there are no n-grams to score; give at least one")
    return events
