"""The lessons: one file each in assets/lessons, named NN-name.toml to set their order."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dashboard.common.resources import ASSETS
from kdvcore.problem.settings import Settings


@dataclass(frozen=True)
class Try:
    """A change to the lesson's own settings, and what then happens."""

    label: str
    then: str
    change: dict[str, Any] = field(default_factory=dict)
    sweep: dict[str, str] = field(default_factory=dict)
    """The settings to sweep afterwards, with their values as they would be typed."""
    show: str = ""
    marks: bool | None = None


@dataclass(frozen=True)
class Lesson:
    title: str
    watch: str
    tries: list[Try]
    values: dict[str, Any]
    tab: str | None = None
    large: str = "wave"
    """Which of "wave", "error" and "diagnostic" gets the most room."""
    sweep: dict[str, str] = field(default_factory=dict)
    """As for a try; it starts with the lesson."""
    show: str = ""
    marks: bool | None = None
    """Whether theory's marks are drawn, if not as usual."""
    invariant: str = "momentum"
    playback_speed: float = 1
    paused: bool = False
    """Whether it waits at t = 0, so that a class can guess first."""

    @property
    def settings(self) -> Settings:
        return Settings.preset(**self.values)


def usually_marked(settings: Settings, lesson: Lesson | None) -> bool:
    """Unless the lesson says otherwise, only a lone soliton goes without theory's marks."""
    return settings.initial != "soliton" if lesson is None or lesson.marks is None else lesson.marks


def _read(path: Path) -> Lesson:
    data = tomllib.loads(path.read_text(encoding="utf-8"))
    tries = [Try(**entry) for entry in data.pop("try")]
    return Lesson(tries=tries, values=data.pop("settings"), **data)


LESSONS = {
    path.stem.partition("-")[2]: _read(path) for path in sorted(ASSETS.glob("lessons/*.toml"))
}
