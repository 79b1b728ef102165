"""Refuses every request, for a page or a websocket, that calls the server by a foreign name.

Tornado accepts a websocket whose Origin equals its Host, so the allowed origins alone would let in
any site that points a name of its own at this computer.
"""

import re
from html import escape
from ipaddress import ip_address

from tornado.web import Application, RequestHandler

from dashboard.app.network import Listening

_PAGE = """<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>KdV Lab</title>
<p>KdV Lab does not answer to the name {name}.</p>
<p>Open {links}.</p>
</html>
"""


def install(application: Application, listening: Listening) -> None:
    own = "|".join(map(re.escape, listening.hosts))
    # Tornado matches the name in lower case, and without the port, which a tunnel may change.
    application.add_handlers(rf"(?!(?:{own})$).*", [(r".*", _Refusal, {"listening": listening})])


class _Refusal(RequestHandler):
    def initialize(self, listening: Listening) -> None:
        self._listening = listening

    def prepare(self) -> None:
        is_here = ip_address(self.request.remote_ip or "127.0.0.1").is_loopback
        urls = [self._listening.own_url] if is_here else self._listening.join_urls
        settings = f"?{self.request.query}" if self.request.query else ""
        links = " or ".join(f'<a href="{escape(url + settings)}">{url}</a>' for url in urls)
        self.set_status(403)
        self.finish(_PAGE.format(name=escape(self.request.host_name), links=links))
