"""Held-out text that is not new, or not there."""

import pytest
from tqdm import tqdm

from nltk_bgi import (
    BayesianTrainer,
    GreedyTrainer,
    InputWarning,
    InsideOutsideTrainer,
    NgramTrainer,
    TreebankTrainer,
    load,
)
from nltk_bgi.display import report
from nltk_bgi.fitting.heldout import repeated_heldout


def test_copies_are_flagged_when_there_are_too_many(train, heldout):
    known = {tuple(tokens) for tokens in train}
    for leaked in train, train[:100], heldout[:250] + train[:250]:
        assert repeated_heldout(train, leaked) == [tuple(tokens) in known for tokens in leaked]


def test_text_that_repeats_itself_by_nature_is_not_flagged(train, heldout):
    assert sum(tokens in train for tokens in heldout) > len(heldout) / 3
    for size in 0, 1, 20, 100, 500, len(train):
        for heldout_size in 0, 1, 5, 50, len(heldout):
            assert not any(repeated_heldout(train[:size], heldout[:heldout_size]))


def test_trainers_warn_of_copies(train, ideal, mine):
    text, message = train[:60], "30 of the 30 held-out sentences are also training sentences"
    for trainer in GreedyTrainer(), NgramTrainer(order=2), InsideOutsideTrainer(initial=ideal):
        with pytest.warns(InputWarning, match=message):
            trainer.train(text, text[:30])
    with pytest.warns(InputWarning, match=message):
        TreebankTrainer(base=ideal).train(mine, text[:30], text)


@pytest.mark.parametrize(("size", "scored_on"), [(8, "training"), (9, "held-out")])
def test_training_entropy_is_never_called_held_out(size, scored_on, train, tmp_path, monkeypatch):
    in_bars, on_axes = [], []
    monkeypatch.setattr(tqdm, "set_postfix_str", lambda _, text, refresh: in_bars.append(text))
    monkeypatch.setattr(report, "plot", lambda curves, title, x, y: on_axes.append(y))
    for trainer in (
        BayesianTrainer(nonterminals=4, restarts=1),
        InsideOutsideTrainer(nonterminals=2, restarts=1),
    ):
        grammar = trainer.train(train[:size])
        assert {row["heldout"] is None for row in grammar.history} == {scored_on == "training"}
        assert all(row["train"] > 0 for row in grammar.history)
        grammar.save(tmp_path / "model.bgi")
        assert load(tmp_path / "model.bgi").history == grammar.history
        list(report._learning_curves({"model": grammar}))
    assert {text.split()[0] for text in in_bars} == {scored_on}
    assert on_axes == [f"best {scored_on} entropy"] * 2
