"""Warnings of likely slips in a user's trees: in their labels, and in how their words are cut."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from nltk_bgi._errors import shorten, warn
from nltk_bgi.corpus.treebank import UNNAMED
from nltk_bgi.labelling.analyses import Analysis

_MOST_USES, _FEWER = 2, 2  # A slip is so rare, and so many times rarer than what was meant.
_MOST_NAMED, _MOST_SLIPS = 3, 8  # So that a warning stays a few lines long.
_LIKE_A_LABEL = re.compile(r"(?:[A-Z]{1,4}|[A-Z][a-z]{1,3})P|S|SBAR")
_FEWEST_TOKENS, _MORE_NEW = 30, 0.3


def _plain(label: str) -> str:
    return unicodedata.normalize("NFKC", label).casefold()


def _letters(label: str) -> list[str]:
    """The same for ``NP``, ``PN``, ``NPP`` and ``NP.``"""
    return sorted(letter for letter, _ in groupby(_plain(label)) if letter not in ".,;:")


def _slips(counts: Counter[str], are_tags: bool) -> Iterator[tuple[str, str]]:
    """Real tags often differ by a doubled letter, so for them only the case of letters counts."""
    key, commonest = _plain if are_tags else _letters, dict[str, str]()
    for label, count in counts.most_common():
        meant = commonest.setdefault(repr(key(label)), label)
        if count <= _MOST_USES and _FEWER * count <= counts[meant]:
            yield label, meant


def warn_of_labels(trees: Sequence[Analysis]) -> None:
    phrases = [[node.label for node in tree.phrases] for tree in trees]
    slips = []
    for are_tags, labels in enumerate((phrases, [tree.tags for tree in trees])):
        counts = Counter(label for own in labels for label in own if label)
        for label, meant in _slips(counts, bool(are_tags)):
            first = next(number for number, own in enumerate(labels, 1) if label in own)
            slips.append(f"tree {first} has the label {label}, where {meant} is usual")
    if slips:
        unlisted = len(slips) - _MOST_SLIPS
        more = f"; {unlisted} more labels are like that" if unlisted > 0 else ""
        warn(
            f"{'; '.join(slips[:_MOST_SLIPS])}{more}; correct any that is a slip, since it is "
            "learnt as a label of its own"
        )
    nodes = [node for tree in trees if len(tree.tokens) > 1 for node in tree.phrases]
    if blanks := sum(n.label is None for n in nodes) + sum(tree.tags.count(None) for tree in trees):
        warn(
            f"{blanks} node(s) have a placeholder such as ? for a label, and teach only their "
            "brackets; name them to teach that too"
        )


def warn_of_lost_labels(trees: Sequence[Analysis], text: Iterable[str]) -> None:
    """A word becomes a label in ``[S [the dog] ...]``; a label, a word in ``[ [NP a] ...]``."""
    labels = Counter(
        label for tree in trees for label in (*tree.tags, *(n.label for n in tree.phrases)) if label
    )
    words = labels.keys() & text
    has_capitals = (
        3 * sum(count for one, count in labels.items() if one.islower()) <= labels.total()
    )
    for number, tree in enumerate(trees, 1):
        own = {*filter(None, [*tree.tags, *(node.label for node in tree.phrases)])} - {*tree.tokens}
        firsts = (tree.tokens[node.start] for node in tree.phrases if node.label == UNNAMED)
        lost = [one for one in own if has_capitals and one in words and one.islower()]
        lost += [word for word in firsts if _LIKE_A_LABEL.fullmatch(word)]
        if lost:
            warn(
                f"a bracket of tree {number} may lack its label, at {min(lost)}; begin every "
                "bracket with a label, the outermost too, or with ? if you have none for it"
            )
            return


def _has_mark(token: str) -> bool:
    return any(unicodedata.category(letter)[0] == "P" for letter in token)


def _cut_otherwise(
    trees: Sequence[list[str]], text: Sequence[list[str]]
) -> Iterator[tuple[str, str]]:
    """As a tree has it, and as the text does."""
    words = Counter(token for tokens in text for token in tokens)
    whole = {"".join(tokens): tokens for tokens in reversed(text)}
    alike = {*map(tuple, text)}
    new = {token for tokens in trees for token in tokens if token not in words and _has_mark(token)}
    pairs = {a + b: f"{a} {b}" for tokens in text for a, b in pairwise(tokens) if a + b in new}
    for tokens in trees:
        if tuple(tokens) not in alike and (same := whole.get("".join(tokens))):
            place = next(n for n, (a, b) in enumerate(zip(tokens, same, strict=False)) if a != b)
            yield " ".join(tokens[place : place + 2]), " ".join(same[place : place + 2])
            continue
        yield from ((token, pairs[token]) for token in tokens if token in pairs)
        for first, second in pairwise(tokens):
            if second in new and words[first + second]:
                yield f"{first} {second}", first + second


def warn_of_tokens(trees: Sequence[list[str]], text: Sequence[list[str]]) -> None:
    """A corpus is not always consistent with itself, so a few differences in many trees pass."""
    counts = Counter(token for tokens in text for token in tokens)
    tokens, found = [token for own in trees for token in own], [*_cut_otherwise(trees, text)]
    if 10 * len(found) >= len(trees):
        named = [f"{shorten(a)} for {shorten(b)}" for a, b in dict.fromkeys(found)][:_MOST_NAMED]
        warn(
            f"the trees are cut into tokens unlike the text, with {', '.join(named)}; cut both "
            "alike, or such words teach nothing of the text's"
        )
    elif counts and len(tokens) >= _FEWEST_TOKENS:
        expected = [*counts.values()].count(1) / counts.total()  # Good and Turing's estimate.
        if (
            new := sum(token not in counts for token in tokens) / len(tokens)
        ) > expected + _MORE_NEW:
            warn(
                f"{new:.0%} of the trees' tokens are not in the text, where {expected:.0%} would "
                "be usual; check that both have one language, spelling, case and tokenisation"
            )
