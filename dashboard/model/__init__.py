"""One viewer's state: the simulation, its clock and its link. No widget and no plot."""

from dashboard.model.simulation import Simulation

__all__ = ["Simulation"]
