"""The choice of lesson, and the chosen one's text."""

from html import escape

import panel as pn

from dashboard.common.lessons import LESSONS
from dashboard.live.stream import Update
from dashboard.live.view import LiveView
from dashboard.model.simulation import Simulation
from dashboard.views.parts.widgets import choice
from kdvcore.runs.run import Frame


class LessonView(LiveView):
    def __init__(self, simulation: Simulation) -> None:
        super().__init__()
        self._simulation = simulation
        simulation.param.watch(self.redraw, "lesson")

    def __panel__(self) -> pn.viewable.Viewable:
        return choice(pn.widgets.Select, self._simulation, "lesson", kind="unlabelled")

    def draw_scene(self, frame: Frame) -> Update:
        lesson = LESSONS.get(self._simulation.lesson)
        if lesson is None:
            return {"lesson": {"html": ""}, "tab": {"name": None, "for": None}}
        things = " ".join(escape(f"{each.label}. {each.then}") for each in lesson.tries)
        html = f"<p><b>{escape(lesson.title)}.</b> {escape(lesson.watch)}</p>"
        return {
            "lesson": {"html": f"{html}<p><b>Try:</b> {things}</p>"},
            "tab": {"name": lesson.tab, "for": lesson.title},
        }
