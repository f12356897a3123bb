"""The factored post-pass, ``X_i -> L_i R_i``, grown by splitting symbols (Petrov et al. 2006).

1. The guides list the spans that may be phrases, and small ``trials`` settle what to build on.
2. The best small grammar is doubled and trained, again and again.
3. The last size *settles* with small steps, and is *freed* to learn from every span.
4. ``selection`` prunes it to a table of rules.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from nltk_bgi.fitting.runner import Runner
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.stepwise_em import Schedule
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.rules.table import CLASS, Table
from nltk_bgi.guides.guide import guide
from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.lexicon.clustering import WordClasses
from nltk_bgi.lexicon.spelling import Spelling
from nltk_bgi.post_pass.class_rules import class_names
from nltk_bgi.post_pass.first_pass import phrases_of
from nltk_bgi.post_pass.selection import select_pruned
from nltk_bgi.post_pass.stage_plan import Options, Plan
from nltk_bgi.post_pass.training_set import FactoredGrammar, RunSettings, TrainingSet, best_of
from nltk_bgi.post_pass.trials import LEAST_GAIN, Trials

_GUIDES_CLASSES = 64  # They stand for rare words in the guides' small grammars, which need few.
_UNGUIDED_RESTARTS_IF_SMALL = 3  # Without guides, much depends on the start.
_SETTLING_EPOCHS = 2  # Averaged ones; more if a pass over the corpus takes more.
_FINAL_STEP_SIZES = 0.2, 0.1  # Stepwise, then averaged. Small, so as to keep what was learnt.
_WORTH_STARTING = 0.4  # So much of a last stage must fit the budget: it can stop after any epoch.


class _SmallGrammars(NamedTuple):
    """What the trials hand on."""

    by_size: list[FactoredGrammar]  # The best of the first size, and of the second if that pays.
    spans: Spans  # To grow on, for each training sentence.
    choices: dict[str, Any]


def train_factored(
    session: Session, first_pass: Callable[[int], Trained[Table]], options: Options
) -> Trained[Table]:
    """``first_pass`` gives the first pass's grammar, from at most so many tokens."""
    data = session.data.shuffled(session.generator("order"))
    session = replace(session, data=data)
    plan = Plan.of(data, options, session.clock.budget)
    session.clock.plan(plan.stages(options.guides))

    session.clock.begin("first pass")
    greedy = first_pass(plan.first_pass_tokens)
    phrases = phrases_of(greedy.model, data.vocabulary.tokens)
    word_classes = WordClasses(data.forms.spellings, data.forms.train, session.seed_for("classes"))

    runner = Runner(session)
    trials = Trials(runner, plan, phrases, word_classes)
    small = _guided_trials(trials) if options.guides else None
    is_guided = small is not None
    small = small or _unguided_trials(trials)
    side = options.side
    if not (is_guided or plan.has_classes):
        side = side.where_likelihood_decides()
    side.warn_of_doubt()
    by_size = _grown(trials, small, is_guided)

    session.clock.begin("pruning")
    # Under a cap on the rules, a smaller grammar may lose less by pruning than the largest.
    candidates = by_size if plan.chooses_size and options.max_rules else by_size[-1:]
    pruned, unpruned = select_pruned(session, candidates, options.max_rules)
    choices = {"guides": is_guided} | side.record | small.choices | pruned.choices
    spelling = _spelling(unpruned, pruned.model, word_classes)
    return Trained(pruned.model, choices, greedy.moves, runner.history, spelling)


def _guided_trials(trials: Trials) -> _SmallGrammars | None:
    """None if the text gives no guides, or if they drop out."""
    session, plan = trials.runner.session, trials.plan
    session.clock.begin("guides")
    if plan.has_classes:
        class_of_form, _ = trials.word_classes.of(min(_GUIDES_CLASSES, max(plan.class_counts)))
    else:
        class_of_form = np.arange(len(plan.data.forms.spellings))
    right = plan.options.side.right
    guidance = guide(session, class_of_form, plan.n_sentences, plan.ensemble_size, right)
    if guidance is None:
        return None
    session.clock.begin("trials")
    sample = trials.sample(guidance.spans)
    small = trials.guided(sample, plan.options.restarts or 1)
    doubled = trials.doubled(small, sample, guided=True)
    if trials.guides_cost_too_much(small, doubled, Spans.every(sample.lengths)):
        return None
    spans = trials.narrowed(doubled or small, guidance.spans)
    return _SmallGrammars(_best_by_size(plan, small, doubled), spans, guidance.choices)


def _unguided_trials(trials: Trials) -> _SmallGrammars:
    clock, plan = trials.runner.session.clock, trials.plan
    clock.plan(plan.stages(guided=False))
    clock.begin("unguided trials")
    spans = Spans.within_brackets(plan.data.train.first(plan.n_sentences))
    sample = trials.sample(spans)
    restarts = plan.options.restarts or (_UNGUIDED_RESTARTS_IF_SMALL if plan.data.is_small else 1)
    small = trials.unguided(sample, restarts)
    doubled = trials.doubled(small, sample, guided=False)
    return _SmallGrammars(_best_by_size(plan, small, doubled), spans, {})


def _pays(plan: Plan, larger: FactoredGrammar, smaller: FactoredGrammar) -> bool:
    """Whether to keep a doubling. On the way to a size that was asked for, all are kept."""
    return not plan.chooses_size or larger.entropy < smaller.entropy * (1 - LEAST_GAIN)


def _best_by_size(
    plan: Plan, small: list[FactoredGrammar], doubled: list[FactoredGrammar]
) -> list[FactoredGrammar]:
    if doubled and _pays(plan, best_of(doubled), best_of(small)):
        return [best_of(small), best_of(doubled)]
    return [best_of(small)]


def _grown(trials: Trials, small: _SmallGrammars, is_guided: bool) -> list[FactoredGrammar]:
    """The best grammar of each size, while doubling pays and time allows; the last fine-tuned."""
    plan, clock, by_size = trials.plan, trials.runner.session.clock, list(small.by_size)
    training_set = trials.training_set(by_size[-1].children, small.spans)
    first_doubling_paid = len(by_size) > 1
    for size in plan.sizes[2:] if first_doubling_paid else ():
        stage = f"n={size}"
        if not clock.affords(stage, "pruning"):
            break
        larger = _trained_on(trials, by_size[-1], training_set, stage, trials.settings, size)
        if not _pays(plan, larger, by_size[-1]):
            break
        by_size.append(larger)

    epochs = max(_SETTLING_EPOCHS, training_set.epochs_per_pass)
    by_size[-1] = _fine_tuned(trials, by_size[-1], training_set, "settling", epochs)
    if is_guided and plan.can_end_unguided:
        every_span = replace(training_set, spans=Spans.every(small.spans.lengths))
        epochs = 1 if plan.has_classes else 3  # With classes, more would overfit.
        by_size[-1] = _fine_tuned(trials, by_size[-1], every_span, "freeing", epochs)
    return by_size


def _fine_tuned(
    trials: Trials, grammar: FactoredGrammar, training_set: TrainingSet, stage: str, epochs: int
) -> FactoredGrammar:
    """One stepwise epoch and then averaged ones, which are kept if held-out entropy falls."""
    if not trials.runner.session.clock.affords(stage, "pruning", _WORTH_STARTING):
        return grammar
    stepwise, averaged = _FINAL_STEP_SIZES
    averaged /= training_set.epochs_per_pass**0.5  # A longer memory for more text.
    schedule = Schedule(stepwise=1, averaged=epochs, tolerance=-math.inf)
    settings = RunSettings(schedule, (stepwise, averaged))
    tuned = _trained_on(trials, grammar, training_set, stage, settings, grammar.size)
    return best_of([grammar, tuned])


def _trained_on(
    trials: Trials,
    grammar: FactoredGrammar,
    training_set: TrainingSet,
    stage: str,
    settings: RunSettings,
    size: int,
) -> FactoredGrammar:
    """The grammar after one more run of EM, split first if ``size`` is more than it has."""
    session = trials.runner.session
    grammar = grammar.with_spelling_refitted(trials.word_classes.speller)
    session.clock.begin(stage)
    start = grammar.state.params
    if size > grammar.size:
        start = grammar.split(size, settings.split_noise, session.generator(stage))
    run = training_set.run(stage, start, settings, grammar.lexicon)
    state = trials.runner.fit(run, reserve=session.clock.estimate(["pruning"]))
    return grammar._replace(state=state)


def _spelling(
    grammar: FactoredGrammar, pruned: Table, word_classes: WordClasses
) -> Spelling | None:
    """What an unknown word's letters say of its class, among the classes that pruning left."""
    lexicon = grammar.lexicon
    if lexicon is None:
        return None
    speller = word_classes.speller
    weights = speller.fit(lexicon.memberships(grammar.uses))
    unknown_masses = lexicon.masses(grammar.uses)[lexicon.unknown].astype(float)
    kept = {name for name, kind in zip(pruned.names, pruned.kinds, strict=True) if kind == CLASS}
    return speller.spelling(weights, class_names(lexicon.classes), unknown_masses).of_classes(kept)
