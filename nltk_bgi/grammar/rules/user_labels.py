"""What a taught grammar's symbols are called in its user's trees, and the rules of those trees."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

Chain = tuple[str, ...]  # The labels over one span, the highest first.


class FlatRule(NamedTuple):
    """A phrase's label and its children's. A tag's has no children, and words for examples."""

    label: str
    children: list[str]
    uses: int
    examples: list[str]


@dataclass(frozen=True)
class UserLabels:
    # By symbol: the nodes that it stands for, the highest first. A bare word's class has none.
    chains: dict[str, list[str]]
    roots: list[list[str]]  # The chains that a whole sentence may have, the commonest first.
    students: list[str]  # The symbols that the start chooses among, if they parse as an ensemble.
    rules: list[FlatRule]  # The commonest first.
    uses: dict[str, int]  # Of each phrase's label, with the rules that are not listed.
    marks: list[str]  # The tags of punctuation alone, the commonest first.
    stop: str  # The commonest final punctuation, if nearly every sentence ends in some.

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


def _is_list_of_strings(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def restored_labels(fields: dict[str, Any], symbols: Collection[str]) -> UserLabels:
    """From a saved model. Damage raises ``KeyError``, ``TypeError`` or ``ValueError``."""
    rules = [FlatRule(*rule) for rule in fields["rules"]]
    labels = UserLabels(**{**fields, "rules": rules})
    chains, uses = {**labels.chains}, {**labels.uses}  # Unpacking refuses what is no mapping.
    string_lists = [
        *chains.values(),
        *labels.roots,
        labels.students,
        [*labels.marks, labels.stop],
        [rule.label for rule in rules],
        *(rule.children for rule in rules),
        *(rule.examples for rule in rules),
    ]
    counts = [*uses.values(), *(rule.uses for rule in rules)]
    if not (
        all(map(_is_list_of_strings, string_lists))
        and all(isinstance(count, int) and count > 0 for count in counts)
        and labels.roots
        and all(labels.roots)
        and {*chains, *labels.students} <= {*symbols}
        and {rule.label for rule in rules if rule.children} <= uses.keys()
    ):
        raise ValueError("bad labels")
    return labels
