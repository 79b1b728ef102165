"""The frame loop, with the test in the place of the document and the browser."""

import asyncio

import pytest

from dashboard.broadcast import Broadcast
from dashboard.model import Simulation
from dashboard.playback import Playback
from dashboard.stream import WINDOW_SECONDS, FrameStream
from dashboard.views.wave import WaveView


class Tab:
    def __init__(self):
        self.booked = []
        self.simulation, self.stream = Simulation(), FrameStream()
        self.playback = Playback(self.simulation)
        Broadcast(self, self.playback, [WaveView(self.simulation)], self.stream)

    def add_timeout_callback(self, callback, milliseconds):
        self.booked.append(callback)

    def run_until_idle(self):
        for _ in range(100):
            if not self.booked:
                return
            asyncio.run(self.booked.pop(0)())
        raise AssertionError("the loop never went idle")

    def confirm(self):
        self.stream._wire.shown = self.stream._sent


def test_nothing_is_computed_before_the_browser_is_ready():
    tab = Tab()
    tab.simulation.tau = 0.02
    assert (tab.booked, tab.simulation.run.steps) == ([], 0)


def test_a_tab_that_stops_confirming_stops_costing_and_can_resume():
    tab = Tab()
    window = WINDOW_SECONDS * tab.playback.rate
    for windows in (1, 2):
        tab.confirm()
        tab.run_until_idle()
        assert tab.playback.frame.t == pytest.approx(windows * window, rel=0.1)


def test_a_paused_tab_books_nothing():
    tab = Tab()
    tab.playback.toggle()
    for _ in range(2):
        tab.confirm()
        tab.run_until_idle()
    assert tab.stream._sent == 1
