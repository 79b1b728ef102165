"""The waves at the time on the screen: as they are, less the reference, and as spectra."""

from dashboard.charts import waves
from dashboard.charts.chart import Chart
from dashboard.charts.theory import with_heights
from dashboard.live.predictor import Predictor
from dashboard.live.stream import Update
from dashboard.model.simulation import Simulation
from dashboard.views.parts.bridge import Bridge
from dashboard.views.parts.chart_view import ChartView
from dashboard.views.parts.plotting import Plot
from kdvcore.calls.wording import caption
from kdvcore.runs.run import Frame


class MovingView(ChartView):
    moving = True

    def pictured(self, frame: Frame) -> tuple[list[Chart], str]:
        return [self.chart(frame)], caption(self._simulation.settings, frame.t)


class WaveView(MovingView):
    plot = Plot("wave", ("backdrop", "curves", "notes"))

    def __init__(self, simulation: Simulation, bridge: Bridge, predictor: Predictor) -> None:
        super().__init__(simulation, bridge)
        self._predictor = predictor
        simulation.param.watch(self.redraw, "marks")
        bridge.on("draw", lambda line: simulation.draw(line["xs"], line["ys"]))

    @property
    def busy(self) -> bool:
        return self._predictor.busy

    @property
    def showing(self) -> bool:
        """The first frames do not wait to hear what is in view."""
        return super().showing or not self._bridge.showing

    def chart(self, frame: Frame) -> Chart:
        chart, theory = waves.wave_chart(self._simulation.run, frame), self._predictor.marks
        return with_heights(chart, theory) if theory else chart

    def draw_scene(self, frame: Frame) -> Update:
        return super().draw_scene(frame) | {"pencil": {"on": self._simulation.initial == "drawn"}}

    def draw_frame(self, frame: Frame) -> Update:
        return {"wave": {"ys": self.sent(waves.wave_rows(self._simulation.run, frame))}}


class DifferenceView(MovingView):
    plot = Plot("difference", ticks=(6, 3))
    _is_resting = True
    """While it plays, every other frame is enough for this small plot."""

    def chart(self, frame: Frame) -> Chart:
        return waves.difference_chart(self._simulation.run, frame)

    def draw_frame(self, frame: Frame) -> Update:
        self._is_resting = self.is_coarse and not self._is_resting
        if self._is_resting:
            return {}
        return {"difference": {"ys": self.sent(waves.difference_rows(self._simulation.run, frame))}}


class SpectrumView(MovingView):
    plot = Plot("spectrum", logy=True)

    def chart(self, frame: Frame) -> Chart:
        return waves.spectrum_chart(self._simulation.run, frame)

    def draw_frame(self, frame: Frame) -> Update:
        return {"spectrum": {"ys": self.sent(waves.spectrum_rows(self._simulation.run, frame))}}
