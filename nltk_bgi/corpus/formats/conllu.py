"""CoNLL-U, CoNLL-X and CoNLL-U Plus: words, tags, and the phrases that the heads imply.

The ``conllu`` package parses every column of every row, which is several times slower, and its
errors name no line.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from nltk import Tree

from nltk_bgi.corpus.formats.entry import Entry, File, Word, one_token
from nltk_bgi.corpus.treebank import MAX_DEPTH, UNNAMED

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


def _tree(file: File, words: list[Word], rows: list[_Row]) -> Tree:
    """A head with dependents makes one flat phrase, unless other words interrupt it."""
    heads, below = _heads(file, rows), [list[int]() for _ in words]
    for place, row in enumerate(rows):
        head = place
        for _ in range(MAX_DEPTH - 2):
            below[head].append(place)
            if (head := heads[head]) < 0:
                break
        else:
            raise file.fault(row.line, "the heads from this word reach no root; mend their HEAD")
    whole = [
        (own[0], -own[-1], f"{tag or UNNAMED}P")
        for own, (_, tag) in zip(below, words, strict=True)
        if 1 < len(own) == own[-1] - own[0] + 1
    ]
    pending, stack = sorted(whole, reverse=True), [(root := Tree(_ROOT, []), len(words))]
    for place, (word, tag) in enumerate(words):
        while stack[-1][1] < place:
            stack.pop()
        while pending and pending[-1][0] == place:
            _, last, label = pending.pop()
            stack[-1][0].append(node := Tree(label, []))
            stack.append((node, -last))
        stack[-1][0].append(Tree(tag, [word]) if tag else word)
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
