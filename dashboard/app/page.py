"""The page: one viewer's model and views, placed in assets/page.html."""

from base64 import b64encode
from functools import cache, partial
from typing import Any

import panel as pn
from bokeh.document import Document
from panel.io.resources import get_dist_path, get_env

from dashboard.app import log_filters
from dashboard.app.dev_reload import Reloader
from dashboard.common.resources import asset
from dashboard.common.templates import TEMPLATES
from dashboard.live.advisor import Advisor
from dashboard.live.broadcast import Broadcast
from dashboard.live.predictor import Predictor
from dashboard.live.stream import FrameStream
from dashboard.live.sweeps import SweepRunner
from dashboard.model.links import open_link
from dashboard.model.playback import SPEEDS, Playback
from dashboard.replay.document import replay_writer
from dashboard.views.controls.address import Address
from dashboard.views.controls.equation import EquationView
from dashboard.views.controls.export import ExportView
from dashboard.views.controls.lesson import LessonView
from dashboard.views.controls.message import Message
from dashboard.views.controls.pins import PinsView
from dashboard.views.controls.scheme_editor import SchemeEditor
from dashboard.views.controls.schemes import SchemeChoice
from dashboard.views.controls.settings import Controls, MoreControls
from dashboard.views.controls.share import ShareView
from dashboard.views.controls.status import Status
from dashboard.views.controls.transport import Transport
from dashboard.views.parts.bridge import Bridge, Deferred
from dashboard.views.plots.error import ErrorView
from dashboard.views.plots.invariants import InvariantsView
from dashboard.views.plots.method import MethodView
from dashboard.views.plots.solitons import SolitonsView
from dashboard.views.plots.spacetime import SpacetimeView
from dashboard.views.plots.sweep import SweepView
from dashboard.views.plots.tune import TuneView
from dashboard.views.plots.wave import DifferenceView, SpectrumView, WaveView
from kdvcore.schemes import SCHEMES
from kdvcore.stepping import backend

STYLES = ("style", "layout", "tables")
SCRIPTS = (
    "commands", "connection", "packets", "targets", "figures", "stream", "transport", "pointer",
    "drawing", "gestures", "stage", "shell", "address", "share", "labels", "painting",
)  # fmt: skip

log_filters.install()


class Page(pn.Template):
    """Panel's template, without two costs that took a third of the time to open a tab."""

    def __repr__(self) -> str:
        return "Page()"  # Panel would describe every part again each time one is added.

    def _init_doc(self, doc: Document | None = None, *args: Any, **kwargs: Any) -> Document:
        with (doc or pn.state.curdoc).models.freeze():  # Index the models once, not once a part.
            return super()._init_doc(doc, *args, **kwargs)


def build_page(join_url: str = "") -> Page:
    """The page for the tab that is being opened, with the settings in its link.

    Shared links start with `join_url`, or else with the address that the tab was opened at.
    """
    backend.never_wait()
    pn.extension("mathjax")
    # Panel turns its style sheets from the internet to this server only as it writes the HTML.
    # With --num-procs, the websocket may reach a process that never did.
    pn.state.curdoc.template_variables["dist_url"] = get_dist_path()
    arguments = pn.state.session_args.items()
    query = {name: texts[-1].decode(errors="replace") for name, texts in arguments}
    simulation = open_link(query)
    from_file = [scheme for scheme in SCHEMES.values() if scheme.is_own]
    if from_file and not query.keys() & {"v", "schemes", "lesson"}:
        simulation.change(schemes=[*simulation.schemes, *from_file])
    playback, stream = Playback(simulation), FrameStream()
    bridge = Bridge(simulation, lambda: playback.playing, base_url=join_url)
    is_watched = partial(_is_connected, pn.state.curdoc)
    runner, predictor = SweepRunner(simulation, is_watched), Predictor(simulation, is_watched)
    placed = {
        "lesson": LessonView(simulation, bridge, runner),
        "method": MethodView(simulation, bridge),
        "export": ExportView(simulation, playback, bridge, replay_writer),
    }
    written = [
        WaveView(simulation, bridge, predictor),
        DifferenceView(simulation, bridge),
        ErrorView(simulation, bridge),
        SpacetimeView(simulation, bridge, predictor),
        SpectrumView(simulation, bridge),
        InvariantsView(simulation, bridge, is_watched),
        SweepView(simulation, bridge, runner),
        Address(simulation, bridge),
        Transport(simulation, playback, bridge),
        SchemeChoice(simulation, bridge),
        SchemeEditor(simulation, bridge),
        Status(simulation, playback, Advisor(simulation, is_watched), bridge),
        ShareView(simulation, bridge),
        PinsView(simulation, bridge, is_watched),
        SolitonsView(simulation, bridge, predictor),
        TuneView(simulation, bridge, is_watched),
        Message(simulation, bridge),
    ]
    still = {
        "controls": Controls(simulation),
        "more": Deferred(bridge, "more", lambda: MoreControls(simulation)),
        "equation": EquationView(simulation),
        "backstage": pn.Row(stream, bridge, *([Reloader()] if pn.config.autoreload else [])),
    }
    page = Page(_template(), items=placed | still)
    page.add_variable("parts", TEMPLATES.get_template("parts.html"))
    page.add_variable("speeds", SPEEDS)
    page.add_variable("join_url", join_url)
    page.add_variable("style", "".join(asset(f"{name}.css") for name in STYLES))
    page.add_variable("scripts", [asset(f"js/{name}.js") for name in SCRIPTS])
    page.add_variable("logo", b64encode(asset("logo.svg").encode()).decode())

    Broadcast(pn.state.curdoc, playback, [*placed.values(), *written], stream)
    stream.on_confirmed(lambda: stream.has_shown and backend.compile_in_background())
    return page


@cache
def _template() -> Any:
    """Compiled once, in the environment that holds Panel's base template."""
    return get_env().from_string(asset("page.html"))


def _is_connected(document: Document) -> bool:
    context = document.session_context
    return bool(context and context.session and context.session.connection_count)
