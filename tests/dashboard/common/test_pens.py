from dashboard.common.pens import pen_of
from kdvcore.schemes import SCHEMES


def test_every_scheme_has_a_colour_and_a_dash_of_its_own():
    assert len({pen_of(name).color for name in SCHEMES}) == len(SCHEMES)
    assert len({pen_of(name).dash for name in SCHEMES}) == len(SCHEMES)
