"""The Param model: the settings, and the run that they describe. It needs no browser."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import param
from numpy.typing import ArrayLike

from dashboard.common.lessons import LESSONS
from dashboard.model.choices import MOST_POINTS, Choices
from kdvcore.advice.guess import Wish
from kdvcore.files.profile import Profile
from kdvcore.problem.initial import INITIAL_CONDITIONS
from kdvcore.problem.knobs import Knob, NumberKnob
from kdvcore.problem.sampled import from_stroke
from kdvcore.problem.settings import NUMBERS, SHAPE_KNOBS, Settings
from kdvcore.runs.errors import Errors
from kdvcore.runs.history import History
from kdvcore.runs.run import Frame, Run
from kdvcore.schemes import SCHEMES
from kdvcore.spectral.norms import NORMS

PAGE_POINTS = replace(NUMBERS["points"], high=MOST_POINTS)
ORDERS: dict[int | str, tuple[str, ...]] = {1: ("exp1",), 2: ("exp2",), "both": ("exp1", "exp2")}
# A run cut off before this share of its time, as when a slider is dragged, is not kept.
WORTH_KEEPING = 0.03


@dataclass(frozen=True)
class PreviousRun:
    settings: Settings
    errors: History[Errors]


class Simulation(param.Parameterized):
    """A KdV run that restarts whenever a setting changes.

    Every setting of `kdvcore.Settings` is a parameter. A refused value raises `ValueError` and
    leaves everything as it was.
    """

    initial = param.Selector(
        objects={ic.label: name for name, ic in INITIAL_CONDITIONS.items()},
        label="Initial condition",
        doc="The wave at t = 0; choosing one also loads settings that suit it.",
    )
    order = param.Selector(
        objects=list(ORDERS),
        allow_None=True,
        label="Scheme order",
        doc="Run the paper's first-order scheme, its second-order scheme, or both.",
    )
    schemes = param.ListSelector(
        objects={scheme.label: name for name, scheme in SCHEMES.items()},
        label="Schemes",
        doc="Any of these can run side by side.",
    )
    norm = param.Selector(
        objects={label: name for name, label in NORMS.items()},
        label="Error norm",
        doc="How the error is measured; H¹ and H² also weigh its derivatives.",
    )
    lesson = param.Selector(
        objects={"Choose a lesson…": ""} | {lesson.title: name for name, lesson in LESSONS.items()},
        label="Lesson",
        doc="Load a prepared experiment, with notes on what to watch.",
    )

    settings = param.ClassSelector(class_=Settings, constant=True, doc="The settings in force.")
    run = param.ClassSelector(class_=Run, constant=True, doc="What has been computed so far.")
    previous = param.ClassSelector(class_=PreviousRun, constant=True, doc="The run before it.")
    notes = param.List(constant=True, doc="What was done to an uploaded or drawn profile.")
    message = param.String(doc="Why the last request from the page was refused, if it was.")

    def __init__(
        self, settings: Settings | None = None, *, lesson: str = "", **changes: Any
    ) -> None:
        super().__init__(lesson=lesson)
        self._mirroring = False
        self._own_waves: dict[str, tuple[Settings, Choices]] = {}
        self.wish: Wish | None = None
        """What the settings should reach, if they were proposed and not given."""
        start = settings or (LESSONS[lesson].settings if lesson else Settings.preset())
        self.load(start.replace(**_with_schemes(changes)) if changes else start)
        if settings is None:
            self.propose(_with_schemes(changes))
        names = ["initial", "order", "schemes", "norm", *NUMBERS, *SHAPE_KNOBS]
        self.param.watch(self._on_assignment, names, onlychanged=False)
        self.param.watch(self._on_lesson, "lesson")

    def change(self, **changes: Any) -> None:
        """Change several settings at once."""
        check_limits(changes)
        changes, current = _with_schemes(changes), self.settings
        choices = self.choices
        if changes.get("initial", current.initial) != current.initial:
            kept = {"schemes": choices.schemes, "norm": current.norm}
            base, earlier = self._own_waves.get(changes["initial"]) or (current, None)
            settings = base.replace(**kept | changes)
            choices = replace(earlier or Choices.fresh(settings), schemes=settings.schemes)
        else:
            settings = current.replace(**changes)
        choices = choices.after(changes, settings)
        # The errors are kept in every norm, so another norm needs no new run.
        restart = changes.keys() != {"norm"}
        if settings.condition.is_own and restart:
            settings = choices.completed(settings)
        if settings == current:
            self._remember(settings, choices, proposed=True)
        else:
            self.load(settings, restart=restart, choices=choices)

    def propose(self, given: Mapping[str, Any]) -> None:
        """For a wave of the user's own, choose what `given` leaves open, unless that holds τ."""
        settings = self.settings
        choices = Choices.fresh(settings).after(given, settings)
        if settings.condition.is_own and choices.wish:
            self.load(choices.completed(settings), compare=False, choices=choices)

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
        profile, notes = from_stroke(xs, ys, self.settings.grid)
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
    ) -> None:
        """Take on `settings` as a whole. With `compare`, the last run's errors are kept."""
        check_limits(settings.as_dict())
        state: dict[str, Any] = {"settings": settings}
        if self.lesson and LESSONS[self.lesson].settings.initial != settings.initial:
            state["lesson"] = ""
        self._remember(settings, choices or Choices.behind(settings), proposed=bool(choices))
        if self.settings and self.settings.shape != settings.shape:
            state["notes"] = []
        if restart:
            previous = self._previous_for(settings) if compare else None
            state |= {"run": Run(settings), "previous": previous}
        self._mirror(settings)
        with param.edit_constant(self):
            self.param.update(**state)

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

    def _remember(self, settings: Settings, choices: Choices, *, proposed: bool) -> None:
        self.choices = choices
        self.wish = choices.wish if proposed and settings.condition.is_own else None
        if settings.condition.is_own:  # So that a look at another wave does not lose this one.
            self._own_waves[settings.initial] = settings, choices

    def _note(self, notes: list[str]) -> None:
        with param.edit_constant(self):
            self.notes = notes

    def _on_assignment(self, *events: param.parameterized.Event) -> None:
        if not self._mirroring:
            try:
                self.change(**{event.name: event.new for event in events})
            except ValueError:
                self._mirror(self.settings)
                raise

    def _on_lesson(self, _: param.parameterized.Event) -> None:
        if self.lesson:
            self.load(LESSONS[self.lesson].settings, compare=False)

    def _mirror(self, settings: Settings) -> None:
        """Make the single parameters agree with `settings`."""
        order = next((key for key, names in ORDERS.items() if names == settings.schemes), None)
        values = settings.as_dict() | {"order": order, "schemes": list(settings.schemes)}
        self._mirroring = True
        try:
            self.param.update(dict.fromkeys(SHAPE_KNOBS) | values)
        finally:
            self._mirroring = False

    def _previous_for(self, settings: Settings) -> PreviousRun | None:
        run = self.run
        if run is None or run.settings.initial != settings.initial:
            return None
        if settings.condition.is_own and run.settings.shape != settings.shape:
            return None
        if run.settings == settings or run.steps == 0:
            return self.previous
        brief = not run.finished and run.steps < WORTH_KEEPING * run.total_steps
        return self.previous if brief and self.previous else PreviousRun(run.settings, run.errors)


def check_limits(values: Mapping[str, Any]) -> None:
    """Refuse what would take more than one viewer's share of the server."""
    if "points" in values:
        PAGE_POINTS.check(values["points"])


def _with_schemes(changes: dict[str, Any]) -> dict[str, Any]:
    """Spell `order` out as the schemes that it stands for."""
    if "order" not in changes:
        return changes
    if changes["order"] not in ORDERS:
        raise ValueError(f"order must be 1, 2 or 'both', not {changes['order']!r}")
    rest = {name: value for name, value in changes.items() if name != "order"}
    return rest | {"schemes": ORDERS[changes["order"]]}


def _parameter(knob: Knob) -> param.Parameter:
    if isinstance(knob, NumberKnob):
        return param.Number(None, bounds=(knob.low, knob.high), label=knob.label, doc=knob.doc)
    return param.Parameter(None, label=knob.label, doc=knob.doc)


for _knob in (NUMBERS | SHAPE_KNOBS | {"points": PAGE_POINTS}).values():
    Simulation.param.add_parameter(_knob.name, _parameter(_knob))
