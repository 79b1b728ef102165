"""Find for each scheme the largest step that meets a tolerance at the end time."""

import argparse
import json
from dataclasses import asdict

from dashboard.cli import problem
from kdvcore.advice.tuning import LIMIT
from kdvcore.calls.display import as_text
from kdvcore.calls.sweeps import tune
from kdvcore.formula.numerals import parse_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    problem.add_arguments(parser, with_tau=False)
    parser.add_argument(
        "--tolerance", metavar="N", help="in the chosen norm; default: the lesson's, or 1e-3"
    )
    parser.add_argument(
        "--limit", metavar="N", default=str(LIMIT), help="try no run of more seconds than this"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def execute(options: argparse.Namespace) -> None:
    s = problem.settings_from(options, own_schemes=["exp2", "etdrk4"])
    goal = (lesson := problem.lesson_of(options)) and lesson.workspace.tuning
    tolerance = goal.tolerance if goal else 1e-3
    if options.tolerance is not None:
        tolerance = parse_number("--tolerance", options.tolerance)
    result = tune(s, tolerance, limit=parse_number("--limit", options.limit))
    as_object = {name: asdict(tuned) for name, tuned in result.items()}
    print(json.dumps(as_object) if options.json else as_text(result.blocks()))
