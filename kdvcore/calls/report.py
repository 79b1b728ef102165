"""What `kdvlab run` says of a finished run."""

from dataclasses import dataclass
from typing import Any

from dashboard.cli.terminal import aligned
from dashboard.common import wording
from kdvcore.advice.guess import leading_scheme
from kdvcore.advice.remedy import on_finer_grid
from kdvcore.formula.steps import parse_step
from kdvcore.problem.settings import NUMBERS
from kdvcore.runs.errors import Errors
from kdvcore.runs.run import Frame, Run
from kdvcore.runs.theory import Theory
from kdvcore.schemes import as_scheme
from kdvcore.spectral.norms import norm_index


@dataclass(frozen=True)
class Report:
    run: Run
    errors: Errors | None
    """At the end time, unless the estimate was skipped."""
    tolerance: float | None
    frames: list[Frame]
    """Those at the chosen times, if any."""

    @property
    def _norm(self) -> int:
        return norm_index(self.run.settings.norm)

    def as_object(self) -> dict[str, Any]:
        run, settings, frame = self.run, self.run.settings, self.run.frames.latest
        scheme = "exp2" if "exp2" in settings.schemes else settings.schemes[0]
        measured = bool(run.reference.description)
        return {
            "t": frame.t,
            "x": settings.grid.x.tolist(),
            "u": frame.waves[scheme].tolist(),
            "scheme": scheme,
            **self._estimate(scheme),
            **({"times": [f.t for f in self.frames]} if self.frames else {}),
            **self._states(scheme),
            "steps": run.steps,
            "schemes": {
                name: {
                    "u": u.tolist(),
                    "error": frame.errors.of[name][self._norm] if measured else None,
                    **self._estimate(name),
                    **self._states(name),
                }
                for name, u in frame.waves.items()
            },
            "floor": frame.errors.floor[self._norm] if measured else None,
            "settings": settings.as_dict(),
            "understood": wording.understood(settings) or None,
        }

    def summary(self) -> str:
        run, s, frame = self.run, self.run.settings, self.run.frames.latest
        advection = f", c0 = {s.advection:g}" if s.advection else ""
        lines = [
            wording.understood(s),
            f"a = {s.nonlinearity:g}, b = {s.dispersion:g}{advection} on {s.points} points in "
            f"[{s.grid.start:g}, {s.grid.start + s.length:g})",
            f"{run.steps} steps of tau = {s.tau:g} to t = {frame.t:g}",
        ]
        for name, u in frame.waves.items():
            error, kind = frame.errors.drawn(name, self._norm)
            size = {"about": f"{error:.4e}", "under": f"under {error:.1e}"}.get(kind, kind)
            measured = f", {s.norm} error {size}" if run.reference.description else ""
            lines.append(f"{name}: u from {u.min():.6g} to {u.max():.6g}{measured}")
            if (scheme := as_scheme(name)).is_typed:
                lines.append(f"  {parse_step(scheme.formula).plain}. {wording.order_of(scheme)}")
            lines += self._total(name)
        return "\n".join(filter(None, [*lines, run.reference.description, *self._solitons()]))

    def _solitons(self) -> list[str]:
        s, frame, theory = self.run.settings, self.run.frames.latest, Theory(self.run.settings)
        if theory.remark:
            return [theory.remark]
        leader = leading_scheme(s)
        table = wording.soliton_table(theory.compare(frame.waves[leader], frame.t))
        return [
            f"Solitons, measured in {leader} where a peak stands apart:",
            aligned(table),
            *wording.uncertainties(theory.solitons),
        ]

    def warnings(self) -> list[str]:
        s, errors = self.run.settings, self.errors
        lines = ["The profile jumps across the periodic boundary."] * s.wave.jumps
        if errors is None:
            return lines
        lines += wording.far_off(errors, s.norm) + wording.not_known(errors, s.norm)
        if self.tolerance and errors.share(leader := leading_scheme(s)) > self.tolerance:
            misses = "misses" if errors.exceeds(leader, self.tolerance) else "may miss"
            goal = f"{self.tolerance:g} of {wording.measure(s)}"
            lines.append(f"{leader} {misses} the tolerance, {goal}.")
        held_back = [
            name
            for name in wording.held_back_by_grid(errors, self._norm)
            if errors.exceeds(name, wording.WORTH_A_WARNING, self._norm)
        ]
        if held_back:
            finer = on_finer_grid(s, int(NUMBERS["points"].high))
            advice = f" Try {wording.as_flags(finer)}" if finer else ""
            lines.append(wording.mostly_grid(held_back) + advice)
        return lines

    def _states(self, scheme: str) -> dict[str, Any]:
        return {"states": [f.waves[scheme].tolist() for f in self.frames]} if self.frames else {}

    def _estimate(self, scheme: str) -> dict[str, Any]:
        names = "total_error", "total_error_is", "grid_error", "error_over_peak", "over_peak_is"
        if (errors := self.errors) is None:
            return dict.fromkeys(names)
        grid = float(errors.split(scheme).grid[self._norm])
        largest = errors.share(scheme), errors.total(scheme, norm_index("max")).kind
        return dict(zip(names, (*errors.total(scheme, self._norm), grid, *largest), strict=True))

    def _total(self, scheme: str) -> list[str]:
        if self.errors is None:
            return []
        s = self.run.settings
        total, kind, grid, share, share_kind = self._estimate(scheme).values()
        if "unknown" in (kind, share_kind):
            return [f"  total {s.norm} error unknown"]
        bound = "" if share_kind == "about" else f"{share_kind} "
        lines = [
            f"  total {s.norm} error {kind} {total:.2e}; "
            f"the largest is {bound}{share:.1e} of {wording.measure(s)}"
        ]
        if scheme in wording.held_back_by_grid(self.errors, self._norm):
            return [*lines, f"  the grid's part is {grid:.2e}: {wording.MORE_POINTS}"]
        return [*lines, f"  the grid's part is {grid:.2e}"] if grid > 0.01 * total else lines
