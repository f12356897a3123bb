"""What a taught grammar knows of how far to trust it: its calibration, and what taught it."""

import hashlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from scipy.special import expit, logit

from nltk_bgi._types import Array

TAG, PHRASE, ARC = NODE_KINDS = "tag", "phrase", "arc"

_LEAST_POSTERIOR = 1e-4  # Keeps a logit finite. Saved calibrations depend on it.
_DIGEST_BYTES = 6  # Two of a million sentences then share one once in a thousand corpora.


def log_odds(posteriors: Array | float) -> Array:
    return logit(np.clip(np.asarray(posteriors, float), _LEAST_POSTERIOR, 1 - _LEAST_POSTERIOR))


def digest_of(tokens: Iterable[str]) -> str:
    """Tells a sentence again, and does not give it away."""
    text = " ".join(tokens).replace("(", "-LRB-").replace(")", "-RRB-")  # As a treebank has it.
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=_DIGEST_BYTES).hexdigest()


@dataclass(frozen=True)
class Trust:
    # By kind of node: the slope and the intercept on the log odds of its posterior (Platt 1999).
    calibration: dict[str, list[float]] = field(default_factory=dict)
    gold_digests: list[str] = field(default_factory=list)  # Of the gold trees' sentences.

    def confidence(self, kind: str, posteriors: Array | float) -> Array:
        """How often such a node is right. With no calibration, its posterior."""
        if kind not in self.calibration:
            return np.minimum(posteriors, 1.0)
        slope, intercept = self.calibration[kind]
        return expit(slope * log_odds(posteriors) + intercept)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


def restored_trust(fields: dict[str, Any]) -> Trust:
    """From a saved model. Damage raises ``KeyError``, ``TypeError`` or ``ValueError``."""
    trust = Trust(**fields)
    lines = np.array([*{**trust.calibration}.values()], float).reshape(len(trust.calibration), 2)
    are_digests = isinstance(trust.gold_digests, list) and all(
        isinstance(digest, str) for digest in trust.gold_digests
    )
    if not (are_digests and np.isfinite(lines).all()):
        raise ValueError("bad calibration")
    return Trust(dict(zip(trust.calibration, lines.tolist(), strict=True)), trust.gold_digests)
