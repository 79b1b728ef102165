"""A file chooser that checks the size in the browser."""

from base64 import b64decode
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

import param
from panel.custom import JSComponent

from dashboard.common.resources import asset
from dashboard.live.file_work import in_background
from dashboard.model.simulation import Simulation
from dashboard.views.parts.widgets import styled
from kdvcore.files.text import check_size

T = TypeVar("T")

MOST_UPLOAD = 12_000_000
"""Any export of the page fits, and in base 64 it fits Bokeh's largest message."""


class FileChooser(JSComponent):
    """Panel's own sends any file whole, and a large one drops the connection without a word."""

    label = param.String()
    most_bytes = param.Integer(MOST_UPLOAD)

    _esm = asset("js/upload.js")


def upload(
    simulation: Simulation,
    label: str,
    tip: str,
    *,
    read: Callable[[bytes], T],
    use: Callable[[T], None],
) -> FileChooser:
    """A chosen file goes to `read` in the background, and the result to `use`."""

    def on_file(event: Any) -> None:
        file = event.data

        def work() -> T:
            check_size(file["size"], MOST_UPLOAD)
            return read(b64decode(file["content"]))

        def finish(outcome: Future[T]) -> None:
            with simulation.reporting(about=str(file["name"])[:80]):
                use(outcome.result())

        in_background(work, finish)

    chooser = FileChooser(label=label, **styled(tip, label=label, kind="solid"))
    chooser.on_msg(on_file)
    return chooser
