"""Run once for each browser tab by `panel serve dashboard`."""

from dashboard.model import Simulation
from dashboard.page import build_page

build_page(Simulation()).servable(title="KdV Lab")
