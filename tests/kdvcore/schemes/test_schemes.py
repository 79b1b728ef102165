import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kdvcore as kdv
from kdvcore.schemes import SCHEMES


def twisted_step(v, t, tau, order):
    """The paper's step in v = exp(t∂³)u, summed directly over pairs of modes."""

    def pairs(first, second):
        for (k1, a), (k2, b) in itertools.product(first.items(), second.items()):
            if k1 + k2:
                phase = (k1 + k2) ** 3 - k1**3 - k2**3
                yield k1, k2, a * b, np.exp(-1j * t * phase), np.exp(-1j * (t + tau) * phase)

    new, rate = dict(v), {}
    for k1, k2, product, before, after in pairs(v, v):
        k = k1 + k2
        new[k] = new.get(k, 0) + product * (after - before) / (-6 * k1 * k2)
        rate[k] = rate.get(k, 0) + 0.5j * k * before * product
    if order == 2:
        for k1, k2, product, before, after in pairs(v, rate):
            k = k1 + k2
            weight = tau * after / (-3 * k1 * k2) - (after - before) / (9j * k1**2 * k2**2 * k)
            new[k] = new.get(k, 0) + product * weight
    return new


@pytest.mark.parametrize("points", [64, 65])
@pytest.mark.parametrize("order", [1, 2])
def test_a_step_is_the_twisted_formula(order, points):
    grid, t, tau = kdv.Grid(points, 2 * np.pi), 0.7, 0.13
    v = {1: 0.4 + 0.3j, 2: -0.2 + 0.5j, 3: 0.1 - 0.25j}
    v |= {-k: np.conj(value) for k, value in v.items()}

    def untwist(modes, time):
        return sum(c * np.exp(1j * (k * grid.x + k**3 * time)) for k, c in modes.items()).real

    paper = kdv.Equation(-1, 1)
    u = kdv.solve(untwist(v, t), grid, paper, scheme=f"exp{order}", tau=tau, t_end=tau).u
    assert u == pytest.approx(untwist(twisted_step(v, t, tau, order), t + tau), abs=1e-13)


@pytest.mark.parametrize(("a", "b"), [(1, 1), (-6, 1), (2, -0.5)])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_observed_order_is_the_declared_one(scheme, a, b):
    s = kdv.Settings.preset(speed=1, nonlinearity=a, dispersion=b, t_end=1, points=384)
    taus = [0.004, 0.002, 0.001]
    errors = [
        kdv.norm(advanced(s.integrator(scheme, tau)).u - s.wave.exact(1), s.grid) for tau in taus
    ]
    slope = np.polyfit(np.log(taus), np.log(errors), 1)[0]
    assert slope == pytest.approx(SCHEMES[scheme].order, abs=0.1)


def advanced(integrator):
    integrator.advance(integrator.total_steps)
    return integrator


sizes = st.floats(0.5, 2)
signed = st.builds(lambda size, sign: size * sign, sizes, st.sampled_from([-1, 1]))
schemes = st.sampled_from(list(SCHEMES))
waves = st.builds(
    lambda points, mean, phase: (
        mean + np.exp(np.sin(2 * np.pi * np.arange(points) / points + phase)) / 2
    ),
    st.integers(24, 49),
    st.floats(-2, 2),
    st.floats(0, 6),
)


def run(u0, scheme, a, b, length=7.0, time=1.0):
    grid, equation = kdv.Grid(u0.size, length), kdv.Equation(a, b)
    return kdv.solve(u0, grid, equation, scheme=scheme, tau=0.003 * time, t_end=0.05 * time).u


@given(waves, schemes, signed, signed)
def test_mass_is_conserved(u0, scheme, a, b):
    assert run(u0, scheme, a, b).mean() == pytest.approx(u0.mean(), abs=1e-13)


@given(waves, schemes, signed, signed, st.integers(1, 23))
def test_translation_commutes_with_solving(u0, scheme, a, b, shift):
    expected = np.roll(run(u0, scheme, a, b), shift)
    assert run(np.roll(u0, shift), scheme, a, b) == pytest.approx(expected, abs=1e-11)


@given(waves, schemes, signed, signed, sizes)
def test_scaling_symmetry(u0, scheme, a, b, factor):
    scaled = run(factor**2 * u0, scheme, a, b, length=7 / factor, time=factor**-3)
    assert scaled == pytest.approx(factor**2 * run(u0, scheme, a, b), abs=1e-10)


@given(waves, signed, signed)
def test_midpoint_keeps_the_l2_norm(u0, a, b):
    assert np.sum(run(u0, "midpoint", a, b) ** 2) == pytest.approx(np.sum(u0**2), rel=1e-11)
