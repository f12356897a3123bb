"""The factored post-pass, ``X_i -> L_i R_i``, grown by splitting symbols (Petrov et al. 2006)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from nltk_bgi.fitting.factored_em import split_table
from nltk_bgi.fitting.runner import Runner
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.stepwise_em import Schedule
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.table import CLASS, Table
from nltk_bgi.guides.guide import guide
from nltk_bgi.kernels.chart.lattice import Spans
from nltk_bgi.lexicon.clustering import WordClasses
from nltk_bgi.post_pass.class_rules import class_names
from nltk_bgi.post_pass.first_pass import phrases_of
from nltk_bgi.post_pass.selection import select_pruned
from nltk_bgi.post_pass.stage_plan import Options, Plan
from nltk_bgi.post_pass.training_set import Course, FactoredGrammar, Pace
from nltk_bgi.post_pass.trials import WORTH_MORE, Trials, entropy

_TEACHERS_CLASSES = 64
_LAST_EPOCHS = 2
_BOLD_STEP, _LAST_STEP = 0.2, 0.1


@dataclass(frozen=True)
class _Growth:
    """``grown`` holds the best grammar of each size so far."""

    session: Session
    plan: Plan
    trials: Trials
    grown: list[FactoredGrammar]
    choices: dict[str, Any]

    def _pays(self, larger: FactoredGrammar) -> bool:
        return not self.plan.is_auto or entropy(larger) < entropy(self.grown[-1]) * (1 - WORTH_MORE)

    def _keep(self, small: list[FactoredGrammar], large: list[FactoredGrammar]) -> None:
        self.grown.append(min(small, key=entropy))
        if large is not small and self._pays(best := min(large, key=entropy)):
            self.grown.append(best)

    def _doubled(
        self, label: str, small: list[FactoredGrammar], sample: Spans
    ) -> list[FactoredGrammar]:
        sizes = self.plan.sizes
        if len(sizes) == 1:
            return small
        return self.trials.doubled(f"n={sizes[1]}{label}", small, sample, sizes[1])

    def _guided(self) -> Spans | None:
        """The spans to grow on; None if there are no guides, or if they drop out."""
        session, plan, trials = self.session, self.plan, self.trials
        session.clock.begin("guides")
        classes = np.arange(len(session.data.forms.spellings))
        if plan.classes[0]:
            classes = trials.classes.of(min(_TEACHERS_CLASSES, max(plan.classes)))[0]
        right = plan.options.side.right
        if (guidance := guide(session, classes, plan.sentences, plan.teachers, right)) is None:
            return None
        session.clock.begin("trials")
        sample = guidance.spans.take(np.arange(trials.sample(plan.sentences)))
        small = trials.guided(sample, plan.options.restarts or 1, right)
        large = self._doubled(" guided", small, sample)
        if trials.guides_cost(small, large, Spans.every(sample.lengths), right):
            return None
        self.choices.update(guides=True, **guidance.chosen)
        self._keep(small, large)
        return trials.narrowed(large, guidance.spans)

    def _unguided(self) -> Spans:
        session, plan = self.session, self.plan
        session.clock.plan(plan.stages(guided=False))
        session.clock.begin("unguided trials")
        spans = Spans.within_brackets(session.data.train.first(plan.sentences))
        sample = spans.take(np.arange(self.trials.sample(plan.sentences)))
        usual = 3 if session.data.is_small else 1
        small = self.trials.unguided(
            sample, plan.options.restarts or usual, plan.options.side.right
        )
        self._keep(small, self._doubled("", small, sample))
        return spans

    def _fit(self, course: Course, stage: str, size: int, pace: Pace) -> FactoredGrammar:
        session, old = self.session, self.grown[-1].respelt(self.trials.classes.speller)
        session.clock.begin(stage)
        table, *uses = old.fit.params
        if size > old.size:
            table = split_table(old.fit, size, pace.noise, session.generator(stage))
        run = course.run(stage, [table, *uses], pace, old.lexicon)
        return old._replace(fit=self.trials.runner.fit(run, session.clock.seconds(["pruning"])))

    def grow(self) -> None:
        """Up to the size that was asked for, or while held-out entropy pays and time allows."""
        session, plan = self.session, self.plan
        self.choices.update(guides=False, **plan.options.side.record)
        spans = (plan.options.guides and self._guided()) or self._unguided()
        if self.choices["guides"] or plan.classes[0]:  # Else likelihood alone found the trees.
            plan.options.side.warn_of_doubt()
        course = Course(session, self.grown[-1].children, spans, plan.bounds)
        for size in plan.sizes[2:] if len(self.grown) > 1 else ():
            if not session.clock.affords(f"n={size}", "pruning"):
                break
            if not self._pays(larger := self._fit(course, f"n={size}", size, self.trials.pace)):
                break
            self.grown.append(larger)
        self._polish(course, "settling", Schedule(1, max(_LAST_EPOCHS, course.parts), 0, -math.inf))
        if self.choices["guides"] and plan.can_free:
            free = replace(course, spans=Spans.every(spans.lengths))
            self._polish(free, "freeing", Schedule(1, 1 if plan.classes[0] else 3, 0, -math.inf))

    def _polish(self, course: Course, stage: str, schedule: Schedule) -> None:
        if self.session.clock.affords(stage, "pruning", share=0.4):
            steps = _BOLD_STEP, _LAST_STEP / course.parts**0.5  # A longer memory for more text.
            polished = self._fit(course, stage, 0, Pace(schedule, steps))
            self.grown[-1] = min(self.grown[-1], polished, key=entropy)


def train_factored(
    session: Session, first_pass: Callable[[int], Trained[Table]], options: Options
) -> Trained[Table]:
    """``first_pass`` gives the first pass's grammar, from at most so many tokens."""
    shuffled = replace(session, data=session.data.shuffled(session.generator("order")))
    plan = Plan.of(shuffled.data, options, session.clock.budget)
    session.clock.plan(plan.stages(options.guides))
    session.clock.begin("first pass")
    greedy = first_pass(plan.first_pass_tokens)
    phrases = phrases_of(greedy.model, session.data.vocabulary.tokens)
    classes = WordClasses(*shuffled.data.forms[:2], session.seed_for("classes"))
    runner = Runner(shuffled)
    trials = Trials(runner, phrases, classes, plan.classes, plan.bounds, plan.sizes[0])
    growth = _Growth(shuffled, plan, trials, [], {})
    growth.grow()
    session.clock.begin("pruning")
    tried = growth.grown if plan.is_auto and options.max_rules else growth.grown[-1:]
    pruned, trained = select_pruned(shuffled, tried, options.max_rules)
    table, spelling = pruned.model, None
    choices = growth.choices | pruned.choices
    choices |= {"phrases": bool(trained.children.phrases.names), "classes": trained.classes}
    if lexicon := trained.lexicon:
        weights = classes.speller.fit(lexicon.memberships(trained.uses))
        shares = lexicon.masses(trained.uses)[lexicon.unknown].astype(float)
        kept = {name for name, kind in zip(table.names, table.kinds, strict=True) if kind == CLASS}
        spelling = classes.speller.spelling(weights, class_names(lexicon.classes), shares)
        spelling = spelling.of_classes(kept)
    return Trained(table, choices, greedy.moves, runner.history, spelling)
