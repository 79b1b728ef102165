"""Figures measured with an independent NumPy implementation, unless another source is named."""

from functools import cache

import numpy as np
import pytest

import kdvcore as kdv
from kdvcore.spectral.resolution import regrid


def solve(settings, scheme, tau):
    s = settings
    return kdv.solve(s.wave.u0, s.grid, s.equation, scheme=scheme, tau=tau, t_end=s.t_end).u


def soliton_error(scheme, tau, **changes):
    s = kdv.Settings.preset(**{"speed": 1, "position": 0, "t_end": 2, **changes})
    return kdv.norm(solve(s, scheme, tau) - s.wave.exact(s.t_end), s.grid)


@pytest.mark.parametrize("points", [256, 511, 512, 4096])
@pytest.mark.parametrize(
    ("scheme", "errors"),
    [("exp1", [9.1025e-1, 8.0112e-2, 7.8575e-3]), ("exp2", [1.2599e-1, 1.1255e-3, 1.1247e-5])],
)
def test_the_papers_schemes_on_the_solitary_wave(scheme, errors, points):
    measured = [soliton_error(scheme, tau, points=points) for tau in (0.1, 0.01, 0.001)]
    assert measured == pytest.approx(errors, rel=0.005)


@pytest.mark.parametrize(
    ("scheme", "tau", "error"),
    [
        ("midpoint", 0.1, 5.4159e-2),
        ("midpoint", 0.01, 5.8902e-4),
        ("midpoint", 0.001, 5.8965e-6),
        ("strang", 0.01, 1.3792e-4),
        ("strang", 0.001, 1.3768e-6),
        ("lawson4", 0.01, 2.3020e-7),
        ("etdrk4", 0.1, 2.5287e-3),
        ("etdrk4", 0.01, 6.3927e-8),
        ("elri1", 0.1, 2.1667e-1),
        ("elri1", 0.01, 1.5910e-2),
        ("elri1", 0.001, 1.5532e-3),
        ("elri2", 0.1, 9.5969e-2),
        ("elri2", 0.01, 8.5570e-4),
        ("elri2", 0.001, 8.5420e-6),
    ],
)
def test_the_other_schemes_on_the_solitary_wave(scheme, tau, error):
    assert soliton_error(scheme, tau) == pytest.approx(error, rel=0.005)


@pytest.mark.parametrize(("scheme", "error"), [("etdrk4", 6e-12), ("lawson4", 2e-11)])
def test_fourth_order_comes_close_to_round_off(scheme, error):
    assert soliton_error(scheme, 0.001) == pytest.approx(error, rel=0.3)


@pytest.mark.parametrize(
    ("scheme", "tau", "errors"),
    [
        ("exp1", 0.01, [3.779e-1, 1.554, 6.827]),
        ("exp1", 0.001, [3.526e-2, 1.332e-1, 5.698e-1]),
        ("exp2", 0.01, [3.788e-3, 6.489e-3, 1.426e-2]),
        ("exp2", 0.001, [3.638e-5, 5.710e-5, 1.069e-4]),
    ],
)
def test_travelling_wave(scheme, tau, errors):
    measured = [
        soliton_error(scheme, tau, speed=1.2, position=-5 * np.pi, t_end=t) for t in (5, 10, 20)
    ]
    assert measured == pytest.approx(errors, rel=0.005)


@cache
def first_example():
    settings = kdv.Settings.preset("paper")
    return settings, solve(settings, "midpoint", 5e-5)


def test_first_example_solution():
    _, u = first_example()
    assert u[::128] == pytest.approx([-1.238336, 0.460410, 1.072107, -0.261602], abs=1e-6)


@pytest.mark.parametrize(
    ("scheme", "tau", "l2", "h1"),
    [
        ("exp1", 0.1, 2.052e-1, 4.288e-1),
        ("exp1", 0.01, 2.261e-2, 4.910e-2),
        ("exp1", 0.001, 2.234e-3, 5.303e-3),
        ("exp2", 0.1, 9.421e-2, 2.338e-1),
        ("exp2", 0.01, 1.548e-3, 1.074e-2),
        ("exp2", 0.001, 5.892e-5, 1.839e-3),
        ("midpoint", 0.1, 7.318e-2, 1.586e-1),
        ("midpoint", 0.01, 1.151e-3, 2.964e-3),
        ("midpoint", 0.001, 1.268e-5, 8.708e-5),
    ],
)
def test_first_example_errors(scheme, tau, l2, h1):
    settings, reference = first_example()
    error = solve(settings, scheme, tau) - reference
    measured = [kdv.norm(error, settings.grid, kind) for kind in ("L2", "H1")]
    assert measured == pytest.approx([l2, h1], rel=0.005)


def test_the_midpoint_run_stored_in_georgaut_glimpse():
    grid = kdv.Grid(64, 2 * np.pi)
    u0 = np.sin(grid.x) / (2 + np.cos(grid.x))
    u0 *= 0.1 / np.sqrt(np.mean(u0**2))
    u = kdv.solve(u0, grid, kdv.Equation(-1, 1), scheme="midpoint", tau=0.02, t_end=40).u
    published = [-0.084908313964, 0.081584889022, 0.110548134565, -0.110754921512]
    assert u[::16] == pytest.approx(published, abs=1e-10)


def test_zabusky_kruskal():
    s = kdv.Settings.preset("zabusky-kruskal")
    u = solve(s, "etdrk4", s.t_end / 8000)
    assert np.sum((u > np.roll(u, 1)) & (u > np.roll(u, -1))) == 8
    assert (u.max(), s.grid.x[u.argmax()]) == pytest.approx((2.2596, 0.6406), abs=1e-4)
    assert np.abs(solve(s, "exp2", s.t_end / 4000) - u).max() == pytest.approx(4.6e-3, rel=0.02)
    with pytest.raises(kdv.BlowUpError):
        solve(s, "exp1", s.t_end / 1146)


def test_trefethens_two_solitons():
    grid = kdv.Grid(512, 2 * np.pi)
    u0 = sum(3 * a**2 / np.cosh(a * (grid.x - x) / 2) ** 2 for a, x in [(25, -2), (16, -1)])

    def run(scheme, tau):
        return kdv.solve(u0, grid, kdv.Equation(), scheme=scheme, tau=tau, t_end=0.006).u

    reference = run("etdrk4", 5e-7)
    error = np.abs(run("exp2", 1e-6) - reference).max() / reference.max()
    assert error == pytest.approx(1.4e-2, rel=0.04)
    with pytest.raises(kdv.BlowUpError):
        run("exp1", 1e-6)


@pytest.mark.parametrize(("speed", "tau", "when"), [(4, 0.01, 1.4), (1, 0.1, 10)])
def test_order_one_blows_up_on_ordinary_settings(speed, tau, when):
    with pytest.raises(kdv.BlowUpError) as caught:
        soliton_error("exp1", tau, speed=speed, t_end=20)
    assert caught.value.t == pytest.approx(when, rel=0.1)


def test_the_rivals_are_unstable_at_a_large_step():
    with pytest.raises(kdv.BlowUpError):
        soliton_error("strang", 0.1)
    assert soliton_error("lawson4", 0.1) > 10


ROUGH_ERRORS = {  # For s = 1, 2 and 3, each at τ = 0.01 and 0.001.
    "exp1": [2.64e-2, 2.54e-2, 4.76e-3, 1.44e-3, 1.24e-3, 1.50e-4],
    "exp2": [5.59e-2, 4.77e-2, 4.51e-3, 1.43e-3, 4.35e-4, 4.33e-5],
    "midpoint": [3.65e-3, 1.23e-3, 5.34e-4, 5.50e-5, 8.49e-5, 2.79e-6],
    "etdrk4": [3.61e-2, 9.90e-3, 2.50e-3, 4.87e-4, 2.64e-4, 2.51e-5],
    "elri1": [2.93e-4, 2.11e-5, 4.07e-5, 3.72e-6, 2.97e-5, 2.86e-6],
    # The independent 3.99e-7 is 4 % above what 512 and 1024 points give here, down to τ = 5e-6.
    "elri2": [2.85e-4, 1.97e-5, 1.67e-5, 3.84e-7, 7.12e-6, 7.47e-8],
}


@pytest.mark.parametrize(("s", "at_zero"), [(1, -0.612813), (2, -0.437763), (3, -0.366850)])
def test_rough_data(s, at_zero):
    grid, k = kdv.Grid(256, 2 * np.pi, 0), np.arange(1, 128)[:, np.newaxis]
    u0 = (k ** (-s - 0.5) * np.cos(k * grid.x + k**2 * (1 + 5**0.5) / 2)).sum(axis=0)
    u0 *= 0.5 / np.sqrt(np.mean(u0**2))

    def run(u, scheme, tau):
        on = kdv.Grid(u.size, 2 * np.pi, 0)
        return kdv.solve(u, on, kdv.Equation(-1, 1), scheme=scheme, tau=tau, t_end=0.5).u

    truth = regrid(run(regrid(u0, 1024), "elri2", 2e-5), 256)
    assert truth[0] == pytest.approx(at_zero, abs=5e-6)
    for scheme, expected in ROUGH_ERRORS.items():
        errors = [kdv.norm(run(u0, scheme, tau) - truth, grid) for tau in (0.01, 0.001)]
        assert errors == pytest.approx(expected[2 * s - 2 : 2 * s], rel=0.02)


@pytest.mark.parametrize(
    ("points", "tau", "when"),
    [(512, 1e-3, 6.5), (512, 5e-4, 7.3), (1024, 1e-3, 6.6), (128, 1e-3, None)],
)
def test_the_high_mode_instability_of_order_two(points, tau, when):
    s = kdv.Settings.preset(
        "formula", formula="2 sech^2 x", nonlinearity=6, length=20, points=points
    )
    if when is None:
        assert solve(s, "exp2", tau).max() == pytest.approx(2, rel=0.01)
    else:
        with pytest.raises(kdv.BlowUpError) as caught:
            solve(s, "exp2", tau)
        assert caught.value.t == pytest.approx(when, rel=0.15)
