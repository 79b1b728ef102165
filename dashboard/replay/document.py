"""The file itself: assets/replay.html with its styles, scripts, plots and frames inside."""

from base64 import b64encode
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from bokeh.embed import components
from bokeh.util.paths import static_path
from markupsafe import Markup

from dashboard.common.pens import label_of
from dashboard.common.resources import asset
from dashboard.common.templates import TEMPLATES
from dashboard.model.playback import SPEEDS
from dashboard.model.simulation import Simulation
from dashboard.replay.reel import PLOTS, reel, stride_for
from dashboard.replay.snapshot import Snapshot
from kdvcore.calls.wording import caption

MOST_BYTES = 3_950_000
STYLES = ("style", "layout", "replay")
SCRIPTS = (
    "commands",
    "packets",
    "targets",
    "transport",
    "pointer",
    "gestures",
    "painting",
    "shell",
    "replay",
)


def replay_html(snapshot: Snapshot) -> bytes:
    render = partial(
        TEMPLATES.get_template("replay.html").render,
        _fixed_parts(),
        lesson=snapshot.lesson,
        settings=caption(snapshot.settings).removeprefix("KdV Lab. "),
        warnings=_warnings(snapshot),
        notes=_notes(snapshot),
    )
    room = MOST_BYTES - len(render(reel="").encode())
    frames = reel(snapshot, most_bytes=room * 3 // 4)  # Base64 takes four bytes for three.
    return render(reel=b64encode(frames).decode()).encode()


def replay_writer(simulation: Simulation) -> Callable[[], bytes]:
    """Takes the snapshot now, and leaves the slow part to whichever thread calls the result."""
    return partial(replay_html, Snapshot.of(simulation))


@cache
def _fixed_parts() -> dict[str, Any]:
    """What every replay has. The plots are one Bokeh document, as on the page."""
    core = static_path() / "js/bokeh.min.js"  # Bokeh's `Resources` would add Panel's scripts.
    plots, roots = components({plot.name: plot.figure() for plot in PLOTS})
    return {
        "bokeh": Markup(core.read_text(encoding="utf-8")),
        "plots": Markup(plots),
        "roots": roots,
        "embed": Markup,
        "style": Markup("".join(asset(f"{name}.css") for name in STYLES)),
        "scripts": [Markup(asset(f"js/{name}.js")) for name in SCRIPTS],
        "logo": b64encode(asset("logo.svg").encode()).decode(),
        "speeds": SPEEDS,
        "recorded": True,
        "has_figures": True,
    }


def _warnings(snapshot: Snapshot) -> list[str]:
    run = snapshot.run
    lines = [
        f"{label_of(name)} {failure.outcome} at t = {failure.t:.4g}."
        for name, failure in run.failures.items()
    ]
    if run.reference_failure:
        lines.append(f"The reference {run.reference_failure.outcome}, so the run has stopped.")
    if not run.finished:
        lines.append(f"This run was recorded only up to t = {run.frames.latest.t:.4g}.")
    return lines


def _notes(snapshot: Snapshot) -> list[str]:
    stride, lesson = stride_for(snapshot.settings.points), snapshot.lesson
    return [
        snapshot.run.reference.description,
        *[f"One point in {stride} is drawn."] * (stride > 1),
        *["The lesson's other plots need KdV Lab itself."] * bool(lesson and lesson.tab),
    ]
