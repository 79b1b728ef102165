"""Run one problem to its end time, and say how wrong the result is."""

import argparse
import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

import numpy as np

from dashboard.charts.errors import error_chart
from dashboard.charts.theory import with_heights
from dashboard.charts.waves import difference_chart, wave_chart
from dashboard.cli import problem
from dashboard.cli.computation import Computation
from dashboard.cli.report import Report
from dashboard.cli.terminal import check_ending, progress_bar, write_whole
from dashboard.common import wording
from dashboard.common.lessons import LESSONS, usually_marked
from dashboard.common.wording import caption
from dashboard.output.exports import EXPORTS, PICTURES, REPLAY, Export, picture
from kdvcore.advice.guess import Wish, leading_scheme
from kdvcore.advice.proposal import checked_tolerance
from kdvcore.advice.remedy import find_remedy
from kdvcore.base import checks
from kdvcore.base.arrays import Values
from kdvcore.base.failures import SchemeError
from kdvcore.files.results import Recording, errors_csv
from kdvcore.formula.numerals import parse_number
from kdvcore.problem.settings import NUMBERS, Settings
from kdvcore.runs.run import Frame, Run
from kdvcore.runs.theory import Theory
from kdvcore.runs.work import finish
from kdvcore.solver.integrator import checked_times

MOST_TIMES = 10_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    problem.add_arguments(parser, with_tau=True)
    parser.add_argument(
        "--tolerance",
        metavar="N",
        help="without --tau: find a step and a grid that end within this share of the initial "
        "wave's peak or its range, whichever is smaller (default for a formula or a profile: 1e-3)",
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="by its ending: .csv (final profiles), errors.csv (error history), .nc (the run), "
        ".html (a replay), .png, .svg, .pdf, .gif, .py (a script) or .json (the settings)",
    )
    parser.add_argument(
        "--times", metavar="LIST", help="for --out and --json: such as 0,0.7,2 or 0..2:21"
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
    endings = dict.fromkeys(each.ending for each in (*EXPORTS, REPLAY))
    ending = check_ending(options.out, [*endings, *PICTURES])
    export = _export_for(options.out) if ending else None
    settings, wish = problem.settings_from(options, own_schemes=["exp2"]), _wish(options)
    job = Computation(
        wish,
        times=None if options.times is None else _times(options.times, settings),
        follow=bool(
            options.errors
            or ending in (*PICTURES, REPLAY.ending)
            or (export and export.write is errors_csv)
        ),
        estimated=not options.no_estimate,
    )
    with progress_bar("running") as show:
        tried = finish(job.work(settings), lambda: show(job.forecast.progress))
    run = tried.run
    if taken := [name for name in run.settings.schemes if name not in settings.schemes]:
        asked = leading_scheme(settings)
        note = f"{asked} did not reach the tolerance in good time, so this is {taken[0]}."
        print(f"note: {note} --scheme {asked} insists on it.", file=sys.stderr)
    if ending == REPLAY.ending:  # Even after a blow-up, which is what some lessons are about.
        write_whole(options.out, _replay(run, job.frames, options.lesson))
    if run.all_failures:
        _fail(run, wish)
    if export:
        whole = Recording.of(run, run.settings, run.frames.latest)
        recording = Recording.at_times(run, job.frames) if job.frames else whole
        write_whole(options.out, export.write(recording))
    elif ending in PICTURES:
        write_whole(options.out, _picture(run, ending))
    promised = options.tolerance is not None or "tau" in wish.open
    report = Report(run, tried.errors, wish.tolerance if promised else None, job.frames)
    for line in report.warnings():
        print(f"warning: {line}", file=sys.stderr)
    print(json.dumps(report.as_object()) if options.json else report.summary())
    if job.faults:
        raise job.faults[0]


def _times(text: str, settings: Settings) -> Values:
    ends, _, count = text.partition(":")
    times = [parse_number("--times", part) for part in ends.split(".." if ".." in ends else ",")]
    if ".." in ends:
        if len(times) != 2 or not count.isdecimal() or not 2 <= float(count) <= MOST_TIMES:
            raise ValueError(f"a range of --times needs a count up to {MOST_TIMES}, as in 0..2:21")
        times = np.linspace(times[0], times[1], int(count)).tolist()
    return checked_times(times, settings.t_end, settings.points)


def _picture(run: Run, ending: str) -> bytes:
    s, frame = run.settings, run.frames.latest
    wave = with_heights(wave_chart(run, frame), Theory(s))
    charts = [wave, difference_chart(run, frame), error_chart(run, s)]
    return picture(charts, caption(s, s.t_end), ending)


def _replay(run: Run, chosen: list[Frame], lesson_name: str | None) -> bytes:
    from dashboard.replay.document import replay_html  # Bokeh is slow to import.
    from dashboard.replay.snapshot import Snapshot

    if not run.finished:  # It stopped at one scheme's failure, and the others can go on.
        with progress_bar("running") as show:
            finish(run.slices(past_failures=True), lambda: show(run.steps / run.total_steps))
    lesson = LESSONS[checks.one_of("--lesson", lesson_name, LESSONS)] if lesson_name else None
    marks = usually_marked(run.settings, lesson)
    return replay_html(Snapshot(run, run.settings, lesson, marks, chosen))


def _wish(options: argparse.Namespace) -> Wish:
    """A formula or a profile leaves τ and the grid open; other problems, only with a tolerance."""
    own = options.formula is not None or options.profile is not None
    wants_tau = options.tau is None and (own or options.tolerance is not None)
    wants_grid = options.points is None and (wants_tau or options.formula is not None)
    names_schemes = problem.names_schemes(options) or options.lesson or options.settings
    wants_scheme = wants_tau and not names_schemes
    wish = Wish(["tau"] * wants_tau + ["points"] * wants_grid + ["schemes"] * wants_scheme)
    if options.tolerance is None:
        return wish
    return replace(
        wish, tolerance=checked_tolerance(parse_number("--tolerance", options.tolerance))
    )


def _fail(run: Run, wish: Wish) -> NoReturn:
    if isinstance(run.all_failures[0], SchemeError):
        raise run.all_failures[0]
    remedy, failure = finish(find_remedy(run, int(NUMBERS["points"].high))), run.all_failures[0]
    # What was left open is named too, or it would be chosen afresh.
    changes = {name: getattr(run.settings, name) for name in wish.open} | remedy.changes
    flags = wording.as_flags(changes)
    if run.settings.replace(**remedy.changes).formulas != run.settings.formulas:
        flags += " without --scheme-formula"
    untried = "" if remedy.tried else "; this advice is a rule of thumb"
    failure.add_note(f"try {flags} ({remedy.cause.value}{untried})")
    raise failure


def _export_for(path: Path) -> Export | None:
    """By its whole name, as for errors.csv, or else by its ending."""
    fitting = [each for each in EXPORTS if path.name.lower().endswith(f".{each.ending}")]
    return max(fitting, key=lambda each: path.name.lower().endswith(each.filename), default=None)
