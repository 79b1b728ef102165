from dashboard.common.pens import PENS, wave_pens
from dashboard.model import Simulation


def test_every_scheme_has_a_colour_and_a_dash_of_its_own():
    assert len({pen.color for pen in PENS.values()}) == len(PENS)
    assert len({pen.dash for pen in PENS.values()}) == len(PENS)


def test_a_stopped_scheme_is_faint_and_named_so():
    simulation = Simulation(lesson="blow-up")
    columns, legend = wave_pens(simulation.run, simulation.advance())
    assert (columns["alpha"], legend.count("(stopped)")) == ([0.4, 1, 1], 1)
