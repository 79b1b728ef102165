"""A course as a static site: a contents page, and each lesson with its tries."""

import json
from base64 import b64encode
from collections.abc import Generator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

from threadpoolctl import threadpool_limits

from dashboard.common.maths import with_maths
from dashboard.common.templates import TEMPLATES
from dashboard.model.recorded import Recorded
from dashboard.viewer.document import common, script, style, viewer_html
from dashboard.viewer.reel import Reel
from dashboard.workspace.lessons import Course
from dashboard.workspace.limits import on_the_page
from kdvcore.runs.run import Run
from kdvcore.stepping import backend

MOST_BYTES = 750_000
"""For one run."""


def site_files(course: Course) -> Generator[tuple[str, bytes], None, None]:
    """Each file's path and content. The contents page comes last, once its links all work."""
    yield "viewer.js", script("course").encode()
    yield "viewer.css", style().encode()
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        try:
            for files in pool.map(partial(_lesson_files, course), course):
                yield from files.items()
        finally:
            pool.shutdown(cancel_futures=True)
    contents = TEMPLATES.get_template("contents.html")
    yield "index.html", contents.render(common(), course=course, typeset=with_maths).encode()


def _lesson_files(course: Course, name: str) -> dict[str, bytes]:
    threadpool_limits(1)
    backend.expect_work(backend.WORTH_COMPILING, 1)
    lesson, files = course[name], {}
    opening = Recorded(Run(on_the_page(lesson.settings)), lesson.at())
    opening.complete()
    spoken_of = {lesson.at(step).view.tab for step in lesson.steps}
    for place, step in enumerate(lesson.steps):
        # As on the page, a try starts from the lesson, whose errors stay as faint curves.
        shown = Recorded.copy_of(opening)
        if step is not None:
            shown.open(lesson.at(step), extends=False)
            shown.complete()
        reel = Reel(shown, course, without={"spectrum"} - spoken_of)
        packed = reel.packed(list(shown.run.frames), MOST_BYTES, coarse=True)
        call = f"kdvlab.takeReel({place}, {json.dumps(b64encode(packed).decode())})\n"
        files[f"runs/{name}.{place}.js"] = call.encode()
    runs = list(files)
    return files | {f"{name}.html": viewer_html("course", lesson.title, runs=runs)}
