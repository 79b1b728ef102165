from types import SimpleNamespace

import numpy as np
import pytest

from kdvcore import Settings
from kdvcore.problem.initial import INITIAL_CONDITIONS
from kdvcore.runs.history import History
from kdvcore.runs.run import Run
from kdvcore.schemes import SCHEMES
from kdvcore.spectral.norms import norm_index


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
    assert (last.t, run.failures) == (settings.t_end, {})
    assert last.errors.of["exp2"][norm_index("max")] <= 0.01 * np.ptp(last.reference)
    assert last.errors.of["exp2"][norm_index("H1")] >= last.errors.floor[norm_index("H1")]
    low, high = settings.tau_range
    assert low < settings.tau < high


def test_blow_up_stops_that_scheme_alone_at_its_last_frame():
    run = completed(Settings.preset(speed=4, t_end=3), frames=30)
    last = run.frames.latest
    assert (list(run.failures), list(last.errors.of), last.t) == (["exp1"], ["exp2"], 3)
    assert list(last.waves) == ["exp2"]


def test_when_the_only_scheme_stops_the_last_frame_holds_no_wave():
    run = completed(Settings.preset(speed=4, t_end=3, schemes="exp1"), frames=30)
    assert (run.frames.latest.t, run.frames.latest.waves) == (run.failures["exp1"].t, {})
    assert run.frames.latest.t == pytest.approx(1.34)


@pytest.mark.parametrize("steps", [1, 7, 400])
def test_a_stopped_scheme_is_pictured_by_its_wreck_at_the_runs_last_time(steps):
    run = Run(Settings.preset(speed=4, t_end=3, schemes="exp1"))
    while not run.finished:
        run.advance(steps)
    failure, times = run.failures["exp1"], [frame.t for frame in run.frames]
    assert (run.shown(run.frames.latest)["exp1"] == failure.u).all() and failure.u.max() > 24
    assert times[-1] == failure.t and (np.diff(times) > 0).all()


def test_work_cut_into_slices_gives_the_same_frames(monkeypatch):
    monkeypatch.setattr("kdvcore.runs.run.PATIENCE", 0)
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


@pytest.mark.parametrize(
    "changes",
    [
        {"formula": "-6 sech^2(x)", "nonlinearity": -6, "t_end": 0.5},
        {"formula": "cos(pi x)", "length": 2, "dispersion": 0.022**2, "t_end": 1, "points": 256},
        {"formula": "heaviside(5 - |x|)"},
        {"formula": "10 exp(-x^2)", "t_end": 2},
        {"formula": "100 + x/10"},
        {"formula": "2 sech^2 x", "nonlinearity": 6, "length": 20, "schemes": "exp2", "t_end": 8},
        {"formula": "3 sin(x)", "length": 2 * np.pi, "points": 128, "schemes": list(SCHEMES)},
    ],
)
@pytest.mark.slow
def test_a_wave_runs_under_its_proposed_step(changes):
    settings = Settings.preset("formula", **changes)
    for scheme in settings.schemes:
        integrator = settings.integrator(scheme, settings.tau)
        integrator.advance(integrator.total_steps)
        assert np.std(integrator.u) == pytest.approx(np.std(settings.wave.u0), rel=0.1)
