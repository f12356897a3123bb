"""How long a run will still take, and how much is left of its time budget."""

import math
import time
from collections.abc import Iterable

# The pace starts as if so many seconds had gone just as planned, so one short stage cannot set it.
_PRIOR_SECONDS = 2.0
_MOST_COMPLETE = 0.9  # A stage that runs late is taken to have a tenth of its time still to go.


def _roughly(seconds: float) -> str:
    if seconds >= 90:
        return f"{seconds / 60:.0f} min"
    return f"{max(5 * math.ceil(seconds / 5), 5)} s"


class Clock:
    """A plan gives each stage's seconds on a usual machine; finished stages set the real pace."""

    def __init__(self, minutes: float | None = None) -> None:
        self._stage_began = time.monotonic()
        self.budget = math.inf if minutes is None else 60 * minutes  # In seconds.
        self._deadline = self._stage_began + self.budget
        self._plan: dict[str, float] = {}  # The current stage, and those to come.
        self._stage = ""
        self._begun: list[str] = []
        self._seconds_planned = self._seconds_taken = _PRIOR_SECONDS  # By the finished stages.

    @property
    def seconds_left(self) -> float:
        """Of the budget; infinite if there is none."""
        return self._deadline - time.monotonic()

    def plan(self, stages: dict[str, float]) -> None:
        """Replace the stages that have not begun."""
        current = {self._stage: self._plan[self._stage]} if self._stage else {}
        to_come = {name: seconds for name, seconds in stages.items() if name not in self._begun}
        self._plan = current | to_come

    def begin(self, stage: str) -> None:
        """Stages that were planned before this one are over, or were skipped."""
        now = time.monotonic()
        if self._stage:
            self._seconds_planned += self._plan[self._stage]
            self._seconds_taken += now - self._stage_began
        stages = list(self._plan)
        self._plan = {name: self._plan[name] for name in stages[stages.index(stage) :]}
        self._stage, self._stage_began = stage, now
        self._begun.append(stage)

    def estimate(self, stages: Iterable[str]) -> float:
        """The seconds that these stages should take, at the pace so far."""
        planned = sum(self._plan[stage] for stage in stages)
        return planned * self._seconds_taken / self._seconds_planned

    def affords(self, stage: str, last: str, share: float = 1.0) -> bool:
        """Whether the budget has room for this share of a stage, and then for the last one."""
        return self.seconds_left > share * self.estimate([stage]) + self.estimate([last])

    def outlook(self) -> str:
        """Such as ``stage 3 of 7, about 2 min left``; nothing if there is no plan."""
        if not self._stage:
            return ""
        elapsed = time.monotonic() - self._stage_began
        elapsed = min(elapsed, _MOST_COMPLETE * self.estimate([self._stage]))
        left = min(self.estimate(self._plan) - elapsed, max(self.seconds_left, 0))
        number = len(self._begun)
        return f"stage {number} of {number + len(self._plan) - 1}, about {_roughly(left)} left"
