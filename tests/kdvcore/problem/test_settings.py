import numpy as np
import pytest

from kdvcore import Settings


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"initial": "tsunami"}, "initial must be one of"),
        ({"speed": 0}, "speed must be from 0.05 to 5"),
        ({"height": 1}, "'height' is not a setting"),
        ({"points": 10**9}, "points must be from"),
        ({"points": 10**400}, "points is too large"),
        ({"dispersion": 0}, "Burgers"),
        ({"schemes": []}, "at least one scheme"),
        ({"norm": "H3"}, "norm must be one of"),
        ({"length": 0.01}, "length must be at least"),
        ({"nonlinearity": 1e-300}, "must stay within"),
        ({"initial": "collision", "speed": 0.8}, "must differ"),
    ],
)
def test_bad_settings_name_their_cause(changes, message):
    with pytest.raises(ValueError, match=message):
        Settings.preset().replace(**changes)


def test_another_initial_condition_brings_its_preset_and_keeps_the_schemes():
    s = Settings.preset(tau=0.1, schemes="exp2").replace(initial="paper")
    assert s == Settings.preset("paper", schemes=["exp2"])


def test_random_data_keep_their_modes_on_a_finer_grid_and_decay_as_asked():
    coarse, fine = (
        np.fft.rfft(Settings.preset("random", points=n, regularity=1.5).wave.u0) / n
        for n in (64, 256)
    )
    assert coarse[:32] == pytest.approx(fine[:32])
    assert abs(fine[100] / fine[10]) == pytest.approx(1e-2)
    assert (Settings.preset("random", seed=2).wave.u0 != Settings.preset("random").wave.u0).all()


def test_equal_settings_hash_alike():
    same = [Settings.preset("drawn", profile=values) for values in (np.arange(8), list(range(8)))]
    assert len({Settings.preset(), Settings.preset(speed=1.2), *same}) == 2
