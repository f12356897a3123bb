"""What a taught grammar's symbols are called in its user's trees, and the rules of those trees."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

Chain = tuple[str, ...]  # The labels over one span, the highest first.


class FlatRule(NamedTuple):
    """A tag has one with no children, whose examples are its commonest words."""

    label: str
    children: list[str]
    uses: int
    examples: list[str]


@dataclass(frozen=True)
class UserLabels:
    # By symbol: the nodes that it stands for, the highest first. A bare word's class has none.
    chains: dict[str, list[str]]
    roots: list[list[str]]  # The chains that a whole sentence may have, the commonest first.
    students: list[str]  # The symbols that the start chooses among, if their votes make the trees.
    rules: list[FlatRule]  # The commonest first.
    uses: dict[str, int]  # Of each phrase's label, with the rules that are not listed.
    marks: list[str]  # The tags that no word with a letter or a digit has, the commonest first.
    stop: str  # The commonest last mark, if nearly every sentence ends in a mark.

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


def restored_labels(fields: dict[str, Any], symbols: Collection[str]) -> UserLabels:
    """From a saved model. Damage raises ``KeyError``, ``TypeError`` or ``ValueError``."""
    own = UserLabels(**{**fields, "rules": [FlatRule(*rule) for rule in fields["rules"]]})
    chains, uses = {**own.chains}, {**own.uses}
    lists = [
        *chains.values(),
        *own.roots,
        own.students,
        [*own.marks, own.stop],
        [rule.label for rule in own.rules],
    ]
    lists += [part for rule in own.rules for part in (rule.children, rule.examples)]
    numbers = [*uses.values(), *(rule.uses for rule in own.rules)]
    if not (
        all(isinstance(part, list) and all(isinstance(x, str) for x in part) for part in lists)
        and all(isinstance(number, int) and number > 0 for number in numbers)
        and own.roots
        and all(own.roots)
        and {*chains, *own.students} <= {*symbols}
        and {rule.label for rule in own.rules if rule.children} <= uses.keys()
    ):
        raise ValueError("bad labels")
    return own
