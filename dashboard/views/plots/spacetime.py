"""The space–time image, which is sent a few rows at a time."""

from time import monotonic

from dashboard.charts.chart import Chart
from dashboard.charts.spacetime import pictured_scheme, spacetime_chart
from dashboard.live.stream import Update
from dashboard.views.parts.chart_view import ChartView
from dashboard.views.parts.plotting import Plot
from kdvcore.runs.run import Frame

SECONDS_BETWEEN_IMAGES = 0.3


class SpacetimeView(ChartView):
    plot = Plot("spacetime", ("image",))
    _picture: object = None
    _rows_sent = _steps_drawn = 0
    _drawn_at = 0.0

    @property
    def busy(self) -> bool:
        return (self._picture, self._steps_drawn) != (self._subject, self._simulation.run.steps)

    @property
    def _subject(self) -> object:
        run = self._simulation.run
        scheme = pictured_scheme(run)
        return run, run.settings, scheme, scheme in run.failures

    def chart(self, frame: Frame) -> Chart:
        return spacetime_chart(self._simulation.run)

    def draw_scene(self, frame: Frame) -> Update:
        if self._picture != self._subject:
            self._picture, self._rows_sent = self._subject, 0
        elif not self.busy or monotonic() < self._drawn_at + SECONDS_BETWEEN_IMAGES:
            return {}
        run = self._simulation.run
        chart = spacetime_chart(run, self._rows_sent)
        self._rows_sent += len(chart.image.rows) if chart.image else 0
        self._steps_drawn, self._drawn_at = run.steps, monotonic()
        return self._scene(chart)
