"""Lining up a line of morphemes, glosses or tags with the words above it."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence

from nltk_bgi.corpus.annotation import Token
from nltk_bgi.corpus.morphemes import JOINERS, glossed_word
from nltk_bgi.corpus.punctuation import is_sign
from nltk_bgi.corpus.words import Word

WORD_LAYERS = "morphemes", "gloss", "tag", "lemma"  # In the order of `glossed_word`'s arguments.
Columns = list[list[str]]  # For each word, the cells under it in one layer.

# Toolbox pads its columns to a number of bytes, and people pad them to a number of letters.
_WIDTHS: tuple[Callable[[str], int], ...] = (
    len,
    lambda text: len(text.encode(errors="replace")),
    lambda text: len(re.sub("[\u0300-\u036f]", "", text)),
)


def _is_punctuation(cell: str) -> bool:
    """Stars and question marks also stand for what is not yet known, and so hold a word's place."""
    return is_sign(cell) and "*" not in cell and "??" not in cell


def _by_hyphens(cells: Sequence[str], lone_hyphens_join: bool) -> Columns:
    """The cells of each word, which ``a- b -c`` are."""
    groups: Columns = []
    is_open = False
    for cell in cells:
        is_lone = not cell.strip(JOINERS)
        joins = lone_hyphens_join or not is_lone
        if not groups or not (is_open or (joins and cell[0] in JOINERS)):
            groups.append([])
        if not (is_lone and joins):
            groups[-1].append(cell)
        elif groups[-1]:
            groups[-1][-1] += cell
        is_open = joins and cell[-1] in JOINERS
    return groups


def group_of_each(words: Sequence[str], groups: Columns) -> list[int | None] | None:
    """The number of each word's group, if each has one. Either side may leave out punctuation."""
    are_marks = [all(map(_is_punctuation, group)) for group in groups]
    of_words = [number for number, is_mark in enumerate(are_marks) if not is_mark]
    are_words = [not _is_punctuation(word) for word in words]
    if are_marks == [not is_word for is_word in are_words]:
        return list(range(len(words)))
    if len(of_words) == sum(are_words):
        remaining = iter(of_words)
        return [next(remaining) if is_word else None for is_word in are_words]
    if len(groups) != len(words):
        return None
    # A mark may have a tag, and a word a question mark for a gloss. No other mark is under a word.
    is_shifted = any(
        is_mark and is_word and group != ["?"]
        for is_word, group, is_mark in zip(are_words, groups, are_marks, strict=True)
    )
    return None if is_shifted else list(range(len(words)))


def columns_at(numbers: Sequence[int | None], groups: Columns) -> Columns:
    return [[] if number is None else groups[number] for number in numbers]


def _starts(line: str, width: Callable[[str], int]) -> list[int]:
    starts, offset = [], 0
    for piece in re.findall(r"\S+\s*", line):
        starts.append(offset)
        offset += width(piece)
    return starts


def _by_position(above: str, line: str) -> Columns | None:
    """The cells under each of those above, if the two lines are padded into columns."""
    if "\t" in above and above.count("\t") == line.count("\t") == len(above.split()) - 1:
        return [cell.split() for cell in line.split("\t")]
    if "  " not in above and "  " not in line:
        return None
    for width in _WIDTHS:
        column_starts, starts = _starts(above, width), _starts(line, width)
        columns: Columns = [[] for _ in column_starts]
        is_flush = True
        for start, cell in zip(starts, line.split(), strict=True):
            column = bisect_right(column_starts, start) - 1
            is_flush = is_flush and (bool(columns[column]) or start == column_starts[column])
            columns[column].append(cell)
        # Only a later cell in its place shows that a blank is meant.
        filled = [
            bool(cells)
            for cells, upper in zip(columns, above.split(), strict=True)
            if not _is_punctuation(upper)
        ]
        if is_flush and all(filled[-1:]):
            return columns
    return None


def _groupings(words: Sequence[str], cells: list[str]) -> Iterator[Columns]:
    yield _by_hyphens(cells, lone_hyphens_join=False)
    yield _by_hyphens(cells, lone_hyphens_join=True)
    if any(word != word.strip(JOINERS) for word in words):  # The words are morphemes themselves.
        yield [[cell] for cell in cells]


def under_words(text: str, line: str) -> Columns | None:
    """The line's cells under each word of the text; None if they cannot be lined up.

    >>> under_words("owls sleep .", "owl -s sleep")
    [['owl', '-s'], ['sleep'], []]
    """
    words = text.split()
    for groups in _groupings(words, line.split()):
        if numbers := group_of_each(words, groups):
            return columns_at(numbers, groups)
    return _by_position(text, line) if words else None


def _is_shifted(forms: list[str], cells: list[str]) -> bool:
    """Whether a word begins with a cell that is marked as a suffix, though it has none there."""
    first = cells[0] if cells else ""
    return bool(first.strip(JOINERS + "*?")) and first[0] == "-" and forms[0][:1] not in JOINERS


def _under_morphemes(morpheme_line: str, morphemes: Columns, line: str) -> Columns | None:
    """The line's cells for each word, if it has one under each of the ``morphemes``."""
    upper, cells = morpheme_line.split(), line.split()
    if len(cells) != len(upper):
        if (columns := _by_position(morpheme_line, line)) is None:
            return None
        cells = [" ".join(column) for column in columns]
    pairs = zip(upper, cells, strict=True)
    remaining = iter(cell for form, cell in pairs if not is_sign(form) or "*" in form)
    columns = [
        [next(remaining, "") for form in forms if not is_sign(form) or "*" in form]
        for forms in morphemes
    ]
    return None if any(map(_is_shifted, morphemes, columns)) else columns


def aligned_layers(text: str, lines: Mapping[str, str]) -> tuple[dict[str, Columns], list[str]]:
    """The columns of each layer that lines up with the text, and the names of the others."""
    layers: dict[str, Columns] = {}
    unaligned = []
    for layer in WORD_LAYERS:
        if not (line := lines.get(layer)):
            continue
        columns = None
        if "morphemes" in layers:
            columns = _under_morphemes(lines["morphemes"], layers["morphemes"], line)
        if columns := columns or under_words(text, line):
            layers[layer] = columns
        else:
            unaligned.append(layer)
    return layers, unaligned


def glossed_words(words: Sequence[str], layers: Mapping[str, Columns]) -> list[Word]:
    """The words with their annotation. Punctuation that was copied into a layer is none."""
    tokens: list[Token] = []
    for position, word in enumerate(words):
        cells = [layers[layer][position] if layer in layers else [] for layer in WORD_LAYERS]
        if _is_punctuation(word):
            cells = [[cell for cell in column if not is_sign(cell)] for column in cells]
        tokens.append(glossed_word(word, *cells))
    return [(token, token.tag) for token in tokens]
