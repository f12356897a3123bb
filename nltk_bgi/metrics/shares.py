"""What the two scorers share."""

from collections import Counter
from typing import Any

Share = tuple[float, int]  # How much of it is right, and how much there is.


def percent(part: float, whole: float) -> float | None:
    return 100 * part / whole if whole else None


def rows_by_label(
    key: str, n_gold: Counter[Any], n_predicted: Counter[Any], n_correct: Counter[Any]
) -> list[dict[str, Any]]:
    """The gold's labels, the commonest first. ``key`` is what a row calls its label."""
    return [
        {
            key: label,
            "gold": n_gold[label],
            "predicted": n_predicted[label],
            "precision": percent(n_correct[label], n_predicted[label]),
            "recall": percent(n_correct[label], n_gold[label]),
            "f1": percent(2 * n_correct[label], n_gold[label] + n_predicted[label]),
        }
        for label in sorted(n_gold, key=lambda label: (-n_gold[label], label))
    ]
