"""The page on a server that `panel serve` has started."""

import gc
from html import escape
from typing import Any

from bokeh.server.tornado import BokehTornado
from tornado.httputil import HTTPServerRequest

from dashboard.app.equipment import equip
from dashboard.app.network import PublicUrl
from dashboard.app.server import announce_hall
from dashboard.app.venue import Venue


def take_over(context: Any, venue: Venue, public: PublicUrl | None) -> None:
    """`context` is Bokeh's record of the page, and has no way back to the server that holds it."""
    (application,) = (
        each
        for each in gc.get_referrers(BokehTornado)  # An instance refers to its class.
        if type(each) is BokehTornado and context in each._applications.values()
    )
    if public:
        application.websocket_origins.add(public.origin)
        venue.join_url = public.root + context.url.lstrip("/")
    equip(application, context, venue, public, _how_to_allow)
    if venue.hall and public:
        announce_hall([f"{public.root}follow"], f"{venue.join_url}#lead={venue.hall.key}")


def _how_to_allow(request: HTTPServerRequest) -> str:
    option = f"--allow-websocket-origin={escape(request.host)}"
    return f"If you run the server, add <code>{option}</code> to <code>panel serve</code>."
