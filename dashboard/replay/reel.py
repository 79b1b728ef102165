"""A replay's frames as the updates that the page would get, which assets/js/replay.js plays.

Every value is exact to float32, because the pointer reads them. What would not fit is left out
instead: first the points that no screen could show, and then frames.
"""

import math
import zlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dashboard.charts.chart import Chart
from dashboard.charts.errors import error_chart, readouts
from dashboard.charts.theory import with_heights
from dashboard.charts.waves import difference_chart, wave_chart
from dashboard.live.packets import pack
from dashboard.live.scenes import scene_of
from dashboard.live.stream import Update
from dashboard.model.playback import usual_rate
from dashboard.replay.snapshot import Snapshot
from dashboard.views.plots.error import ErrorView
from dashboard.views.plots.wave import DifferenceView, WaveView
from kdvcore.runs.run import Frame
from kdvcore.runs.theory import Theory

PLOTS = WAVE, DIFFERENCE, ERROR = WaveView.plot, DifferenceView.plot, ErrorView.plot
MOST_POINTS = 1024


def stride_for(points: int) -> int:
    """One point in this many is kept."""
    return math.ceil(points / MOST_POINTS)


def reel(snapshot: Snapshot, most_bytes: int) -> bytes:
    """A compressed packet, with as many frames as fit."""
    theory = Theory(snapshot.settings) if snapshot.marks else None
    frames = snapshot.frames
    while True:
        content = _compressed(_packet(snapshot, frames, theory))
        if len(content) <= most_bytes or len(frames) <= 2:
            return content
        frames = _spread(snapshot.frames, int(0.97 * len(frames) * most_bytes / len(content)))


def _packet(snapshot: Snapshot, frames: Sequence[Frame], theory: Theory | None) -> bytes:
    run, settings, lesson = snapshot.run, snapshot.settings, snapshot.lesson
    scenes: dict[bytes, int] = {}  # Ranges and legends seldom change, so frames share them.
    entries = []
    for frame in frames:
        wave = with_heights(wave_chart(run, frame), theory) if theory else wave_chart(run, frame)
        scene: Update = {}
        update = _errors_at(frame, snapshot)
        for plot, whole in ((WAVE, wave), (DIFFERENCE, difference_chart(run, frame))):
            chart = _thinned(whole, stride_for(settings.points))
            scene |= scene_of(plot.name, chart, plot.layers, moving=True)
            update[plot.name] = {"ys": [curve.y for curve in chart.curves]}
        number = scenes.setdefault(pack(scene), len(scenes))
        entries.append({"t": frame.t, "scene": number, "update": update})
    errors = error_chart(run, settings, snapshot.pinned, snapshot.tolerance)
    return pack(
        {
            "span": {
                "end": settings.t_end,
                "tau": settings.tau,
                "computed": frames[-1].t,
                "unit": " s" if settings.depth else "",
            },
            "rate": usual_rate(settings),
            "speed": lesson.playback_speed if lesson else 1,
            "still": scene_of(ERROR.name, errors, ERROR.layers),
            "scenes": list(scenes),
            "frames": entries,
        }
    )


def _errors_at(frame: Frame, snapshot: Snapshot) -> Update:
    # The grid's error may set in late, and must go again when the slider is pulled back.
    texts = {"grid": ""} | readouts(frame.errors, snapshot.settings)
    update: Update = {f"{ERROR.name}-{name}": {"text": text} for name, text in texts.items()}
    return update | {ERROR.name: {"until": frame.t}}


def _thinned(chart: Chart, stride: int) -> Chart:
    return replace(
        chart, curves=[replace(c, x=c.x[::stride], y=c.y[::stride]) for c in chart.curves]
    )


def _spread(frames: Sequence[Frame], count: int) -> list[Frame]:
    """At most `count`, evenly in time, with the first and the last."""
    times = np.array([frame.t for frame in frames])
    wanted = np.linspace(times[0], times[-1], max(count, 2))
    return [frames[i] for i in sorted({int(np.abs(times - t).argmin()) for t in wanted})]


def _compressed(packet: bytes) -> bytes:
    """Every fourth byte is put together: the leading bytes of neighbouring floats are alike."""
    padded = packet + bytes(-len(packet) % 4)
    return zlib.compress(b"".join(padded[start::4] for start in range(4)))
