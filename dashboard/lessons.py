"""The lessons: one file each in assets/lessons, named NN-name.toml to set their order."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dashboard.resources import ASSETS
from kdvcore.settings import Settings


@dataclass(frozen=True)
class Lesson:
    title: str
    watch: str
    things_to_try: list[str]
    values: dict[str, Any]
    tab: str | None = None
    playback_speed: float = 1

    @property
    def settings(self) -> Settings:
        return Settings.preset(**self.values)


def _read(path: Path) -> Lesson:
    data = tomllib.loads(path.read_text(encoding="utf-8"))
    return Lesson(things_to_try=data.pop("try"), values=data.pop("settings"), **data)


LESSONS = {
    path.stem.partition("-")[2]: _read(path) for path in sorted(ASSETS.glob("lessons/*.toml"))
}
