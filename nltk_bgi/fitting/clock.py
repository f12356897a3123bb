"""How long a run has left, and how much of its time budget."""

import math
import time
from collections.abc import Iterable

_PRIOR_SECONDS = 2.0  # Until stages have run for longer, the machine is taken for a usual one.


class Clock:
    """A plan gives each stage's seconds on a usual machine; finished stages set the real pace."""

    def __init__(self, minutes: float | None = None) -> None:
        self._stage_began = time.monotonic()
        self.budget = math.inf if minutes is None else 60 * minutes
        self._deadline = self._stage_began + self.budget
        self._plan: dict[str, float] = {}
        self._stage, self._begun = "", list[str]()
        self._planned = self._taken = _PRIOR_SECONDS

    @property
    def seconds_left(self) -> float:
        """The seconds that remain of the budget."""
        return self._deadline - time.monotonic()

    def plan(self, stages: dict[str, float]) -> None:
        """Replace the stages that have not begun."""
        current = {self._stage: self._plan[self._stage]} if self._stage else {}
        self._plan = current | {
            name: own for name, own in stages.items() if name not in self._begun
        }

    def begin(self, stage: str) -> None:
        """Stages that were planned before this one are over, or were passed by."""
        now = time.monotonic()
        if self._stage:
            self._planned += self._plan[self._stage]
            self._taken += now - self._stage_began
        stages = list(self._plan)
        self._plan = {name: self._plan[name] for name in stages[stages.index(stage) :]}
        self._stage, self._stage_began, self._begun = stage, now, [*self._begun, stage]

    def seconds(self, stages: Iterable[str]) -> float:
        return sum(self._plan[stage] for stage in stages) * self._taken / self._planned

    def affords(self, stage: str, last: str, share: float = 1.0) -> bool:
        """Whether the budget has room for so much of a stage, and then for the last one."""
        return self.seconds_left > share * self.seconds([stage]) + self.seconds([last])

    def outlook(self) -> str:
        """Such as ``stage 3 of 7, about 2 min left``; nothing if there is no plan."""
        if not self._stage:
            return ""
        spent = min(time.monotonic() - self._stage_began, 0.9 * self.seconds([self._stage]))
        left = min(self.seconds(self._plan) - spent, max(self.seconds_left, 0))
        about = f"{left / 60:.0f} min" if left >= 90 else f"{5 * math.ceil(left / 5) or 5} s"
        number = len(self._begun)
        return f"stage {number} of {number + len(self._plan) - 1}, about {about} left"
