"""Each lesson is run, and what its text says is checked."""

import numpy as np
import pytest

import kdvcore as kdv
from dashboard.lessons import LESSONS
from dashboard.model import Simulation
from kdvcore.invariants import drifts
from kdvcore.timestep import tau_after


def played(name, **changes):
    simulation = Simulation()
    simulation.lesson = name
    simulation.change(**changes)
    simulation.advance()
    return simulation.run


def final_errors(run):
    return {name: norms[0] for name, norms in run.errors.latest.of.items()}


def peaks(run, u=None, above=0.5):
    """Positions and heights, from left to right."""
    u = run.frames.latest.waves["exp2"] if u is None else u
    tops = (u > np.roll(u, 1)) & (u > np.roll(u, -1)) & (u > above)
    return run.settings.grid.x[tops], u[tops]


def drift(run, scheme, frame):
    s = run.settings
    return drifts(frame.waves[scheme], s.wave.u0, s.grid, s.equation)


def first_example(run, vary):
    in_h1, in_l2 = (kdv.study(run.settings.replace(norm=norm)).orders for norm in ("H1", "L2"))
    assert final_errors(run)["exp2"] < final_errors(run)["exp1"]
    assert in_h1["exp1"] == pytest.approx(1, abs=0.1)
    assert in_h1["exp2"] == pytest.approx(1, abs=0.3)
    assert in_l2["exp2"] == pytest.approx(1.5, abs=0.2)


def soliton_orders(run, vary):
    coarse, fine = final_errors(run), final_errors(vary(tau=0.001))
    assert [coarse[n] / fine[n] for n in ("exp1", "exp2")] == pytest.approx([10, 100], rel=0.03)


def travelling_wave(run, vary):
    (x1, h1), (x2, h2), (x, h) = (peaks(run, u) for u in run.frames.latest.curves)
    assert x1 > x + 1 and h1 > 1.1 * h
    assert (x2, h2) == (pytest.approx(x), pytest.approx(h, rel=1e-3))
    gain = final_errors(run)["exp1"] / final_errors(vary(tau=0.001))["exp1"]
    assert gain == pytest.approx(10, rel=0.25)


def collision(run, vary):
    (x0, h0), (x, h) = peaks(run, run.settings.wave.u0), peaks(run)
    assert h[::-1] == pytest.approx(h0, rel=0.01)
    tall, short = x[::-1] - (x0 + 24 * np.array([2, 0.8]))
    assert tall > 1.5 and short < -2.5
    closer = vary(second_speed=1.2)
    assert {len(peaks(closer, frame.waves["exp2"])[0]) for frame in closer.frames} == {2}
    assert np.diff(peaks(closer)[1]) > 2


def zabusky_kruskal(run, vary):
    assert len(peaks(run, above=-1)[0]) == 8
    assert "exp1" in vary(order="both", tau=0.001).failures


def hump(run, vary):
    _, heights = peaks(run, above=1)
    assert len(heights) == 3 and (np.diff(heights) > 0).all()
    # Ripples spread and fade, where solitons would keep their height.
    dip = vary(height=-4)
    assert np.ptp(dip.frames.latest.waves["exp2"]) < np.ptp(dip.frames.nearest(8).waves["exp2"])


def rough_data(run, vary):
    assert set(run.failures) == {"strang", "lawson4"}
    assert run.frames.latest.t == run.settings.t_end
    smooth = vary(regularity=8).failures
    assert list(smooth) == ["lawson4"] and smooth["lawson4"].t > 2 * run.failures["lawson4"].t


def finer_grid(run, vary):
    errors, fine = final_errors(run), vary(points=4096)
    assert max(errors["strang"], errors["lawson4"]) < errors["exp2"]
    assert set(fine.failures) == {"strang", "lawson4"}
    assert final_errors(fine)["exp2"] == pytest.approx(errors["exp2"], rel=1e-4)


def blow_up(run, vary):
    assert list(run.failures) == ["exp1"] and run.failures["exp1"].t < 1.5
    gains = [drift(run, "exp1", run.frames.nearest(t))[1] for t in (0.3, 0.6, 0.9, 1.2)]
    assert (np.diff(gains, 2) > 0).all()
    assert vary(tau=tau_after(run.failures["exp1"], run.settings)).failures == {}


def long_run(run, vary):
    assert 3.5 < 1.2 * run.settings.t_end / run.settings.length < 4
    second, midpoint = (drift(run, name, run.frames.latest) for name in ("exp2", "midpoint"))
    assert second[1] > 0.01 and midpoint[1] < 1e-10
    assert max(second[0], midpoint[0]) < 1e-14
    coarser = vary(tau=0.02)
    assert list(coarser.failures) == ["exp2"]
    assert drift(coarser, "midpoint", coarser.frames.latest)[1] < 1e-10


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_shows_what_it_claims(name):
    check = globals()[name.replace("-", "_")]
    check(played(name), lambda **changes: played(name, **changes))


def test_a_lesson_stays_while_its_wave_is_varied_and_goes_with_it():
    simulation = Simulation()
    simulation.lesson = "hump"
    simulation.height = 3
    assert simulation.lesson == "hump"
    simulation.initial = "paper"
    assert simulation.lesson == ""
