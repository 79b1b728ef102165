"""Save as a lesson: a form in the lesson's place, whose draft is the workspace's own lesson."""

from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.common.templates import TEMPLATES
from dashboard.live.stream import Update
from dashboard.live.view import LiveView
from dashboard.model.simulation import Simulation
from dashboard.views.parts.bridge import Bridge
from dashboard.workspace.lesson_file import LONGEST, MOST_TRIES, words, write_lesson
from dashboard.workspace.lessons import as_name
from dashboard.workspace.value import Lesson, Try, Workspace
from kdvcore.runs.run import Frame


class LessonEditor(LiveView):
    def __init__(self, simulation: Simulation, bridge: Bridge) -> None:
        super().__init__()
        self._simulation, self._bridge = simulation, bridge
        self._is_open = False
        self._edition = 0  # The form is sent again only when this changes, or typing would be lost.
        bridge.on("write-lesson", self._open)
        bridge.on("edit-lesson", self._edit)

    @property
    def _draft(self) -> Lesson | None:
        lesson = self._simulation.workspace.lesson
        return lesson if lesson and not lesson.name else None

    @property
    def _screen(self) -> Workspace:
        workspace = self._simulation.workspace
        view = replace(workspace.view, present=False)
        return replace(workspace, view=view, lesson=None, attempt=None)

    def draw_scene(self, frame: Frame) -> Update:
        self._is_open &= self._draft is not None
        if not self.is_new(self._is_open, self._edition, self._simulation.openings):
            return {}
        form = TEMPLATES.get_template("lesson_form.html").render if self._is_open else None
        html = form(lesson=self._draft, longest=LONGEST) if form else ""
        return {"lesson-form": {"html": html, "edition": self._edition}}

    def _open(self, _: object) -> None:
        self._is_open = True
        if self._draft is None:
            self._keep(Lesson("My lesson", "", self._screen))
        self.redraw()

    def _edit(self, form: Any) -> None:
        if self._draft is None:
            return
        draft = replace(self._draft, title=words(form, "title"), watch=words(form, "watch"))
        action, attempt = form.get("action"), self._simulation.workspace.attempt
        if action == "add" or (action == "enter" and form["label"]):
            draft, attempt = self._with_try(draft, form), len(draft.tries)
        elif "remove" in form:
            tries = (each for i, each in enumerate(draft.tries) if str(i) != form["remove"])
            draft, attempt = replace(draft, tries=tuple(tries)), None
        elif action == "start" or (action in ("download", "done") and not draft.tries):
            draft, attempt = replace(draft, workspace=self._screen), None
        self._keep(draft, attempt)
        if action == "download":
            self._bridge.deliver(f"{as_name(draft.title)}.toml", partial(write_lesson, draft))
        self._is_open = action != "done"

    def _with_try(self, draft: Lesson, form: Any) -> Lesson:
        if not form["label"].strip():
            raise ValueError("Give the try a name, such as “Halve τ”.")
        if len(draft.tries) == MOST_TRIES:
            raise ValueError(f"A lesson can have {MOST_TRIES} tries: remove one first.")
        if replace(self._screen, time=None) == replace(draft.workspace, time=None):
            raise ValueError("Make the try's change on the page first, and then add it.")
        added = Try(words(form, "label"), words(form, "then"), self._screen)
        return replace(draft, tries=(*draft.tries, added))

    def _keep(self, draft: Lesson, attempt: int | None = None) -> None:
        simulation, old = self._simulation, self._draft
        self._edition += old is None or (old.tries, old.workspace) != (draft.tries, draft.workspace)
        simulation.hold(replace(simulation.workspace, lesson=draft, attempt=attempt))
