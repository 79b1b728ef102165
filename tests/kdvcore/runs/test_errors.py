"""What is said of an error, set against converged runs on finer grids."""

import numpy as np
import pytest

from kdvcore import Grid, Settings
from kdvcore.problem.initial import INITIAL_CONDITIONS
from kdvcore.runs.estimate import estimate
from kdvcore.runs.run import Run
from kdvcore.runs.work import finish
from kdvcore.spectral.norms import all_norms
from kdvcore.spectral.resolution import regrid

SOBOLEV = slice(0, 3)
MARGINAL = {
    "initial": "formula",
    "formula": "3 sech^2(x/2)",
    "points": 128,
    "tau": 1e-3,
    "t_end": 1,
}
PROBLEMS = {
    name: {"initial": name, "t_end": condition.defaults["t_end"] / 5}
    for name, condition in INITIAL_CONDITIONS.items()
    if name not in ("file", "drawn")
} | {
    "marginal grid": MARGINAL,
    "coarse grid": {"points": 96, "tau": 0.002, "t_end": 2},
    "steepening": {"initial": "zabusky-kruskal", "points": 128, "t_end": 0.5},
    "first example": {"initial": "paper", "tau": 1e-4, "t_end": 0.1, "points": 256},
    "large steps": {"initial": "paper", "tau": 0.1, "points": 128},
    "s = 2": {"initial": "random", "t_end": 0.1},
    "s = 1": {"initial": "random", "regularity": 1, "t_end": 0.1, "points": 128},
}


def completed(settings, **options):
    run = Run(settings, **options)
    finish(run.slices())
    return run


def final(settings, scheme, tau, u0):
    integrator = settings.integrator(scheme, tau, u0=u0)
    integrator.advance(integrator.total_steps)
    return integrator.u


@pytest.mark.parametrize("changes", PROBLEMS.values(), ids=PROBLEMS)
@pytest.mark.slow
def test_each_error_is_within_a_tenth_of_the_truth_or_marked(changes):
    s = Settings.preset(**changes, schemes=["exp1", "exp2", "midpoint", "etdrk4", "elri2"])
    rough = s.initial in ("paper", "random")
    scheme, tau, factor = ("elri2", s.tau / 16, 16) if rough else ("etdrk4", s.tau / 8, 2)
    held = regrid(final(s, scheme, tau / 2, regrid(s.wave.u0, 4 * s.points)), s.points)
    fine = Grid(factor * s.points, s.length, s.start)
    truth = final(s, scheme, 4 * tau if rough else tau, s.wave_on(fine).u0)
    if s.wave.exact:
        held, truth = s.wave.exact(s.t_end), s.wave_on(fine).exact(s.t_end)

    run, compared = completed(s), 0
    live, afterwards = run.errors.latest, finish(estimate(run))
    for name, u in run.frames.latest.waves.items():
        trusted = live.of[name] >= np.maximum(live.floor, 1e-11)
        assert live.of[name][trusted] == pytest.approx(
            all_norms(u - held, s.grid)[trusted], rel=0.1
        )
        total = all_norms(regrid(u, fine.points) - truth, fine)[SOBOLEV]
        for errors in (live, afterwards):
            split = errors.split(name)
            stated, floor = split.total[SOBOLEV], np.maximum(errors.floor[SOBOLEV], 1e-10)
            bounded, sure = split.open_ended[SOBOLEV] > 0, stated >= floor
            assert (stated[bounded] < 1.1 * total[bounded]).all()
            assert stated[sure & ~bounded] == pytest.approx(total[sure & ~bounded], rel=0.1)
            assert (total[~sure & ~bounded] < 1.2 * floor[~sure & ~bounded]).all()
            compared += (sure & ~bounded).sum()
    assert compared >= 4


def test_on_a_marginal_grid_the_floor_covers_aliasing():
    errors = completed(Settings.preset(**MARGINAL, schemes="exp2")).errors.latest
    assert errors.floor[0] > 1.35e-5
    assert errors.drawn("exp2", 0) == (pytest.approx(1.8e-5, rel=0.05), "about")
    assert errors.split("exp2").total[0] == pytest.approx(1.8e-5, rel=0.05)


@pytest.mark.parametrize(
    ("changes", "in_time", "total"),
    [
        # On twice the points the first total is 9.6e-5; it settles at 1.11e-4 on 16 times.
        ({"initial": "paper", "tau": 1e-4, "t_end": 0.25}, 3.2e-5, 1.11e-4),
        ({"initial": "random", "t_end": 0.1}, 1.2e-3, 9.6e-3),
    ],
)
def test_data_beyond_the_grid_count_as_its_error(changes, in_time, total):
    errors = completed(Settings.preset(**changes, schemes="exp2")).errors.latest
    split = errors.split("exp2")
    assert (errors.of["exp2"][0], split.total[0]) == pytest.approx((in_time, total), rel=0.05)
    assert split.grid_dominates(0)


def test_a_grid_with_room_is_not_gauged_and_one_that_the_wave_outgrows_is():
    assert completed(Settings.preset()).errors.latest.splits == {}
    run = completed(Settings.preset("zabusky-kruskal", points=64, t_end=0.45, schemes="etdrk4"))
    assert run.frames.nearest(0.02).errors.splits == {}
    assert run.errors.latest.split("etdrk4").grid_dominates(0)


def test_a_scheme_that_aliases_badly_is_told_from_one_that_does_not():
    settings = Settings.preset(
        "formula", formula="-12 sech^2 x", nonlinearity=-6, tau=2e-5, t_end=0.004
    )
    errors = completed(settings.replace(schemes=["exp2", "etdrk4"])).errors.latest
    assert errors.split("exp2").grid_dominates(0)
    assert errors.split("exp2").grid[0] > 100 * errors.split("etdrk4").total[0]


@pytest.mark.parametrize("regularity", [1, 2])
def test_the_schemes_are_ranked_on_rough_data(regularity):
    schemes = ["exp1", "exp2", "midpoint", "etdrk4"]
    run = completed(Settings.preset("random", regularity=regularity, schemes=schemes))
    errors = run.errors.latest
    assert "elri2" in run.reference.description
    assert [errors.upper_bound(name, 0) for name in schemes] == [None] * 4
    assert min(schemes, key=lambda name: errors.of[name][0]) == "midpoint"


def test_a_slight_jump_does_not_cost_a_soliton_run_its_reference():
    wave = {"formula": "12 sech^2 x", "nonlinearity": 6, "length": 30, "start": -6, "points": 384}
    run = Run(Settings.preset("formula", **wave, tau=2e-4, t_end=0.5))
    assert "etdrk4" in run.reference.description
