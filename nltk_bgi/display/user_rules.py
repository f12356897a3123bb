"""What ``show`` prints for a grammar in its user's labels: flat rules, counts and examples."""

from collections.abc import Iterator

from nltk_bgi.display.summary import abridged, counted
from nltk_bgi.grammar.rules.user_labels import FlatRule, UserLabels

_RULE_WIDTH, _MEMBERS = 28, 12  # So that a rule or a tag, with its examples, takes about a line.


def _rules_of(labels: UserLabels, label: str) -> list[FlatRule]:
    """A model from version 0.3 lists a rule twice if a child is now a tag and now a phrase."""
    merged: dict[tuple[str, ...], FlatRule] = {}
    for rule in labels.rules:
        if rule.label == label and (children := tuple(rule.children)):
            earlier = merged.get(children)
            merged[children] = earlier._replace(uses=earlier.uses + rule.uses) if earlier else rule
    return sorted(merged.values(), key=lambda rule: -rule.uses)


def user_rules(labels: UserLabels, most_symbols: int | None, most_rules: int) -> Iterator[str]:
    for label, uses in [*labels.uses.items()][:most_symbols]:
        yield f"\n{label}: {counted(uses, 'phrase')}"
        for rule in _rules_of(labels, label)[:most_rules]:
            text = f"{label} -> {' '.join(rule.children)}"
            counts = f"{rule.uses:>7,} {rule.uses / uses:>4.0%}"
            yield f"{counts}  {text:<{_RULE_WIDTH}}  {' | '.join(rule.examples)}".rstrip()
    most_tags = None if most_symbols is None else max(most_symbols - len(labels.uses), 0)
    tags = [rule for rule in labels.rules if not rule.children][:most_tags]
    for number, tag in enumerate(tags):
        words = abridged(tag.examples, _MEMBERS)
        line = f"{tag.label}: {counted(tag.uses, 'word')}, such as {words}"
        yield "\n" + line if number == 0 else line
