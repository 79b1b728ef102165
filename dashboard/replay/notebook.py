"""A `Simulation` as the output of a notebook's cell."""

from dataclasses import replace
from time import monotonic

from dashboard.model.simulation import Simulation
from dashboard.replay.document import replay_html
from dashboard.replay.snapshot import Snapshot
from kdvcore.calls.wording import caption
from kdvcore.runs.run import Run

MOST_SECONDS = 10
"""Looking at an object must not hold a notebook up for longer."""


def display_of(simulation: Simulation) -> dict[str, str]:
    """By media type. The simulation stays where it is."""
    snapshot = Snapshot.of(simulation)
    run = snapshot.run if snapshot.run.finished else _carried_on(snapshot.run)
    page = replay_html(replace(snapshot, run=run)).decode()
    # A frame gives each replay its own scripts and styles, and keeps them from the notebook's.
    quoted = page.replace("&", "&amp;").replace('"', "&quot;")
    html = (
        '<iframe title="Replay of a KdV run" style="width: 100%; height: 720px; border: 0" '
        f'srcdoc="{quoted}"></iframe>'
    )
    if not run.finished:
        html = (
            f"<p>This run takes over {MOST_SECONDS} seconds, so the replay ends at "
            f"t = {run.frames.latest.t:.4g}. Call <code>advance()</code> for the rest.</p>{html}"
        )
    return {"text/html": html, "text/plain": caption(simulation.settings)}


def _carried_on(run: Run) -> Run:
    """The same run afresh, as far as the time allows, unless `run` itself has got further."""
    fresh, deadline = Run(run.settings), monotonic() + MOST_SECONDS
    for _ in fresh.slices(past_failures=True):
        if monotonic() > deadline:
            break
    return max(fresh, run, key=lambda each: each.steps)
