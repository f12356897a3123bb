"""Time budgets and estimates, on a clock that the test moves."""

import math

import pytest

from nltk_bgi import BayesianTrainer
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.fitting import clock
from nltk_bgi.fitting.data import Data
from nltk_bgi.guides.side import Side
from nltk_bgi.post_pass.stage_plan import Options, Plan


class Time:
    now, tick = 0.0, 0.0

    def monotonic(self):
        self.now += self.tick
        return self.now


@pytest.fixture
def time(monkeypatch):
    monkeypatch.setattr(clock, "time", fake := Time())
    return fake


def test_finished_stages_set_the_pace(time):
    watch = clock.Clock(minutes=20)
    watch.plan({"a": 98, "passed by": 50, "b": 100, "c": 200})
    watch.begin("a")
    assert watch.outlook() == "stage 1 of 4, about 7 min left"
    time.now = 298
    watch.begin("b")
    assert watch.outlook() == "stage 2 of 3, about 15 min left"
    assert watch.affords("b", "c")
    time.now += 10
    assert not watch.affords("b", "c")


def test_a_smaller_budget_plans_less(wordy):
    sentences = [(tokens, []) for tokens in wordy * 20]
    data = Data.encode(Vocabulary.count(wordy, 1), sentences, sentences)
    options = Options("auto", "auto", None, None, True, Side(True, "text"))
    whole, lean, least = (Plan.of(data, options, seconds) for seconds in (math.inf, 15, 0.01))
    assert 0 < least.n_sentences < lean.n_sentences < whole.n_sentences == len(sentences)
    assert lean.ensemble_size < whole.ensemble_size


def test_when_time_is_up_the_grammar_so_far_is_finished(time, wordy, capsys):
    time.tick = 1.0
    grammar = BayesianTrainer(nonterminals=256, time_budget=0.01, progress=True).train(wordy)
    assert grammar.training["nonterminals"] <= 64
    assert math.isfinite(grammar.entropy(wordy))
    assert "guiding (stage 2 of " in capsys.readouterr().err
