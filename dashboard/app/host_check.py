"""Refuses every request, for a page or a websocket, that calls the server by a foreign name.

Tornado accepts a websocket whose Origin equals its Host, so the allowed origins alone would let in
any site that points a name of its own at this computer.
"""

from collections.abc import Callable
from html import escape
from typing import Any
from urllib.parse import urlsplit

from bokeh.server.util import check_allowlist, match_host
from bokeh.settings import settings as bokeh_settings
from tornado.httputil import HTTPServerRequest
from tornado.web import RedirectHandler, RequestHandler

OWN_NAMES = ("localhost", "127.0.0.1", "[::1]")
_PAGE = """<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>KdV Lab</title>
<p>KdV Lab does not answer to the name {name}.</p>
<p>{advice}</p>
</html>
"""


def install(application: Any, advice: Callable[[HTTPServerRequest], str], prefix: str) -> None:
    """The names of `application`'s websocket origins pass, at any port: a tunnel may change that.

    `advice` is HTML for the refused. `prefix` is the public path, which a proxy may leave on.
    """
    find = application.find_handler

    def find_handler(request: HTTPServerRequest, **options: Any) -> Any:
        names = (origin.rpartition(":")[0] or origin for origin in _origins(application))
        host = request.host_name
        if host not in OWN_NAMES and not any(match_host(host, name.lower()) for name in names):
            return application.get_handler_delegate(request, _Refusal, {"advice": advice})
        if prefix and request.path == prefix:  # The page's own addresses are relative.
            return application.get_handler_delegate(request, RedirectHandler, {"url": f"{prefix}/"})
        if request.path.startswith(f"{prefix}/"):
            request.path = request.path.removeprefix(prefix)
        return find(request, **options)

    application.find_handler = find_handler


def is_listed(application: Any, origin: str) -> bool:
    return bool(check_allowlist(urlsplit(origin).netloc.lower(), _origins(application)))


def _origins(application: Any) -> list[str]:
    return list(bokeh_settings.allowed_ws_origin() or application.websocket_origins)


class _Refusal(RequestHandler):
    def initialize(self, advice: Callable[[HTTPServerRequest], str]) -> None:
        self._advice = advice

    def prepare(self) -> None:
        self.set_status(403)
        name, advice = escape(self.request.host_name), self._advice(self.request)
        self.finish(_PAGE.format(name=name, advice=advice))
