import time

import pytest

from dashboard.live.sweeps import SweepRunner
from dashboard.model import Simulation
from tests.rig import PATIENCE


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_short_sweep_gets_past_a_long_one_which_ends_with_its_tab():
    tab = {"open": True}
    long = SweepRunner(Simulation(initial="paper", points=4096), lambda: tab["open"])
    short = SweepRunner(Simulation(t_end=1), lambda: True)
    long.start({"tau": "0.1..1e-4"})
    short.start({"tau": "0.1..0.01"})
    wait_for(lambda: not short.running)
    assert (short.state, len(short.sweep.cells), long.state) == ("finished", 8, "running")
    tab["open"] = False
    wait_for(lambda: long.state == "cancelled")


def test_a_sweep_rests_only_while_frames_are_late(monkeypatch):
    rests = {False: [], True: []}
    for strained in rests:
        monkeypatch.setattr("dashboard.live.jobs.viewers_kept_waiting", lambda now=strained: now)
        monkeypatch.setattr("dashboard.live.jobs.sleep", rests[strained].append)
        runner = SweepRunner(Simulation(t_end=1), lambda: True)
        runner.start({"tau": "0.1..0.01"})
        wait_for(lambda runner=runner: runner.state == "finished")
    assert rests[True] and not rests[False]


@pytest.mark.parametrize(
    ("spans", "message"),
    [({"tau": "0.1..1e-7"}, "would take about"), ({"points": "64, 8192"}, "from 8 to 4096")],
)
def test_more_than_one_viewers_share_is_refused(spans, message):
    with pytest.raises(ValueError, match=message):
        SweepRunner(Simulation(), lambda: True).start(spans)
