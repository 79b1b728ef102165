import time

from dashboard.live.studies import StudyRunner
from dashboard.model import Simulation
from tests.rig import PATIENCE


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_short_study_gets_past_a_long_one_which_ends_with_its_tab():
    tab = {"open": True}
    long = StudyRunner(Simulation(initial="paper", points=4096), lambda: tab["open"])
    short = StudyRunner(Simulation(t_end=1), lambda: True)
    long.start(0.1, 1e-6)
    short.start(0.1, 0.01)
    wait_for(lambda: not short.running)
    assert (short.state, len(short.study.points), long.state) == ("finished", 8, "running")
    tab["open"] = False
    wait_for(lambda: long.state == "cancelled")


def test_a_study_rests_only_while_frames_are_late(monkeypatch):
    rests = {False: [], True: []}
    for strained in rests:
        monkeypatch.setattr("dashboard.live.jobs.is_strained", lambda now=strained: now)
        monkeypatch.setattr("dashboard.live.jobs.sleep", rests[strained].append)
        runner = StudyRunner(Simulation(t_end=1), lambda: True)
        runner.start(0.1, 0.01)
        wait_for(lambda runner=runner: runner.state == "finished")
    assert rests[True] and not rests[False]
