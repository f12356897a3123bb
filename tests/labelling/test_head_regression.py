import numpy as np
from pytest import approx
from sklearn.linear_model import LogisticRegression

from nltk_bgi.arcs.pairs import softmax_in_groups
from nltk_bgi.labelling.teaching.teacher.head_regression import fit_head_regression


def test_each_group_has_a_softmax_of_its_own():
    scores = np.log([1, 3, 5, 1, 1, 2]) + 1000
    expected = [0.25, 0.75, 1, 0.25, 0.25, 0.5]
    assert softmax_in_groups(scores, np.array([2, 1, 3])) == approx(expected)


def test_a_choice_of_two_heads_is_a_logistic_regression_on_their_difference():
    generator = np.random.default_rng(0)
    rows = generator.normal(size=(400, 3)).astype(np.float32)
    differences = rows[0::2] - rows[1::2]
    takes_first = differences @ [2, -1, 0] + generator.logistic(size=200) > 0
    is_arc = np.c_[takes_first, ~takes_first].ravel().astype(np.float32)
    reference = LogisticRegression(C=1 / 3, fit_intercept=False).fit(differences, takes_first)
    weights = fit_head_regression(rows, is_arc, np.full(200, 2))
    assert weights == approx(reference.coef_[0], abs=0.01)
