"""Which tokens had no space after them before they were split, found again in their file."""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from nltk_bgi.corpus.formats.entry import Entry
from nltk_bgi.corpus.punctuation import is_punctuation

# How far past its line, or past the sentence before it, a sentence may begin. A search to the end
# of the file for each one that is not there would take quadratic time.
_REACH_CHARACTERS = 5000
_AS_WRITTEN = {"``": '"', "''": '"'}  # The Treebank tokeniser respells a double quote.


def _without_spaces(text: str) -> str:
    return "".join(text.split())


def _touching_punctuation(tokens: list[str], lines: list[str]) -> frozenset[int]:
    """For a record that is wrapped, with other tiers between the parts of its text."""
    text = "\n".join(lines)[:_REACH_CHARACTERS]
    return frozenset(
        at
        for at, pair in enumerate(pairwise(tokens))
        if any(map(is_punctuation, pair)) and "".join(pair) in text
    )


def with_spacing(entries: list[Entry], text: str) -> Iterator[Entry]:
    """Each entry's record becomes the positions of its words that touch the next.

    >>> entry = Entry(1, [("Owls", None), ("nap", None), (".", None)])
    >>> next(with_spacing([entry], "Owls nap.")).record
    frozenset({1})
    >>> next(with_spacing([entry], "Owls\\nowl-PL\\nnap.\\nnap")).record
    frozenset({1})
    """
    # Offsets are into the text without its spaces.
    unspaced = _without_spaces(text)
    spaces = set(accumulate(map(len, text.split())))
    lines = text.split("\n")
    line_starts = [0, *accumulate(len(_without_spaces(line)) for line in lines)]
    previous_line = offset = 0
    next_lines = [*(entry.line for entry in entries[1:]), len(lines) + 1]
    for entry, next_line in zip(entries, next_lines, strict=False):
        if entry.line != previous_line:
            previous_line, offset = entry.line, line_starts[min(entry.line, len(line_starts)) - 1]
        tokens = [word for word, _ in entry.words]
        for words in tokens, [_AS_WRITTEN.get(token, token) for token in tokens]:
            sentence = "".join(words)
            start = unspaced.find(sentence, offset, offset + _REACH_CHARACTERS + len(sentence))
            if start >= 0:
                ends = (start + length for length in accumulate(map(len, words[:-1])))
                touching = frozenset(at for at, end in enumerate(ends) if end not in spaces)
                entry, offset = entry._replace(record=touching), start + len(sentence)
                break
        else:
            touching = _touching_punctuation(tokens, lines[entry.line - 1 : next_line - 1])
            entry = entry._replace(record=touching)
        yield entry
