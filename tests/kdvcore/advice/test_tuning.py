import pytest

import kdvcore as kdv


def test_the_largest_steps_for_a_fast_soliton():
    settings = kdv.Settings.preset(speed=2, t_end=10, schemes=["exp2", "midpoint", "etdrk4"])
    found = kdv.tune(settings, tolerance=1e-3)
    for name, limit in {"exp2": 1.018e-3, "midpoint": 1.196e-3, "etdrk4": 1.90e-2}.items():
        assert 0.9 * limit < found[name].tau < 1.005 * limit
        again = kdv.study(settings.replace(schemes=name), [found[name].tau]).points[0]
        assert found[name].error == pytest.approx(again.error, rel=1e-6)
    seconds = [tuned.seconds for tuned in found.values()]
    assert seconds == sorted(seconds)


def test_without_an_exact_solution_a_tenth_more_misses_the_tolerance():
    settings = kdv.Settings.preset("gaussian", t_end=2, schemes="exp2")
    tau = kdv.tune(settings, 1e-3)["exp2"].tau
    larger, found = kdv.study(settings, [tau, 1.1 * tau]).points
    assert found.error <= 1e-3 < larger.error


@pytest.mark.parametrize(
    ("changes", "tolerance", "obstacle", "cure"),
    [
        ({"points": 64, "t_end": 2}, 1e-3, "use more points", {"points": 256}),
        ({"initial": "random", "t_end": 0.05}, 8e-3, "the grid alone errs by", {"points": 512}),
        ({"schemes": "exp1"}, 1e-3, "or end earlier", {"t_end": 0.1}),
        ({}, 1e-16, "under round-off", None),
    ],
)
def test_an_obstacle_is_named_and_its_cure_works(changes, tolerance, obstacle, cure):
    settings = kdv.Settings.preset(**{"schemes": "exp2"} | changes)
    (tuned,) = kdv.tune(settings, tolerance, limit=10).values()
    assert tuned.tau is None and obstacle in tuned.obstacle
    if cure:
        (tuned,) = kdv.tune(settings.replace(**cure), tolerance).values()
        assert tuned.error <= tolerance
