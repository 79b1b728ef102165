"""Keeps Bokeh's harmless complaints out of the terminal, where they would alarm a lecturer."""

import logging
import traceback
import warnings


def install() -> None:
    logging.getLogger("bokeh.server.views.ws").addFilter(_is_not_about_a_closed_tab)
    logging.getLogger("tornado.application").addFilter(_is_not_a_second_close)
    # A part of the page was used straight after it was built.
    warnings.filterwarnings("ignore", "reference already known")


def _is_not_about_a_closed_tab(record: logging.LogRecord) -> bool:
    return "was closed" not in record.getMessage()


def _is_not_a_second_close(record: logging.LogRecord) -> bool:
    """A ping that meets a closing tab drops its session, and `on_close` then fails to find it."""
    _, error, trace = record.exc_info or (None, None, None)
    innermost = [frame.name for frame in traceback.extract_tb(trace)[-2:]]
    return not (isinstance(error, AssertionError) and innermost == ["on_close", "session"])
