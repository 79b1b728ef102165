"""Run one problem to its end time."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from dashboard.cli import problem
from dashboard.cli.terminal import check_writable, progress_bar, write_whole
from dashboard.exports import EXPORTS, Export
from kdvcore.files.results import Recording, errors_csv
from kdvcore.norms import norm_index
from kdvcore.reference import NoReference
from kdvcore.run import Run
from kdvcore.timestep import needs_finer_grid, tau_after


def add_arguments(parser: argparse.ArgumentParser) -> None:
    problem.add_arguments(parser, with_tau=True)
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="by its ending: .csv (final profiles), errors.csv (error history), .nc (the run), "
        ".gif, .py (a script) or .json (the settings)",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--errors",
        action="store_true",
        help="measure errors even without an exact solution, by a much slower reference run",
    )


def execute(options: argparse.Namespace) -> None:
    export = _export_for(options.out) if options.out else None
    settings = problem.settings_from(options, own_schemes=["exp2"])
    measured = options.errors or settings.wave.exact or (export and export.write is errors_csv)
    run = Run(settings, None if measured else NoReference(settings.points))
    with progress_bar("running") as report:
        for frame in run.frames_until(run.total_steps):
            for failure in run.all_failures:
                smaller = f"try --tau {tau_after(failure, settings):g}"
                failure.add_note("try more --points" if needs_finer_grid(failure) else smaller)
                raise failure
            report(frame.t / settings.t_end)

    if export:
        write_whole(options.out, export.write(Recording.of(run, settings, run.frames.latest)))
    if settings.wave.jumps:
        print("warning: The profile jumps across the periodic boundary.", file=sys.stderr)
    if not run.resolved:
        print("warning: The grid does not resolve the wave; raise --points.", file=sys.stderr)
    print(json.dumps(_as_object(run)) if options.json else _summary(run))


def _export_for(path: Path) -> Export:
    check_writable(path)
    name = path.name.lower()
    by_name = (export for export in EXPORTS if name.endswith(export.filename))
    by_suffix = (export for export in EXPORTS if Path(export.filename).suffix == Path(name).suffix)
    export = next(by_name, None) or next(by_suffix, None)
    if export is None:
        suffixes = dict.fromkeys(Path(export.filename).suffix for export in EXPORTS)
        raise ValueError(f"--out must end in one of {', '.join(suffixes)}, not {path.name!r}")
    return export


def _as_object(run: Run) -> dict[str, Any]:
    settings, frame = run.settings, run.frames.latest
    scheme = "exp2" if "exp2" in settings.schemes else settings.schemes[0]
    index, measured = norm_index(settings.norm), bool(run.reference.description)
    return {
        "t": frame.t,
        "x": settings.grid.x.tolist(),
        "u": frame.waves[scheme].tolist(),
        "scheme": scheme,
        "steps": run.steps,
        "schemes": {
            name: {"u": u.tolist(), "error": frame.errors.of[name][index] if measured else None}
            for name, u in frame.waves.items()
        },
        "floor": frame.errors.floor[index] if measured else None,
        "settings": settings.as_dict(),
    }


def _summary(run: Run) -> str:
    s, frame = run.settings, run.frames.latest
    lines = [
        f"a = {s.nonlinearity:g}, b = {s.dispersion:g} on {s.points} points in "
        f"[{s.grid.start:g}, {s.grid.start + s.length:g})",
        f"{run.steps} steps of tau = {s.tau:g} to t = {frame.t:g}",
    ]
    index = norm_index(s.norm)
    for name, u in frame.waves.items():
        bound = frame.errors.upper_bound(name, index)
        size = f"under {bound:.1e}" if bound else f"{frame.errors.of[name][index]:.4e}"
        measured = f", {s.norm} error {size}" if run.reference.description else ""
        lines.append(f"{name}: u from {u.min():.6g} to {u.max():.6g}{measured}")
    lines.append(run.reference.description or "Add --errors to measure the error.")
    return "\n".join(lines)
