"""What ``show`` prints of a model of dependencies: the order of each relation's two words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from nltk_bgi.display.summary import counted, percent


def _relation_lines(row: Mapping[str, Any]) -> Iterator[str]:
    total = row["before"] + row["after"]
    yield f"\n{row['relation']}: before its head in {percent(row['before'], total)} of {total:,}"
    for side in "before", "after":
        if row[side]:
            yield f"  {side:<6} {row[side]:>7,}  {' | '.join(row[f'examples_{side}'])}"


def word_order_lines(
    rows: Sequence[Mapping[str, Any]], training: Mapping[str, Any], n_parsed: int | None
) -> Iterator[str]:
    """``n_parsed`` is the size of the corpus, if the rows are from its parses."""
    yield "Word order, by relation. In the examples, the head is in square brackets."
    if n_parsed is None:
        yield (
            f"Counts are from {counted(training['trees'], 'given tree')} and those drawn for the "
            "text in training; for those of the model's parses, add --corpus CORPUS."
        )
    else:
        yield f"Counts are from the parses of the corpus's {counted(n_parsed, 'sentence')}."
    for row in rows:
        yield from _relation_lines(row)
