"""Warnings of likely mistakes in a user's trees: in their labels, and in their tokenisation."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from nltk_bgi._errors import shorten, warn
from nltk_bgi.corpus.treebank import UNNAMED
from nltk_bgi.labelling.analyses import Analysis

# A label is taken for a typo if it is this rare, and its look-alike so many times commoner. One
# that is used more often is probably meant.
_MOST_TYPO_USES, _LEAST_TYPO_RATIO = 2, 2
_MOST_LISTED_TOKENS, _MOST_LISTED_TYPOS = 3, 8  # So that a warning stays a few lines long.
_LIKE_A_LABEL = re.compile(r"(?:[A-Z]{1,4}|[A-Z][a-z]{1,3})P|S|SBAR")
_TREES_PER_MISMATCH = 10  # Rarer mismatches pass: a corpus is not always consistent with itself.
# The share of new tokens in a few trees is noisy, so it takes many tokens and a wide margin.
_FEWEST_TOKENS, _NEW_TOKEN_MARGIN = 30, 0.3


def _case_folded(label: str) -> str:
    return unicodedata.normalize("NFKC", label).casefold()


def _letters(label: str) -> str:
    """The same for ``NP``, ``PN``, ``NPP`` and ``NP.``"""
    undoubled = (letter for letter, _ in groupby(_case_folded(label)))
    return "".join(sorted(letter for letter in undoubled if letter not in ".,;:"))


def _typos(labels_by_tree: Sequence[Sequence[str | None]], key: Callable[[str], str]) -> list[str]:
    """A complaint for each rare label that has the same ``key`` as a common one."""
    counts = Counter(label for labels in labels_by_tree for label in labels if label)
    commonest_by_key: dict[str, str] = {}
    complaints = []
    for label, count in counts.most_common():
        intended = commonest_by_key.setdefault(key(label), label)
        if count <= _MOST_TYPO_USES and _LEAST_TYPO_RATIO * count <= counts[intended]:
            number = next(n for n, labels in enumerate(labels_by_tree, 1) if label in labels)
            complaints.append(f"tree {number} has the label {label}, where {intended} is usual")
    return complaints


def warn_of_labels(trees: Sequence[Analysis]) -> None:
    """Of likely typos, and of placeholders."""
    typos = _typos([[phrase.label for phrase in tree.phrases] for tree in trees], _letters)
    # Real tags often differ by a doubled letter, so for them only the case of letters counts.
    typos += _typos([tree.tags for tree in trees], _case_folded)
    if typos:
        n_unlisted = len(typos) - _MOST_LISTED_TYPOS
        more = f"; {n_unlisted} more labels are like that" if n_unlisted > 0 else ""
        warn(
            f"{'; '.join(typos[:_MOST_LISTED_TYPOS])}{more}; correct any that is a slip, since it "
            "is learnt as a label of its own"
        )
    phrases = [phrase for tree in trees if len(tree.tokens) > 1 for phrase in tree.phrases]
    n_placeholders = sum(phrase.label is None for phrase in phrases)
    n_placeholders += sum(tree.tags.count(None) for tree in trees)
    if n_placeholders:
        warn(
            f"{n_placeholders} node(s) have a placeholder such as ? for a label, and teach only "
            "their brackets; name them to teach that too"
        )


def _labels_of(tree: Analysis) -> list[str]:
    labels = [*tree.tags, *(phrase.label for phrase in tree.phrases)]
    return [label for label in labels if label]


def warn_of_lost_labels(trees: Sequence[Analysis], text: Iterable[str]) -> None:
    """A word becomes a label in ``[S [the dog] ...]``; a label, a word in ``[ [NP a] ...]``."""
    counts = Counter(label for tree in trees for label in _labels_of(tree))
    n_lower_case = sum(count for label, count in counts.items() if label.islower())
    # Lower case gives a word away only if the user writes most labels with capitals.
    uses_capitals = 3 * n_lower_case <= counts.total()
    wordlike = {label for label in counts.keys() & text if uses_capitals and label.islower()}
    for number, tree in enumerate(trees, 1):
        words_as_labels = wordlike.intersection(_labels_of(tree)).difference(tree.tokens)
        first_words = (tree.tokens[node.start] for node in tree.phrases if node.label == UNNAMED)
        labels_as_words = filter(_LIKE_A_LABEL.fullmatch, first_words)
        if suspects := [*words_as_labels, *labels_as_words]:
            warn(
                f"a bracket of tree {number} may lack its label, at {min(suspects)}; begin every "
                "bracket with a label, the outermost too, or with ? if you have none for it"
            )
            return


def _has_punctuation(token: str) -> bool:
    return any(unicodedata.category(character)[0] == "P" for character in token)


def _first_difference(tokens: list[str], others: list[str]) -> tuple[str, str]:
    """Two tokens of each, from where they part."""
    start = next(n for n, (a, b) in enumerate(zip(tokens, others, strict=False)) if a != b)
    return " ".join(tokens[start : start + 2]), " ".join(others[start : start + 2])


def _token_mismatches(
    trees: Sequence[list[str]], text: Sequence[list[str]]
) -> Iterator[tuple[str, str]]:
    """The same characters as a tree cuts them, and as the text does."""
    text_words = {token for tokens in text for token in tokens}
    text_sentences = {tuple(tokens) for tokens in text}
    by_characters = {"".join(tokens): tokens for tokens in reversed(text)}  # The first one wins.
    tree_words = {token for tokens in trees for token in tokens}
    suspects = set(filter(_has_punctuation, tree_words - text_words))
    split_in_text = {
        first + second: f"{first} {second}"
        for tokens in text
        for first, second in pairwise(tokens)
        if first + second in suspects
    }
    for tokens in trees:
        in_text = by_characters.get("".join(tokens))
        if in_text and tuple(tokens) not in text_sentences:
            yield _first_difference(tokens, in_text)
            continue
        yield from ((token, split_in_text[token]) for token in tokens if token in split_in_text)
        for first, second in pairwise(tokens):
            if second in suspects and first + second in text_words:
                yield f"{first} {second}", first + second


def _warn_of_new_tokens(trees: Sequence[list[str]], text: Sequence[list[str]]) -> None:
    """If there are far more than the Good-Turing estimate (Good 1953) leads one to expect."""
    text_counts = Counter(token for tokens in text for token in tokens)
    tree_tokens = [token for tokens in trees for token in tokens]
    if not text_counts or len(tree_tokens) < _FEWEST_TOKENS:
        return
    expected = [*text_counts.values()].count(1) / text_counts.total()
    observed = sum(token not in text_counts for token in tree_tokens) / len(tree_tokens)
    if observed > expected + _NEW_TOKEN_MARGIN:
        warn(
            f"{observed:.0%} of the trees' tokens are not in the text, where {expected:.0%} would "
            "be usual; check that both have one language, spelling, case and tokenisation"
        )


def warn_of_tokens(trees: Sequence[list[str]], text: Sequence[list[str]]) -> None:
    """Of trees that are tokenised unlike the text, or else that have too many words it lacks."""
    mismatches = list(_token_mismatches(trees, text))
    if _TREES_PER_MISMATCH * len(mismatches) < len(trees):
        _warn_of_new_tokens(trees, text)
        return
    examples = [
        f"{shorten(in_tree)} for {shorten(in_text)}"
        for in_tree, in_text in list(dict.fromkeys(mismatches))[:_MOST_LISTED_TOKENS]
    ]
    warn(
        f"the trees are cut into tokens unlike the text, with {', '.join(examples)}; cut both "
        "alike, or such words teach nothing of the text's"
    )
