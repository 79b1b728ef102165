"""The schemes that one viewer can switch on: ours, and the latest that they typed."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count

from kdvcore.problem.settings import SCHEME_PREFIX
from kdvcore.schemes import MOST_TYPED, SCHEMES, Scheme, scheme_from


class Shelf:
    def __init__(self) -> None:
        self._typed: dict[str, Scheme] = {}
        self._running: tuple[Scheme, ...] = ()

    @property
    def schemes(self) -> list[Scheme]:
        return list((SCHEMES | self._typed).values())

    @property
    def resting(self) -> dict[str, str]:
        """The formulas of the typed ones that are not running, by their keys."""
        resting = (scheme for name, scheme in self._typed.items() if name not in self._running)
        return {SCHEME_PREFIX + scheme.name: scheme.formula for scheme in resting}

    def fill(self, running: tuple[Scheme, ...], resting: Mapping[str, str]) -> None:
        self._typed = {}
        self.keep(running)
        for key, formula in resting.items():
            if (name := key.removeprefix(SCHEME_PREFIX)) not in running:
                self._typed[name] = self.typed(formula, name)
        self.keep(running)

    def keep(self, running: tuple[Scheme, ...]) -> None:
        self._running = running
        self._typed |= {scheme.name: scheme for scheme in running if scheme.is_typed}
        self._typed = self._latest(MOST_TYPED)

    def typed(self, formula: str, name: str) -> Scheme:
        """With the colour of the one that it replaces, or else with a free one."""
        staying = SCHEMES | self._latest(MOST_TYPED - (name not in self._typed))
        numbers = {other.name: other.number for other in staying.values()}
        free = next(n for n in count() if n not in numbers.values())
        return replace(scheme_from(formula, name), number=numbers.get(name, free))

    def _latest(self, most: int) -> dict[str, Scheme]:
        resting = [name for name in self._typed if name not in self._running]
        leaving = resting[: max(len(self._typed) - most, 0)]
        return {name: scheme for name, scheme in self._typed.items() if name not in leaving}
