"""Held-out text that is not new, or not there."""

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
