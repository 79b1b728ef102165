"""Print a convergence table: the error at the end time for a range of steps."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from dashboard.charts.sweeps import sweep_chart
from dashboard.cli import problem
from dashboard.cli.forecast import announce
from dashboard.cli.terminal import aligned, check_ending, progress_bar, write_whole
from dashboard.common.wording import UNSTRAIGHT, caption, fitted_order, understood
from dashboard.output.exports import PICTURES, picture
from kdvcore.files.tables import study_csv
from kdvcore.formula.numerals import parse_number
from kdvcore.problem.timestep import SMALLEST_TAU
from kdvcore.sweeps.spans import default_span, round_taus
from kdvcore.sweeps.study import Study
from kdvcore.sweeps.sweep import FITTED_POINTS, USABLE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    problem.add_arguments(parser, with_tau=False)
    parser.add_argument("--largest-tau", metavar="N", help="default: one that suits the problem")
    parser.add_argument("--smallest-tau", metavar="N", help="default: a hundredth of the largest")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="the points as .csv, or their plot as .png, .svg or .pdf",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def execute(options: argparse.Namespace) -> None:
    ending = check_ending(options.out, ["csv", *PICTURES])
    settings = problem.settings_from(options, own_schemes=["exp1", "exp2"])
    largest = default_span(settings)[0]
    if options.largest_tau is not None:
        largest = parse_number("--largest-tau", options.largest_tau)
    smallest = max(largest / 100, SMALLEST_TAU)
    if options.smallest_tau is not None:
        smallest = parse_number("--smallest-tau", options.smallest_tau)

    study = Study(settings, round_taus(largest, smallest))
    announce("This study", study.cost)
    with progress_bar("studying") as report:
        for _ in study.slices():
            report(study.progress)
    if ending in PICTURES:
        words = caption(settings, without={"tau"})
        write_whole(options.out, picture([sweep_chart(study, "error")], words, ending))
    elif ending:
        write_whole(options.out, study_csv(study))
    points = [asdict(point) for point in study.points]
    straight = {name: study.is_straight(name) for name in settings.schemes}
    result = {"points": points, "orders": study.orders, "straight": straight, "floor": study.floor}
    print(json.dumps(result) if options.json else _table(study))


def _table(study: Study) -> str:
    s = study.settings
    cells = {
        (p.tau, p.scheme): f"{p.error:.4e}" if p.outcome == USABLE else p.outcome
        for p in study.points
    }
    rows = [
        ["tau", *s.schemes],
        *([f"{tau:g}", *(cells[tau, name] for name in s.schemes)] for tau in study.taus),
        ["order", *(fitted_order(study, name) or "-" for name in s.schemes)],
    ]
    return "\n".join(
        [
            *filter(None, [understood(s)]),
            f"{s.norm} error at t = {s.t_end:g} on {s.points} points.",
            study.reference.description,
            aligned(rows),
            f"Each order is fitted to the {FITTED_POINTS} smallest usable steps.",
            *[UNSTRAIGHT] * (not all(map(study.is_straight, s.schemes))),
        ]
    )
