"""Write the lessons as a static site, which needs no server and no Python."""

import argparse
import sys
from contextlib import closing
from pathlib import Path

from dashboard.cli.terminal import make_folder, write_whole
from dashboard.workspace.lessons import LESSONS, Course, is_file
from kdvcore.base import checks


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="made if missing")
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--lessons", type=Path, metavar="DIR", help="these, in place of ours")
    source.add_argument("--lesson", metavar="NAME", help="only this one, or this FILE.toml")


def execute(options: argparse.Namespace) -> None:
    course, faults = Course(), []
    if options.lessons:
        faults = course.add_folder(options.lessons)
    elif options.lesson is None:
        course = LESSONS
    elif is_file(options.lesson):
        course.add(Path(options.lesson))
    else:
        course = LESSONS.only(checks.one_of("--lesson", options.lesson, LESSONS))
    for fault in faults:
        print(f"warning: left out {fault}", file=sys.stderr)
    if not course:
        raise ValueError(f"no lesson in {options.lessons} could be read")
    make_folder(options.out / "runs")
    from dashboard.viewer.site import site_files  # Bokeh is slow to import.

    size = 0
    with closing(site_files(course)) as files:
        for name, content in files:
            write_whole(options.out / name, content)
            size += len(content)
            if name.endswith(".html"):
                print(f"  wrote {options.out / name}", flush=True)
    print(f"Open {options.out / 'index.html'}. The site has {size / 1e6:.1f} MB.")
