"""Each scheme's error against time."""

from dashboard.charts.chart import Chart, Curve
from dashboard.charts.errors import error_chart, previous_curves, readouts
from dashboard.live.stream import Update
from dashboard.views.parts.chart_view import ChartView
from dashboard.views.parts.plotting import Plot
from kdvcore.runs.run import Frame


class ErrorView(ChartView):
    plot = Plot("error", ("band", "backdrop", "curves"), logy=True)
    _backdrop: tuple[object, list[Curve]] = (None, [])

    def chart(self, frame: Frame) -> Chart:
        settings, previous = self._simulation.settings, self._simulation.previous
        if self._backdrop[0] != (previous, settings):
            curves = previous_curves(previous, settings) if previous else []
            self._backdrop = (previous, settings), curves
        return error_chart(self._simulation.run, settings, self._backdrop[1])

    def draw_frame(self, frame: Frame) -> Update:
        texts = readouts(frame.errors, self._simulation.settings)
        update: Update = {f"error-{name}": {"text": text} for name, text in texts.items()}
        return update | {"error": {"until": frame.t}}
