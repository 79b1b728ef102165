"""The choice of lesson, its text, and its tries as buttons."""

from html import escape
from typing import Any

import panel as pn

from dashboard.common.lessons import LESSONS, Lesson, Try
from dashboard.live.stream import Update
from dashboard.live.sweeps import SweepRunner
from dashboard.live.view import LiveView
from dashboard.model.simulation import Simulation
from dashboard.views.parts.bridge import Bridge, command_button
from dashboard.views.parts.widgets import choice
from kdvcore.runs.run import Frame


class LessonView(LiveView):
    def __init__(self, simulation: Simulation, bridge: Bridge, runner: SweepRunner) -> None:
        super().__init__()
        self._simulation, self._runner = simulation, runner
        self._tried: tuple[Try, object] | None = None
        self._has_swept = False
        simulation.param.watch(self._on_lesson, "lesson")
        bridge.on("lesson", lambda name: setattr(simulation, "lesson", name))
        bridge.on("try", self._try)

    def __panel__(self) -> pn.viewable.Viewable:
        return choice(pn.widgets.Select, self._simulation, "lesson", kind="unlabelled")

    def draw_scene(self, frame: Frame) -> Update:
        name = self._simulation.lesson
        if not name:
            return {"lesson": {"html": ""}, "stage": {"lesson": "", "tab": None, "large": "wave"}}
        lesson = LESSONS[name]
        if frame.t and not self._has_swept:  # The wave moves first.
            self._has_swept = True
            self._sweep(lesson)
        return {
            "lesson": {"html": self._text(lesson) + _neighbours(name)},
            "stage": {"lesson": name, "tab": lesson.tab, "large": lesson.large},
        }

    def _text(self, lesson: Lesson) -> str:
        """What a try leads to is told only once it is pressed, so that a class can guess first."""
        tried, settings = self._tried or (None, None)
        current = tried if settings == self._simulation.settings and tried in lesson.tries else None
        buttons = "".join(
            command_button(
                escape(each.label), "Make this change to the lesson's settings.", "try", index,
                aria_pressed=each is current,
            )
            for index, each in enumerate(lesson.tries)
        )  # fmt: skip
        outcome = escape(current.then) if current else ""
        return (
            f"<p><b>{escape(lesson.title)}.</b> {escape(lesson.watch)}</p>"
            f'<div class="tries"><b>Try</b>{buttons}<span role="status">{outcome}</span></div>'
        )

    def _try(self, index: Any) -> None:
        lesson = LESSONS.get(self._simulation.lesson)
        if lesson and index in range(len(lesson.tries)):
            attempt = lesson.tries[index]
            self._simulation.attempt(attempt)
            self._tried = attempt, self._simulation.settings
            self._sweep(attempt)

    def _on_lesson(self, *_: object) -> None:
        self._has_swept = False
        self.redraw()

    def _sweep(self, wanted: Lesson | Try) -> None:
        if wanted.sweep:
            with self._simulation.reporting():
                self._runner.start(wanted.sweep, wanted.show)


def _neighbours(name: str) -> str:
    names = list(LESSONS)
    buttons = ""
    for sign, word, move in (("‹", "Previous", -1), ("›", "Next", 1)):
        other = names[(names.index(name) + move) % len(names)]
        tip = f"{LESSONS[other].title} ({'B' if move < 0 else 'N'})"
        key = "b" if move < 0 else "n"
        buttons += command_button(
            sign, tip, "lesson", other, aria_label=f"{word} lesson", data_key=key
        )
    return f'<div class="neighbours">{buttons}</div>'
