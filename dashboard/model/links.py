"""Settings as the query of a link. docs/formats.md describes it."""

import reprlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode

from dashboard.common.lessons import LESSONS
from dashboard.model.parameters import check_limits, with_usual_parameters
from dashboard.model.pins import MOST_PINS
from dashboard.model.simulation import Simulation
from kdvcore.base import checks
from kdvcore.formula.numerals import format_number, parse_number
from kdvcore.formula.saved import as_saved
from kdvcore.problem.parameters import PREFIX
from kdvcore.problem.settings import ALL_NUMBERS, SCHEME_PREFIX, WORDS, Settings

VERSION = "1"
_TEXTS = ("initial", "formula", *WORDS)
# Added to links by Bokeh and by mail and chat programs.
_FOREIGN = ("bokeh-", "utm_", "fbclid", "gclid")
LOOK = ("tab", "enlarged", "playback", "present")
"""How the page looks, which assets/js/address.js reads and writes."""
MOST_PARAMETERS = 32


def write_query(settings: Settings, lesson: str = "") -> str:
    """What differs from the initial condition's preset or the lesson; never a profile."""
    bases = [Settings.preset(settings.initial), *([LESSONS[lesson].settings] if lesson else [])]
    if settings.depth:  # Its coefficients go without saying.
        bases = [base.replace(depth=settings.depth) for base in bases]
    defaults = [base.values | base.formulas for base in bases]
    always = {"initial", "tau"} if settings.condition.is_own else {"initial"}
    always |= {"depth"} if settings.depth else set()
    query = {"v": VERSION} | ({"lesson": lesson} if lesson else {})
    for name, value in (settings.values | settings.formulas).items():
        if name != "profile" and (name in always or any(value != d.get(name) for d in defaults)):
            query[name] = _as_text(value)
    return urlencode(query, quote_via=quote, safe=",")


def link_of(simulation: Simulation) -> str:
    """Each pin is a query of its own. One with another profile than the current is left out."""
    settings = simulation.settings
    pins = ";".join(
        write_query(pin.settings).partition("&")[2]
        for pin in simulation.pins
        if pin.settings.shape.get("profile") in (None, settings.shape.get("profile"))
    )
    return write_query(settings, simulation.lesson) + (
        f"&pins={quote(pins, safe=',')}" if pins else ""
    )


def open_link(query: Mapping[str, str]) -> Simulation:
    follow_link(simulation := Simulation(), query)
    return simulation


def follow_link(simulation: Simulation, query: Mapping[str, str], profile: Any = None) -> None:
    """Take on every good value of the link, with a message about each bad one."""
    given = {
        name: text
        for name, text in query.items()
        if name not in LOOK and not name.startswith(_FOREIGN)
    }
    problems = []
    if len(given) > MOST_PARAMETERS:
        given = dict(list(given.items())[:MOST_PARAMETERS])
        problems.append(f"it has more than {MOST_PARAMETERS} parameters")
    if given.pop("v", VERSION) != VERSION:
        problems.append("it was made by another version of KdV Lab, and may mean something else")

    if "v" in query and "formula" in given:
        given["formula"] = as_saved(given["formula"])
    pins, lesson, changes = given.pop("pins", ""), "", {}
    for name, text in given.items():
        try:
            if name == "lesson":
                lesson = checks.one_of(name, text, LESSONS)
            else:
                changes[name] = _from_text(name, text)
        except ValueError as problem:
            problems.append(str(problem))

    base = LESSONS[lesson].settings if lesson else Settings.preset()
    settings, refusals = _with_what_fits(base, changes)
    if profile and "profile" in settings.shape:
        settings = settings.replace(profile=profile)
    if (settings, lesson) != (simulation.settings, simulation.lesson):
        simulation.load(settings, lesson=lesson)
    if not lesson:
        simulation.propose(changes)
    try:
        queries = filter(None, pins.split(";", MOST_PINS))
        simulation.set_pins([_pinned(query, profile) for query in queries])
    except ValueError as problem:
        problems.append(f"pins: {problem}")
    if problems or refusals:
        lines = "".join(f"\n• {problem}" for problem in problems + refusals)
        simulation.message = f"Part of the link could not be used; the rest applies.{lines}"


def _pinned(query: str, profile: Any) -> Settings:
    texts = parse_qsl(query, keep_blank_values=True, max_num_fields=MOST_PARAMETERS)
    values = {name: _from_text(name, text) for name, text in texts}
    check_limits(values)
    settings = Settings.preset(**values)
    return (
        settings.replace(profile=profile) if profile and "profile" in settings.shape else settings
    )


def _with_what_fits(base: Settings, changes: dict[str, Any]) -> tuple[Settings, list[str]]:
    """Values can depend on each other, so a refused one is tried again once others are in."""

    def changed(values: dict[str, Any]) -> Settings:
        check_limits(values)
        return base.replace(**with_usual_parameters(values, base))

    with suppress(ValueError):
        return changed(changes), []
    accepted: dict[str, Any] = {}
    refusals: dict[str, str] = {}
    for name in 2 * sorted(changes, key=lambda name: name != "initial"):
        try:
            if name not in accepted:
                changed(accepted | {name: changes[name]})
                accepted[name] = changes[name]
                refusals.pop(name, None)
        except ValueError as refusal:
            refusals[name] = str(refusal)
    return changed(accepted), list(refusals.values())


def _as_text(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(value)
    if isinstance(value, int | float):
        return format_number(value, exact=True)
    return value or ""


def _from_text(name: str, text: str) -> Any:
    if name in _TEXTS or name.startswith(SCHEME_PREFIX):
        return text
    if name == "schemes":
        return text.split(",")
    if name not in ALL_NUMBERS and not name.startswith(PREFIX):
        raise ValueError(f"{reprlib.repr(name)} is not a setting that a link can hold")
    return None if name in ("start", "depth", "stretch") and not text else parse_number(name, text)
