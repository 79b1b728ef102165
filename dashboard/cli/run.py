"""Run one problem to its end time, and say how wrong the result is."""

import argparse
import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from dashboard.charts.errors import error_chart
from dashboard.charts.waves import difference_chart, wave_chart
from dashboard.cli import problem
from dashboard.cli.forecast import Forecast
from dashboard.cli.report import Report
from dashboard.cli.terminal import check_ending, progress_bar, write_whole
from dashboard.common import wording
from dashboard.common.wording import caption
from dashboard.output.exports import EXPORTS, PICTURES, Export, picture
from kdvcore.advice.guess import Wish, guess
from kdvcore.advice.proposal import Trial, checked_tolerance, proposal
from kdvcore.advice.remedy import find_remedy
from kdvcore.files.results import Recording, errors_csv
from kdvcore.formula.numerals import parse_number
from kdvcore.problem.settings import NUMBERS, Settings
from kdvcore.runs.estimate import estimate
from kdvcore.runs.run import Run
from kdvcore.runs.work import Work, finish


def add_arguments(parser: argparse.ArgumentParser) -> None:
    problem.add_arguments(parser, with_tau=True)
    parser.add_argument(
        "--tolerance",
        metavar="N",
        help="without --tau: find a step and a grid that end within this share of the peak "
        "(default for a formula or a profile: 1e-3)",
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="by its ending: .csv (final profiles), errors.csv (error history), .nc (the run), "
        ".png, .svg, .pdf, .gif, .py (a script) or .json (the settings)",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--errors",
        action="store_true",
        help="follow the error through the whole run, by a much slower reference run",
    )
    parser.add_argument(
        "--no-estimate", action="store_true", help="skip the estimate of the total error"
    )


def execute(options: argparse.Namespace) -> None:
    ending = check_ending(options.out, [*dict.fromkeys(each.ending for each in EXPORTS), *PICTURES])
    export, pictured = _export_for(options.out) if ending else None, ending in PICTURES
    settings = problem.settings_from(options, own_schemes=["exp2"])
    wish = _wish(options)
    follow = bool(options.errors or pictured or (export and export.write is errors_csv))
    with progress_bar("running") as show:
        watch = Forecast(wish)
        work = _compute(settings, wish, watch, follow=follow, estimated=not options.no_estimate)
        tried = finish(work, lambda: show(watch.progress))
    run = tried.run
    if run.all_failures:
        _fail(run, wish)
    if export:
        recording = Recording.of(run, run.settings, run.frames.latest)
        write_whole(options.out, export.write(recording))
    if pictured:
        frame, words = run.frames.latest, caption(run.settings, run.settings.t_end)
        charts = [
            wave_chart(run, frame),
            difference_chart(run, frame),
            error_chart(run, run.settings),
        ]
        write_whole(options.out, picture(charts, words, ending))
    promised = options.tolerance is not None or "tau" in wish.open
    report = Report(run, tried.errors, wish.tolerance if promised else None)
    for line in report.warnings():
        print(f"warning: {line}", file=sys.stderr)
    print(json.dumps(report.as_object()) if options.json else report.summary())


def _wish(options: argparse.Namespace) -> Wish:
    """A formula or a profile leaves τ and the grid open; other problems, only with a tolerance."""
    own = options.formula is not None or options.profile is not None
    wants_tau = options.tau is None and (own or options.tolerance is not None)
    wants_grid = options.points is None and (wants_tau or options.formula is not None)
    wish = Wish(["tau"] * wants_tau + ["points"] * wants_grid)
    if options.tolerance is None:
        return wish
    return replace(
        wish, tolerance=checked_tolerance(parse_number("--tolerance", options.tolerance))
    )


def _compute(
    settings: Settings, wish: Wish, watch: Forecast, *, follow: bool, estimated: bool
) -> Work[Trial]:
    """A proposal's last trial serves as the run, unless that is to have a reference."""
    errors, measured = None, follow or bool(settings.wave.exact)
    if "tau" in wish.open:
        tried = yield from proposal(settings, wish, watch)
        settings, errors = tried.settings, tried.errors
        if not measured:
            return Trial(tried.run, errors if estimated else None)
    elif wish.open:
        settings = guess(settings, wish)
    watch(run := Run(settings, measured=measured))
    yield from run.slices()
    if run.all_failures or not estimated:
        return Trial(run, None)
    if settings.wave.exact:
        return Trial(run, run.errors.latest)
    return Trial(run, errors or (yield from estimate(run)))


def _fail(run: Run, wish: Wish) -> NoReturn:
    remedy, failure = finish(find_remedy(run, int(NUMBERS["points"].high))), run.all_failures[0]
    # What was left open is named too, or it would be chosen afresh.
    changes = {name: getattr(run.settings, name) for name in wish.open} | remedy.changes
    untried = "" if remedy.tried else "; this advice is a rule of thumb"
    failure.add_note(f"try {wording.as_flags(changes)} ({remedy.cause.value}{untried})")
    raise failure


def _export_for(path: Path) -> Export | None:
    """By its whole name, as for errors.csv, or else by its ending."""
    fitting = [each for each in EXPORTS if path.name.lower().endswith(f".{each.ending}")]
    return max(fitting, key=lambda each: path.name.lower().endswith(each.filename), default=None)
