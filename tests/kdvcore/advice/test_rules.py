"""The rules behind proposals and remedies, where a ≠ b and neither is 1."""

import numpy as np
import pytest

import kdvcore as kdv
from benchmarks.remedies import completed
from kdvcore.advice import remedy
from kdvcore.advice.guess import Wish, fewest_points, guess, story_time
from kdvcore.advice.proposal import search, trial
from kdvcore.runs.work import finish


def own(formula, **changes):
    return kdv.Settings.preset("formula", formula=formula, **{"schemes": "exp2"} | changes)


@pytest.mark.parametrize(("a", "b"), [(-3, 0.2), (0.5, -4)])
def test_a_solitons_scales_are_those_of_its_formula(a, b):
    kappa, length = 1.5, 25
    s = own(f"7 + {12 * b * kappa**2 / a} sech^2({kappa} x)", nonlinearity=a, dispersion=b)
    s = s.replace(length=length)
    assert (s.scales.kappa, s.scales.speed) == pytest.approx((kappa, 4 * abs(b) * kappa**2), 0.02)
    k1 = 2 * np.pi / length
    first_mode = 12 * b / a * np.pi * k1 / np.sinh(np.pi * k1 / (2 * kappa)) / length
    assert s.scales.growth == pytest.approx(a**2 * first_mode**2 / (abs(b) * k1))
    assert 0.2 < story_time(s) * s.scales.speed / length <= 0.5


@pytest.mark.parametrize("formula", ["-4 exp(-x^2/9)", "4 exp(-x^2/9)"])
def test_a_guess_is_the_same_for_the_same_problem_in_other_variables(formula):
    """u/5 solves the equation with 5a, and a hundredfold a and b only make time run faster."""
    plain = own(formula, nonlinearity=2, dispersion=0.01, t_end=2, points=64)
    scaled = plain.replace(formula=f"({formula})/5", nonlinearity=1000, dispersion=1, t_end=0.02)
    first, second = guess(plain, Wish()), guess(scaled, Wish())
    assert (first.points, first.tau) == (second.points, pytest.approx(100 * second.tau))
    # At least twelve times the κ of a soliton that is as tall as the wave.
    assert fewest_points(plain, Wish()) * np.pi / plain.length >= 12 * np.sqrt(4 * 200 / 12)


@pytest.mark.parametrize(("over", "is_kept"), [(0.95, False), (1.05, False), (1.5, True)])
def test_a_trial_counts_only_with_room_for_the_estimates_own_error(over, is_kept):
    s = own("-exp(-x^2/4)", nonlinearity=-3, dispersion=0.5, t_end=1, tau=0.01, points=256)
    wish = Wish(["tau"], over * finish(trial(s)).error)
    assert (finish(search(s, wish, lambda run: None)).settings == s) == is_kept


def test_a_remedy_that_cost_too_much_to_try_is_not_called_tried(monkeypatch):
    run = completed(kdv.Settings.preset(speed=4, t_end=3))
    monkeypatch.setattr(remedy, "PATIENCE", 0)
    found = finish(remedy.find_remedy(run))
    assert found.changes and not found.tried
