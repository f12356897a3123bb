"""CoNLL-U, CoNLL-X and CoNLL-U Plus: words, tags, and the phrases that the heads imply.

The ``conllu`` package parses every column of every row, which is several times slower, and its
errors name no line.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.treebank import UNNAMED, Phrase, tree_from_phrases
from nltk_bgi.corpus.words import Word, one_token

ROW_ID = re.compile(r"[0-9]{1,9}(?:[-.][0-9]+)?")
_DECLARED = re.compile(r"^\s*#\s*global\.columns\s*=(.*)", re.MULTILINE)
_COLUMNS = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC"
_ROOT = "ROOT"  # Above a sentence with several roots.


class _Row(NamedTuple):
    line: int
    number: str
    head: str


def looks_like_conllu(lines: list[str]) -> bool:
    first = next((line for line in lines if line[0] != "#"), "").split("\t")
    declared = _DECLARED.search("\n".join(lines[:20]))
    return bool(declared or (len(first) == 10 and ROW_ID.fullmatch(first[0])))


def _heads(file: File, rows: list[_Row]) -> list[int]:
    """Each word's head, as a place in the sentence; -1 for a root."""
    places = {row.number: place for place, row in enumerate(rows)} | {"0": -1}
    for row in rows:
        if row.head in ("", "_"):
            raise file.fault(
                row.line, "this word has no HEAD, so no phrases follow; fill it in, or give trees"
            )
        if row.head not in places:
            raise file.fault(row.line, f"its sentence has no word {row.head}; mend the HEAD")
    return [places[row.head] for row in rows]


def _top_down(file: File, rows: list[_Row], heads: list[int]) -> list[int]:
    """The words' positions, each after that of its head."""
    dependents = defaultdict(list)
    for position, head in enumerate(heads):
        dependents[head].append(position)
    order = list(dependents[-1])
    for position in order:  # The list grows as it is read: a breadth-first search.
        order.extend(dependents[position])
    if unreached := set(range(len(rows))).difference(order):
        line = rows[min(unreached)].line
        raise file.fault(line, "the heads from this word reach no root; mend their HEAD")
    return order


def _tree(file: File, words: list[Word], rows: list[_Row]) -> Tree:
    """A head with dependents makes one flat phrase, unless other words interrupt it."""
    heads = _heads(file, rows)
    # Of each word together with all that depends on it:
    starts = list(range(len(words)))
    ends = [start + 1 for start in starts]
    sizes = [1] * len(words)
    phrases = []
    for position in reversed(_top_down(file, rows, heads)):
        start, end, size = starts[position], ends[position], sizes[position]
        if size > 1 and size == end - start:
            _, tag = words[position]
            phrases.append(Phrase(start, end, f"{tag or UNNAMED}P"))
        if (head := heads[position]) >= 0:
            starts[head] = min(starts[head], start)
            ends[head] = max(ends[head], end)
            sizes[head] += size
    try:
        root = tree_from_phrases(_ROOT, words, phrases)
    except InputError as error:
        raise file.fault(rows[0].line, str(error)) from None
    return root[0] if len(root) == 1 and isinstance(root[0], Tree) else root


def read_conllu(file: File) -> Iterator[Entry]:
    declared = _DECLARED.search(file.text[:10_000])
    names = (declared[1] if declared else _COLUMNS).split()
    if "FORM" not in names:
        raise file.fault(1, "global.columns names no FORM; add it, or give --format conll")
    form, tags = names.index("FORM"), [names.index(n) for n in ("UPOS", "XPOS") if n in names]
    key, head = (names.index(name) if name in names else None for name in ("ID", "HEAD"))
    first, words, rows = 0, list[Word](), list[_Row]()

    def entry() -> Entry:
        return Entry(first, words, _tree(file, words, rows) if file.trees else None)

    for number, raw in file.lines():
        line = raw.strip()
        if line[:1] == "#" and (key is not None or "\t" not in line):
            continue
        cells = line.split("\t")
        own = "0" if key is None or len(cells) <= key else cells[key].strip()
        if line and (len(cells) < len(names) or not ROW_ID.fullmatch(own)):
            raise file.fault(
                number,
                f"not a CoNLL-U row, which has a number and {len(names) - 1} more columns "
                "between tabs; mend it, or give --format conll",
            )
        if words and (not line or own == "1" or own.startswith("1-")):
            yield entry()
            words, rows = [], []
        if line and own.isdecimal():  # Else a multiword token's range, or an empty node.
            if not (word := one_token(cells[form])):
                raise file.fault(number, "the word's form is empty; fill it in")
            given = [tag for column in tags if (tag := cells[column].strip()) not in "_"]
            first = first if words else number
            words.append((word, given[0] if given else None))
            if file.trees:
                own = str(len(words)) if key is None else own
                rows.append(_Row(number, own, "" if head is None else cells[head].strip()))
    if words:
        yield entry()
