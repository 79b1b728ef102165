"""Find for each scheme the largest step that meets a tolerance at the end time."""

import argparse
import json
from dataclasses import asdict

from dashboard.cli import problem
from dashboard.cli.terminal import aligned, progress_bar
from dashboard.common.wording import duration, understood
from kdvcore.advice.tuning import LIMIT, Tuning
from kdvcore.formula.numerals import parse_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    problem.add_arguments(parser, with_tau=False)
    parser.add_argument(
        "--tolerance", metavar="N", default="1e-3", help="in the chosen norm; default: %(default)s"
    )
    parser.add_argument(
        "--limit", metavar="N", default=str(LIMIT), help="try no run of more seconds than this"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def execute(options: argparse.Namespace) -> None:
    s = problem.settings_from(options, own_schemes=["exp2", "etdrk4"])
    tolerance = parse_number("--tolerance", options.tolerance)
    tuning = Tuning(s, tolerance, parse_number("--limit", options.limit))
    with progress_bar("tuning") as report:
        for _ in tuning.slices():
            report(len(tuning.results) / len(s.schemes))
    results = tuning.results
    if options.json:
        print(json.dumps({name: asdict(tuned) for name, tuned in results.items()}))
        return
    if formula := understood(s):
        print(formula)
    print(f"{s.norm} error at most {tolerance:g} at t = {s.t_end:g} on {s.points} points.")
    rows = [
        [name, f"{tuned.tau:g}", f"{tuned.error:.2e}", duration(tuned.seconds)]
        for name, tuned in results.items()
        if tuned.seconds is not None
    ]
    if rows:
        print(aligned([["scheme", "tau", "error", "time"], *rows]))
    for name, tuned in results.items():
        if words := tuned.obstacle or tuned.remark:
            print(f"{name}: {words}")
