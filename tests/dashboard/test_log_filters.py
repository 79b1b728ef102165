import logging
from types import SimpleNamespace
from unittest.mock import Mock

from bokeh.server.connection import ServerConnection
from bokeh.server.views.ws import WSHandler

from dashboard import log_filters


def test_closing_a_dropped_connection_is_not_logged_but_other_failures_are(caplog):
    log_filters.install()
    connection = ServerConnection(Mock(), Mock(), Mock(), Mock())
    connection.detach_session()
    handler = SimpleNamespace(connection=connection, close_code=None, close_reason=None)
    failures = {"close": lambda: WSHandler.on_close(handler), "other": lambda: connection.session}
    for name, fail in failures.items():
        try:
            fail()
        except AssertionError:
            logging.getLogger("tornado.application").exception(name)
    assert caplog.messages == ["other"]
