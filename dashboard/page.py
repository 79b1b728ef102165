"""The page: one viewer's model and views, placed in assets/page.html."""

from base64 import b64encode
from typing import Any

import panel as pn
from bokeh.document import Document

from dashboard.broadcast import Broadcast
from dashboard.model import Simulation
from dashboard.playback import Playback
from dashboard.resources import asset
from dashboard.stream import FrameStream
from dashboard.studies import StudyRunner
from dashboard.views.controls import Controls, MoreControls
from dashboard.views.convergence import ConvergenceView
from dashboard.views.equation import EquationView
from dashboard.views.error import ErrorView
from dashboard.views.invariants import InvariantsView
from dashboard.views.lesson import LessonView
from dashboard.views.message import Message
from dashboard.views.method import MethodView
from dashboard.views.spacetime import SpacetimeView
from dashboard.views.spectrum import SpectrumView
from dashboard.views.status import Status
from dashboard.views.transport import Transport
from dashboard.views.viewport import Deferred, Viewport
from dashboard.views.wave import WaveView


class Page(pn.Template):
    """Panel's template, without two costs that took a third of the time to open a tab."""

    def __repr__(self) -> str:
        return "Page()"  # Panel would describe every part again each time one is added.

    def _init_doc(self, doc: Document | None = None, *args: Any, **kwargs: Any) -> Document:
        with (doc or pn.state.curdoc).models.freeze():  # Index the models once, not once a part.
            return super()._init_doc(doc, *args, **kwargs)


def build_page(simulation: Simulation) -> Page:
    pn.extension("mathjax")
    playback, stream, viewport = Playback(simulation), FrameStream(), Viewport()
    runner = StudyRunner(simulation)
    pn.state.on_session_destroyed(lambda _: runner.cancel())
    live = {
        "lesson": LessonView(simulation),
        "transport": Transport(simulation, playback),
        "wave": WaveView(simulation),
        "error": ErrorView(simulation),
        "status": Status(simulation, playback),
        "spacetime": SpacetimeView(simulation, viewport),
        "spectrum": SpectrumView(simulation, viewport),
        "invariants": InvariantsView(simulation, viewport),
        "convergence": ConvergenceView(simulation, viewport, runner),
        "method": MethodView(simulation, viewport),
    }
    still = {
        "controls": Controls(simulation),
        "more": Deferred(viewport, "more", lambda: MoreControls(simulation)),
        "equation": EquationView(simulation),
        "message": Message(simulation),
        "backstage": pn.Row(stream, viewport),
    }
    page = Page(asset("page.html"), items=live | still)
    page.add_variable("style", asset("style.css"))
    page.add_variable("scripts", [asset(f"js/{name}.js") for name in ("labels", "tabs")])
    page.add_variable("logo", b64encode(asset("logo.svg").encode()).decode())

    Broadcast(pn.state.curdoc, playback, list(live.values()), stream)
    return page
