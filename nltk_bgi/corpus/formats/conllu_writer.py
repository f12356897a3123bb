"""Writing CoNLL-U that Universal Dependencies' validator accepts."""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import chain, count, takewhile

from nltk_bgi._text import composed
from nltk_bgi.corpus.annotation import AnnotatedSentence, Token
from nltk_bgi.corpus.dependencies import Dependencies
from nltk_bgi.corpus.formats.conllu_record import (
    BLANK,
    ConlluRecord,
    ConlluRow,
    attributes_as_cell,
    attributes_in,
)
from nltk_bgi.corpus.punctuation import is_punctuation

_UNIVERSAL_TAGS = {"ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART"}
_UNIVERSAL_TAGS |= {"PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X"}
_UNSPECIFIED = "dep"  # UD's relation for one that is not known.
_FEATURE = re.compile(r"[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?=[A-Z0-9][A-Za-z0-9]*")  # As FEATS allows.
_LEADING_COMMENTS = "global.columns", "newdoc", "newpar", "sent_id"
_NOT_IN_ID = re.compile(r"[\s/]+")  # UD keeps the slash for parallel treebanks.


def _cell(text: str | None) -> str:
    return composed(" ".join((text or "").split())) or BLANK


def _attribute_value(text: str) -> str:
    """A bar would end the attribute."""
    return _cell(text.replace("|", "/")) if text else ""


def _segmentation(word: Token) -> str:
    """With the gloss's boundaries if they fit, so that a clitic keeps its ``=``.

    >>> _segmentation(Token("owlses", morphemes=["owl", "s", "es"], gloss="owl-PL=GEN"))
    'owl-s=es'
    """
    boundaries = re.findall("[-=~]", word.gloss or "")
    if len(boundaries) != len(word.morphemes) - 1:
        return "-".join(word.morphemes)
    return "".join(chain.from_iterable(zip(word.morphemes, [*boundaries, ""], strict=True)))


def _new_row(number: int, word: Token, touches_next: bool) -> ConlluRow:
    """A tag that is not UD's goes to XPOS, and a feature that is not in UD's form to MISC."""
    features, misc = dict[str, str](), dict[str, str]()
    for name, value in sorted(word.features.items(), key=lambda pair: "=".join(pair).lower()):
        column = features if _FEATURE.fullmatch(f"{name}={value}") else misc
        column[_attribute_value(name)] = _attribute_value(value)
    layers = {
        "Gloss": word.gloss,
        "MSeg": _segmentation(word),
        "SpaceAfter": "No" if touches_next else None,
    }
    misc |= {name: _attribute_value(value) for name, value in layers.items() if value}
    is_universal = word.tag in _UNIVERSAL_TAGS
    return ConlluRow(
        id=str(number),
        form=_cell(word),
        lemma=_cell(word.lemma),
        upos=_cell(word.tag if is_universal else None),
        xpos=_cell(word.xpos or (None if is_universal else word.tag)).replace(" ", "_"),
        feats=attributes_as_cell(features),
        misc=attributes_as_cell(misc),
    )


def new_record(sentence: AnnotatedSentence, touching: Container[int]) -> ConlluRecord:
    """For ``Token``s from another format. ``touching`` has those with no space after them."""
    rows = [_new_row(at + 1, word, at in touching) for at, word in enumerate(sentence)]
    translation = _cell(sentence.translation)
    return ConlluRecord([] if translation == BLANK else [f"# text_en = {translation}"], rows)


def _text(record: ConlluRecord) -> str:
    """A multiword token stands for its words."""
    pieces, last_in_range = [], 0
    for row in record.rows:
        if row.is_empty_node or (row.is_word and 0 < int(row.id) <= last_in_range):
            continue
        last_in_range = int(row.id.partition("-")[2] or 0)
        pieces += [row.form, "" if attributes_in(row.misc).get("SpaceAfter") == "No" else " "]
    return "".join(pieces[:-1])


def with_ids_and_text(
    records: Sequence[ConlluRecord], ids: Sequence[str | None]
) -> Iterator[ConlluRecord]:
    """Add the two comments that UD requires, where they are missing.

    A sentence with none of the ``ids`` gets its number, and an id that is taken gets a suffix.
    """
    taken = {record.metadata.get("sent_id") for record in records}
    suffixes: dict[str, Iterator[str]] = {}
    for number, (record, sentence_id) in enumerate(zip(records, ids, strict=True), 1):
        added = {}
        if "sent_id" not in record.metadata:
            stem = _NOT_IN_ID.sub("_", _cell(sentence_id or str(number)))
            suffixes.setdefault(stem, chain([""], (f"-{copy}" for copy in count(2))))
            added["sent_id"] = next(stem + end for end in suffixes[stem] if stem + end not in taken)
            taken.add(added["sent_id"])
        if "text" not in record.metadata:
            added["text"] = _text(record)
        # A comment such as `# text =`, with no value, gives way to the new one.
        kept = [line for line in record.comments if line.strip("#= \t") not in added]
        comments = [f"# {name} = {value}" for name, value in added.items()]
        leading = [*takewhile(_is_leading, kept)]
        yield record._replace(comments=[*leading, *comments, *kept[len(leading) :]])


def _name_of(comment: str) -> str:
    return comment.partition("=")[0].strip("# \t")


def _is_leading(comment: str) -> bool:
    return _name_of(comment).startswith(_LEADING_COMMENTS)


def without_id(record: ConlluRecord) -> ConlluRecord:
    comments = [line for line in record.comments if _name_of(line) != "sent_id"]
    return record._replace(comments=comments)


def _without_attribute(row: ConlluRow, name: str) -> ConlluRow:
    others = [one for one in row.misc.split("|") if not one.startswith(f"{name}=")]
    return row._replace(misc="|".join(others) or BLANK)


def _filled_in(row: ConlluRow, other: ConlluRow) -> ConlluRow:
    layers = "lemma", "upos", "xpos", "feats"
    row = row._replace(**{at: getattr(other, at) for at in layers if getattr(row, at) == BLANK})
    misc = attributes_in(row.misc)
    missing = {name: value for name, value in attributes_in(other.misc).items() if name not in misc}
    return row._replace(misc=attributes_as_cell(misc | missing)) if missing else row


def filled_in(record: ConlluRecord, other: ConlluRecord) -> ConlluRecord:
    """With the annotation and comments that it lacks and ``other`` has, if their words are one."""
    if [row.form for row in record.words] != [row.form for row in other.words]:
        return record
    mine, theirs = ({row.id: row for row in one.rows} for one in (record, other))
    if "text" in record.metadata:  # Its spaces and ranges must agree with that.
        rows = record.rows
        theirs = {row.id: _without_attribute(row, "SpaceAfter") for row in other.rows}
    else:
        rows = max(record.rows, other.rows, key=len)
    names = {_name_of(line) for line in record.comments}
    missing = [line for line in other.comments if _name_of(line) not in names]
    leading = [line for line in missing if _is_leading(line)]
    return record._replace(
        comments=[*leading, *record.comments, *(line for line in missing if line not in leading)],
        rows=[_filled_in(mine.get(row.id, row), theirs.get(row.id, row)) for row in rows],
    )


def without_tree(record: ConlluRecord) -> ConlluRecord:
    rows = [row._replace(head=BLANK, deprel=BLANK, deps=BLANK) for row in record.rows]
    return record._replace(rows=rows)


def has_enhanced_graph(record: ConlluRecord) -> bool:
    return any(row.deps != BLANK or row.is_empty_node for row in record.rows)


def _with_tree_as_graph(rows: list[ConlluRow]) -> Iterator[ConlluRow]:
    """DEPS repeats the basic tree. An empty node has no place there, so it keeps what it has."""
    root = next(row.id for row in rows if row.is_word and row.head == "0")
    for row in rows:
        if row.is_word:
            yield row._replace(deps=f"{row.head}:{row.deprel}")
        elif row.is_empty_node and row.deps == BLANK:
            yield row._replace(deps=f"{root}:{_UNSPECIFIED}")
        else:
            yield row


def tags_for_xpos(records: Sequence[ConlluRecord], models_tags: Iterable[str]) -> set[str]:
    """The tags that are not UD's, of a tag set that the records have in XPOS and not in UPOS."""
    in_upos = {row.upos for record in records for row in record.words}
    tags = {row.xpos for record in records for row in record.words} - _UNIVERSAL_TAGS - {BLANK}
    if not tags.isdisjoint(models_tags := set(models_tags)):
        tags |= models_tags - _UNIVERSAL_TAGS
    return tags - in_upos


def with_tags(
    record: ConlluRecord, tags: Iterable[str | None], for_xpos: Container[str], *, replaces: bool
) -> ConlluRecord:
    """Each word's tag goes in its column if that is blank, or if it ``replaces`` what is there."""
    remaining = iter(tags)

    def with_tag(row: ConlluRow) -> ConlluRow:
        if not (tag := next(remaining)):
            return row
        column = "xpos" if tag in for_xpos else "upos"
        is_free = replaces or getattr(row, column) == BLANK
        return row._replace(**{column: _cell(tag)}) if is_free else row

    return record._replace(rows=[with_tag(row) if row.is_word else row for row in record.rows])


def with_every_upos(record: ConlluRecord) -> ConlluRecord:
    """UD wants one of every word, even if the user's trees have none for such a word."""
    rows = [
        row._replace(upos="PUNCT" if is_punctuation(row.form) else "X")
        if row.is_word and row.upos == BLANK
        else row
        for row in record.rows
    ]
    return record._replace(rows=rows)


def with_arcs(record: ConlluRecord, tree: Dependencies, *, is_enhanced: bool) -> ConlluRecord:
    """With the tree's heads and relations.

    In a file that ``is_enhanced``, UD wants DEPS of every sentence. Those of another tree would
    contradict this one.
    """
    words = record.words
    new_words = (
        row._replace(
            head="0" if head in (None, position) else words[head].id,
            deprel=relation or _UNSPECIFIED,
        )
        for position, (row, _, _, head, relation) in enumerate(zip(words, *tree, strict=True))
    )
    rows = [next(new_words) if row.is_word else row for row in record.rows]
    keeps_graph = all(
        (old.head, old.deprel) == (new.head, new.deprel) and old.deps != BLANK
        for old, new in zip(record.rows, rows, strict=True)
        if old.is_word or old.is_empty_node
    )
    if is_enhanced and not keeps_graph:
        rows = list(_with_tree_as_graph(rows))
    return record._replace(rows=rows)


def with_confidences(
    record: ConlluRecord, of_tree: float, of_arcs: Sequence[float]
) -> ConlluRecord:
    """In a comment and in MISC, in place of any from an earlier parse."""
    remaining = iter(of_arcs)

    def with_confidence(row: ConlluRow) -> ConlluRow:
        misc = _without_attribute(row, "Confidence").misc
        others = [] if misc == BLANK else [misc]
        return row._replace(misc="|".join([*others, f"Confidence={next(remaining):.2f}"]))

    comments = [line for line in record.comments if not line.startswith("# confidence =")]
    rows = [with_confidence(row) if row.is_word else row for row in record.rows]
    return record._replace(comments=[*comments, f"# confidence = {of_tree:.3f}"], rows=rows)


def as_conllu(record: ConlluRecord) -> str:
    """With the blank line that ends it."""
    return "\n".join([*record.comments, *map("\t".join, record.rows), "", ""])
