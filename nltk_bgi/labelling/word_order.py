"""For each relation of some dependency trees, how often the dependent precedes its head."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from nltk_bgi.corpus.dependencies import Dependencies

_N_EXAMPLES = 3  # Of each order. More do not fit on a line.
_GAP = "…"  # For the words between a head and its dependent.


def _example(tokens: list[str], dependent: int, head: int) -> str:
    """The two words in their order, with the head in square brackets."""
    words = [str(tokens[dependent]), f"[{tokens[head]}]"]
    if abs(dependent - head) > 1:
        words.insert(1, _GAP)
    return " ".join(words if dependent < head else reversed(words))


def _commonest(examples: Counter[str]) -> list[str]:
    return [example for example, _ in examples.most_common(_N_EXAMPLES)]


def word_order(trees: Iterable[Dependencies]) -> list[dict[str, Any]]:
    """A row of JSON values for each relation, the commonest first. Roots have no order.

    ``before`` and ``after`` count the dependents on each side of their heads.

    >>> [row] = word_order([Dependencies(["Owls", "nap"], ["N", "V"], [1, 1], ["nsubj", "root"])])
    >>> row["relation"], row["before"], row["after"], row["examples_before"], row["examples_after"]
    ('nsubj', 1, 0, ['Owls [nap]'], [])
    """
    before: dict[str, Counter[str]] = defaultdict(Counter)
    after: dict[str, Counter[str]] = defaultdict(Counter)
    for tree in trees:
        for position, (head, relation) in enumerate(zip(tree.heads, tree.relations, strict=True)):
            if relation is not None and head is not None and head != position:
                side = before if position < head else after
                side[str(relation)][_example(tree.tokens, position, int(head))] += 1
    totals = {name: before[name].total() + after[name].total() for name in {*before, *after}}
    return [
        {
            "relation": relation,
            "before": before[relation].total(),
            "after": after[relation].total(),
            "examples_before": _commonest(before[relation]),
            "examples_after": _commonest(after[relation]),
        }
        for relation in sorted(totals, key=lambda name: (-totals[name], name))
    ]
