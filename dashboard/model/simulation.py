"""The Param model: the settings, and the run that they describe. It needs no browser."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import param
from numpy.typing import ArrayLike

from dashboard.common.lessons import LESSONS, Try, usually_marked
from dashboard.model.choices import MOST_POINTS, Choices
from dashboard.model.parameters import (
    SettingParameters,
    check_limits,
    on_the_page,
    with_schemes,
    with_usual_parameters,
)
from dashboard.model.pins import MOST_PINS, Pin, is_same_run
from dashboard.model.previous import PreviousRun, previous_for
from dashboard.model.shelf import Shelf
from kdvcore.advice.guess import Wish
from kdvcore.files.profile import Profile
from kdvcore.problem.sampled import from_stroke
from kdvcore.problem.settings import Settings
from kdvcore.runs.run import Frame, Run
from kdvcore.schemes import as_scheme


class Simulation(SettingParameters):
    """A KdV run that restarts whenever a setting changes.

    Every setting of `kdvcore.Settings` is a parameter. A refused value raises `ValueError` and
    leaves everything as it was.
    """

    lesson = param.Selector(
        objects={"Choose a lesson…": ""} | {lesson.title: name for name, lesson in LESSONS.items()},
        label="Lesson",
        doc="Load a prepared experiment, with notes on what to watch.",
    )

    run = param.ClassSelector(class_=Run, constant=True, doc="What has been computed so far.")
    previous = param.ClassSelector(class_=PreviousRun, constant=True, doc="The run before it.")
    pins = param.List(constant=True, doc="The runs that stay on the error plot.")
    tolerance = param.Number(None, doc="An error to be marked on that plot.")
    marks = param.Boolean(None, allow_None=True, doc="Whether theory's predictions are drawn.")
    notes = param.List(constant=True, doc="What was done to an uploaded or drawn profile.")
    message = param.String(doc="Why the last request from the page was refused, if it was.")

    def __init__(
        self, settings: Settings | None = None, *, lesson: str = "", **changes: Any
    ) -> None:
        super().__init__(lesson=lesson)
        self._left: dict[str, tuple[Settings, Choices]] = {}
        self._is_loading = False
        self.shelf = Shelf()
        self.wish: Wish | None = None
        """What the settings should reach, if they were proposed and not given."""
        start = settings or (LESSONS[lesson].settings if lesson else Settings.preset())
        self.load(
            start.replace(**with_usual_parameters(with_schemes(changes), start))
            if changes
            else start
        )
        if settings is None and changes:
            self.propose(with_schemes(changes))
        self.param.watch(self._on_lesson, "lesson")

    @property
    def shows_marks(self) -> bool:
        usual = usually_marked(self.settings, LESSONS.get(self.lesson))
        return usual if self.marks is None else self.marks

    def change(self, **changes: Any) -> None:
        """Change several settings at once."""
        check_limits(changes)
        changes, current = with_schemes(changes), self.settings
        if isinstance(names := changes.get("schemes"), list | tuple):
            changes["schemes"] = [as_scheme(name, self.shelf.schemes) for name in names]
        choices, changes = self.choices, with_usual_parameters(changes, current)
        if changes.get("initial", current.initial) != current.initial:
            kept = {"schemes": choices.schemes, "norm": current.norm}
            base, earlier = self._left.get(changes["initial"]) or (current, None)
            settings = base.replace(**kept | changes)
            choices = replace(earlier or Choices.fresh(settings), schemes=settings.schemes)
        else:
            settings = current.replace(**changes)
        choices = choices.after(changes, settings)
        if self.run.steps and self.run.can_extend_to(settings):
            self.run.extend(settings)
            self.load(settings, restart=False)
            return
        # The errors are kept in every norm, so another norm needs no new run.
        restart = changes.keys() != {"norm"}
        if settings.condition.is_own and restart:
            settings = choices.completed(settings)
        if settings == current:
            self._remember(settings, choices, proposed=True)
        else:
            self.load(settings, restart=restart, choices=choices)

    def type_scheme(self, formula: str, name: str = "mine") -> None:
        """Let a typed scheme join the race, in place of any of the same name."""
        scheme = self.shelf.typed(formula, name)
        self.change(schemes=[scheme if old == name else old for old in [*self.schemes, name]])

    def propose(self, given: Mapping[str, Any]) -> None:
        """For a wave of the user's own, choose what `given` leaves open, unless that holds τ."""
        settings = self.settings
        choices = Choices.fresh(settings).after(given, settings)
        if settings.condition.is_own and choices.wish:
            self.load(choices.completed(settings), compare=False, choices=choices)

    def attempt(self, attempt: Try) -> None:
        """Make one of the lesson's tries, from the lesson's own settings."""
        self.marks = attempt.marks
        wanted = on_the_page(LESSONS[self.lesson].settings.replace(**attempt.change))
        if self.run.steps and self.run.can_extend_to(wanted):
            self.change(t_end=wanted.t_end, norm=wanted.norm)
        elif wanted != self.settings:
            self.load(wanted)

    def adopt(self, settings: Settings) -> None:
        """Take on a better proposal."""
        self.load(settings.replace(norm=self.settings.norm), compare=False, choices=self.choices)

    def load_profile(self, profile: Profile) -> None:
        """Start from a profile that was read from a file."""
        changes, notes = profile.as_changes(), profile.notes
        if profile.u.size > MOST_POINTS:
            changes["points"] = MOST_POINTS
            notes = [*notes, f"Its {profile.u.size} points were resampled to {MOST_POINTS}."]
        self.change(**changes)
        self._note(notes)

    def draw(self, xs: ArrayLike, ys: ArrayLike) -> None:
        """Start from a line drawn through the given points."""
        profile, notes = from_stroke(
            xs, ys, self.settings.window, is_periodic=self.domain == "periodic"
        )
        grid = {"length": self.settings.length, "start": self.settings.start}
        self.change(initial="drawn", profile=profile, **grid)
        self._note(notes)

    def load(
        self,
        settings: Settings,
        *,
        restart: bool = True,
        compare: bool = True,
        choices: Choices | None = None,
        lesson: str | None = None,
    ) -> None:
        """Take on `settings` as a whole. With `compare`, the last run's errors are kept."""
        check_limits(settings.as_dict())
        settings = on_the_page(settings)
        state: dict[str, Any] = {"settings": settings}
        lesson = self.lesson if lesson is None else lesson
        fits = lesson and LESSONS[lesson].settings.initial == settings.initial
        state["lesson"] = lesson if fits else ""
        self._remember(settings, choices or Choices.behind(settings), proposed=bool(choices))
        if not fits:  # So that a look at another wave does not lose this one.
            self._left[settings.initial] = settings, self.choices
        if self.settings and self.settings.shape != settings.shape:
            state["notes"] = []
        if restart:
            previous = previous_for(settings, self.run, self.previous) if compare else None
            state |= {"run": Run(settings), "previous": previous}
        self.shelf.keep(settings.schemes)
        self._mirror(settings)
        self._is_loading = True
        try:
            with param.edit_constant(self):
                self.param.update(**state)
        finally:
            self._is_loading = False

    def pin(self) -> None:
        """Keep the current run on the error plot."""
        if not any(is_same_run(pin.settings, self.settings) for pin in self.pins):
            self.set_pins([*(pin.settings for pin in self.pins), self.settings])

    def unpin(self, pin: Pin) -> None:
        self.set_pins([other.settings for other in self.pins if other is not pin])

    def recall(self, pin: Pin) -> None:
        self.load(pin.settings.replace(norm=self.settings.norm))

    def set_pins(self, wanted: Sequence[Settings]) -> None:
        if len(wanted) > MOST_PINS:
            raise ValueError(f"at most {MOST_PINS} runs can be pinned: remove one first")
        known = {pin.settings: pin for pin in self.pins}
        pins = [known.get(settings) or Pin(on_the_page(settings)) for settings in wanted]
        for pin in pins:
            check_limits(pin.settings.as_dict())
            if self.run.finished and is_same_run(pin.settings, self.run.settings):
                pin.fill_from(self.run)
        with param.edit_constant(self):
            self.pins = pins

    def restart(self) -> None:
        self.load(self.settings, choices=self.choices if self.wish else None)

    def advance(self, steps: int | None = None) -> Frame:
        """Compute `steps` more steps, or all that remain, and return the latest frame."""
        run = self.run
        for _ in run.frames_until(run.total_steps if steps is None else run.steps + steps):
            pass
        return run.frames.latest

    @contextmanager
    def reporting(self, *, about: str = "") -> Iterator[None]:
        """Turn a refusal into `message`, for the page to show."""
        try:
            self.message = ""
            yield
        except ValueError as refusal:
            self.message = f"{about}: {refusal}" if about else str(refusal)

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        """In a notebook it shows as a replay. Only that needs Bokeh, so it is imported late."""
        from dashboard.replay.notebook import display_of

        return display_of(self)

    def _remember(self, settings: Settings, choices: Choices, *, proposed: bool) -> None:
        self.choices = choices
        self.wish = choices.wish if proposed and settings.condition.is_own else None

    def _note(self, notes: list[str]) -> None:
        with param.edit_constant(self):
            self.notes = notes

    def _on_lesson(self, _: param.parameterized.Event) -> None:
        if self.lesson and not self._is_loading:
            self.marks = None
            self.load(LESSONS[self.lesson].settings, compare=False)
