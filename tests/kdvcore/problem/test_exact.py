import numpy as np
import pytest

import kdvcore as kdv


def distance_from_a_fine_run(s):
    u = kdv.solve(s.wave.u0, s.grid, s.equation, scheme="etdrk4", tau=1e-3, t_end=s.t_end).u
    return np.abs(u - s.wave.exact(s.t_end)).max()


@pytest.mark.parametrize(
    "changes",
    [
        {"speed": 0.05},
        {"length": 2 * np.pi, "points": 64},
        {"nonlinearity": -6, "dispersion": -2, "start": 3},
        {"nonlinearity": 0},
    ],
)
def test_the_periodic_train_solves_the_equation(changes):
    assert distance_from_a_fine_run(kdv.Settings.preset(t_end=2, **changes)) < 1e-10


@pytest.mark.parametrize(
    "changes",
    [{}, {"nonlinearity": -6, "dispersion": -1}, {"speed": 0.8, "second_speed": 1.5, "t_end": 5}],
)
def test_a_collision_follows_the_two_soliton_formula(changes):
    assert distance_from_a_fine_run(kdv.Settings.preset("collision", **changes)) < 1e-8


def test_the_two_soliton_formula_holds_for_as_long_as_it_is_used():
    s = kdv.Settings.preset("collision")
    assert distance_from_a_fine_run(s.replace(t_end=s.wave.exact_until)) < 3e-8
    assert s.replace(t_end=s.wave.exact_until + 1).wave.exact is None
    assert s.replace(second_speed=0.05).wave.exact is None
