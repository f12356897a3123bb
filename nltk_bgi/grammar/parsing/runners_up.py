"""Sets of changes to a best answer, the cheapest first."""

import heapq
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple


class Change(NamedTuple):
    bits: float
    edits: dict[Any, Any]  # The new value at each place.


def cheapest_sets(changes: Iterable[Change]) -> Iterator[Change]:
    """Each set of changes that share no place, as one change.

    >>> [one.bits for one in cheapest_sets([Change(3, {"a": 1}), Change(2, {"b": 1})])]
    [2, 3, 5]
    """
    listed = sorted(changes, key=lambda change: change.bits)
    # A set's successors add the next change, or take it in place of their last.
    agenda = [(listed[0].bits, 0, 0, Change(0, {}))] if listed else []
    pushed = 0
    while agenda:
        bits, _, last, earlier = heapq.heappop(agenda)
        bases = [earlier]
        if earlier.edits.keys().isdisjoint(listed[last].edits):
            bases.append(Change(bits, earlier.edits | listed[last].edits))
            yield bases[-1]
        for base in bases if last + 1 < len(listed) else ():
            pushed += 1
            heapq.heappush(agenda, (base.bits + listed[last + 1].bits, pushed, last + 1, base))
