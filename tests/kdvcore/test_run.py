from types import SimpleNamespace

import numpy as np
import pytest

from kdvcore import Settings
from kdvcore.history import History
from kdvcore.initial import INITIAL_CONDITIONS
from kdvcore.norms import all_norms, norm_index
from kdvcore.run import Run
from kdvcore.schemes import SCHEMES
from kdvcore.timestep import needs_finer_grid, tau_after, tau_range


def completed(settings, frames=20):
    run = Run(settings)
    while not run.finished:
        run.advance(max(1, run.total_steps // frames))
    return run


@pytest.mark.parametrize("initial", INITIAL_CONDITIONS)
def test_every_preset_runs_to_its_end_with_order_two_looking_right(initial):
    settings = Settings.preset(initial)
    run = completed(settings)
    last = run.frames.latest
    assert (last.t, run.failures, run.resolved) == (settings.t_end, {}, True)
    assert last.errors.of["exp2"][norm_index("max")] <= 0.01 * np.ptp(last.reference)
    assert last.errors.of["exp2"][norm_index("H1")] >= last.errors.floor[norm_index("H1")]
    low, high = tau_range(settings)
    assert low < settings.tau < high


@pytest.mark.parametrize(
    ("changes", "best", "fine_tau"),
    [
        ({"initial": "paper", "tau": 0.1}, "midpoint", 2e-5),
        ({"initial": "paper", "tau": 0.005}, "midpoint", 2e-5),
        ({"initial": "random", "regularity": 0.5, "tau": 0.01}, "midpoint", 1e-5),
        ({"initial": "random", "regularity": 1.5, "tau": 0.002}, "midpoint", 1e-5),
        (
            {"initial": "random", "regularity": 6, "tau": 0.02, "schemes": list(SCHEMES)},
            "midpoint",
            2e-5,
        ),
        (
            {"initial": "gaussian", "height": 8, "width": 2, "tau": 0.02, "points": 512},
            "etdrk4",
            1e-4,
        ),
        ({"initial": "zabusky-kruskal", "tau": 0.002}, "etdrk4", 2e-5),
    ],
)
def test_an_error_above_the_floor_is_within_a_tenth_of_the_truth(changes, best, fine_tau):
    schemes = ["exp1", "exp2", "midpoint"]
    settings = Settings.preset(**{"points": 128, "t_end": 0.4, "schemes": schemes, **changes})
    truth, compared = settings.integrator(best, fine_tau), 0
    run = completed(settings, frames=4)
    for frame in list(run.frames)[1:]:
        truth.advance(round(frame.t / fine_tau) - truth.steps)
        for name, drawn in frame.errors.of.items():
            true = all_norms(frame.waves[name] - truth.u, settings.grid)
            trusted = drawn >= frame.errors.floor
            assert drawn[trusted] == pytest.approx(true[trusted], rel=0.1)
            compared += trusted.sum()
    assert compared > 0 or not run.resolved  # On the roughest data all is under the floor.


def test_blow_up_stops_that_scheme_alone_at_its_last_frame():
    run = completed(Settings.preset(speed=4, t_end=3), frames=30)
    last = run.frames.latest
    assert (list(run.failures), list(last.errors.of), last.t) == (["exp1"], ["exp2"], 3)
    assert last.waves["exp1"] is run.frames.nearest(1.3).waves["exp1"]


@pytest.mark.parametrize(
    "changes",
    [
        {"speed": 4, "t_end": 3},
        {"tau": 0.1},
        {"speed": 1, "t_end": 2, "points": 2048, "schemes": "lawson4"},
        {"tau": 0.2, "speed": 3, "schemes": "exp2"},
        {"tau": 1, "speed": 4, "t_end": 3, "schemes": "midpoint"},
    ],
)
def test_the_step_offered_after_blow_up_reaches_the_end(changes):
    settings = Settings.preset(**changes)
    tau = min(tau_after(f, settings) for f in completed(settings).failures.values())
    assert completed(settings.replace(tau=tau)).failures == {}


def test_a_coarse_grid_is_noticed_when_the_wave_steepens():
    settings = Settings.preset("zabusky-kruskal", points=48, t_end=0.6)
    assert Run(settings).resolved
    assert not completed(settings).resolved


def test_work_cut_into_slices_gives_the_same_frames(monkeypatch):
    monkeypatch.setattr("kdvcore.run.PATIENCE", 0)
    settings = Settings.preset("paper", t_end=0.05)
    run, calls = Run(settings), 0
    while not run.finished:
        run.advance(5, seconds=0)
        calls += 1
    assert calls > run.total_steps
    assert run.frames.latest.reference == pytest.approx(completed(settings).frames.latest.reference)


def test_history_is_bounded_and_even():
    history = History(SimpleNamespace(t=0), capacity=50)
    for t in range(1, 20_000):
        history.append(SimpleNamespace(t=t))
        assert len(history) <= 50
    times = [item.t for item in history]
    assert (times[0], times[-1]) == (0, 19_999)
    assert np.diff(times).max() < 20_000 / 12
    assert history.nearest(times[3] + 1).t == times[3]


def test_blow_up_from_aliasing_is_told_from_blow_up_from_a_large_step():
    coarse = Settings.preset(
        "formula", formula="-6sech^2 x", nonlinearity=-6, points=256, t_end=0.05
    )
    for settings, blame in [
        (coarse.replace(tau=5e-5, schemes="exp2"), True),
        (Settings.preset(speed=4), False),
    ]:
        assert {needs_finer_grid(f) for f in completed(settings).failures.values()} == {blame}


@pytest.mark.parametrize(
    "changes",
    [
        {"formula": "-6 sech^2(x)", "nonlinearity": -6, "t_end": 0.5},
        {"formula": "cos(pi x)", "length": 2, "dispersion": 0.022**2, "t_end": 1, "points": 256},
        {"formula": "heaviside(5 - |x|)"},
        {"formula": "10 exp(-x^2)", "t_end": 2},
        {"formula": "100 + x/10"},
        {"formula": "3 sin(x)", "length": 2 * np.pi, "points": 128, "schemes": list(SCHEMES)},
    ],
)
def test_a_wave_runs_under_its_proposed_step(changes):
    settings = Settings.preset("formula", **changes)
    for scheme in settings.schemes:
        integrator = settings.integrator(scheme, settings.tau)
        integrator.advance(integrator.total_steps)
        assert np.std(integrator.u) == pytest.approx(np.std(settings.wave.u0), rel=0.1)
