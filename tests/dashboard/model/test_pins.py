from urllib.parse import parse_qsl

import pytest

from dashboard.model import Simulation
from dashboard.model.links import open_link
from dashboard.model.pins import labels_of
from dashboard.workspace.links import write_link


def pinned(*changes):
    simulation = Simulation(t_end=1)
    for change in changes:
        simulation.change(**change)
        simulation.pin()
    return simulation


def test_pins_are_named_by_what_differs_and_come_back_from_the_link():
    simulation = pinned({"tau": 0.01}, {"tau": 0.005}, {"tau": 0.005})
    other = open_link(dict(parse_qsl(write_link(simulation.workspace))))
    assert labels_of(other.pins, other.settings) == ["τ = 0.01", "τ = 0.005"]
    assert [pin.settings for pin in other.pins] == [pin.settings for pin in simulation.pins]
    other.recall(other.pins[0])
    assert other.tau == 0.01


def test_a_pin_with_a_formula_survives_its_link():
    simulation = pinned(
        {"initial": "formula", "formula": "u0 = 1 + sech(x);"}, {"initial": "paper"}
    )
    other = open_link(dict(parse_qsl(write_link(simulation.workspace))))
    assert (other.message, other.pins[0].settings) == ("", simulation.pins[0].settings)


def test_an_unfinished_run_is_computed_to_the_same_end():
    simulation = pinned({})
    (pin,) = simulation.pins
    list(pin.slices())
    assert pin.errors[-1].of["exp2"] == pytest.approx(simulation.advance().errors.of["exp2"])


def test_too_many_or_too_costly_pins_are_refused_and_nothing_is_lost():
    simulation = pinned(*({"tau": 0.01 * n} for n in range(1, 7)))
    simulation.tau = 1e-8
    with pytest.raises(ValueError, match="at most 6"):
        simulation.pin()
    simulation.unpin(simulation.pins[0])
    with pytest.raises(ValueError, match="would take about"):
        simulation.pin()
    assert len(simulation.pins) == 5
    assert "pins: tau must be" in open_link({"pins": "tau=x", "speed": "2"}).message
