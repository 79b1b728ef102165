"""`kdvlab serve`: the page on a server of its own."""

import errno
import gc
import logging
import signal
import sys
import webbrowser

import panel as pn
import segno
from bokeh.settings import settings as bokeh_settings
from threadpoolctl import threadpool_limits
from tornado.ioloop import IOLoop

from dashboard.app import door, host_check
from dashboard.app.delivery import CompressOnce, send_messages_at_once
from dashboard.app.network import Listening
from dashboard.app.page import build_page

SESSION_SECONDS = 60
"""How long a session waits for its tab. When a class joins at once, Bokeh's 15 s are too few."""


def serve(listening: Listening, *, show: bool) -> None:
    join_url = next(iter(listening.join_urls), "")
    threadpool_limits(1)  # After each eigenvalue problem, BLAS would keep every core spinning.
    # Checking each new page for mistakes in its layout is a tenth of the time to open it.
    bokeh_settings.perform_document_validation = False
    try:
        server = pn.serve(
            {"/": lambda: build_page(join_url)},
            title="KdV Lab",
            address=listening.address,
            port=listening.port,
            websocket_origin=listening.origins,
            unused_session_lifetime_milliseconds=1000 * SESSION_SECONDS,
            check_unused_sessions_milliseconds=5000,
            websocket_compression_level=1,
            location=False,
            show=False,
            start=False,
            verbose=False,
        )
    except OSError as error:
        reason = (
            "it is in use; try another --port"
            if error.errno == errno.EADDRINUSE
            else error.strerror
        )
        raise ValueError(
            f"cannot listen on {listening.address}:{listening.port}: {reason}"
        ) from None
    host_check.install(server._tornado, listening)
    server._tornado.add_transform(CompressOnce)
    send_messages_at_once()
    door.install(server._tornado._applications["/"])
    _stop_on_ctrl_c(server.io_loop)
    # The libraries' objects stay for good. Searching them for garbage would stall every viewer.
    gc.freeze()
    gc.set_threshold(20_000, 10, 5)  # Opening a tab makes many objects, and little garbage.
    _announce(listening)
    if show:
        server.io_loop.run_in_executor(None, webbrowser.open, listening.own_url)
    server.run_until_shutdown()


def _stop_on_ctrl_c(loop: IOLoop) -> None:
    """Stop between two callbacks. A KeyboardInterrupt inside one would print its traceback."""

    def stop(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # A second Ctrl+C ends the process at once.
        logging.disable()  # Bokeh 3.10 complains of each message that is still on its way.
        loop.asyncio_loop.call_soon_threadsafe(loop.stop)  # type: ignore[attr-defined]

    signal.signal(signal.SIGINT, stop)


def print_qr_code(link: str) -> None:
    code = segno.make_qr(link)
    try:
        "▀▄█".encode(sys.stdout.encoding)
    except UnicodeEncodeError:  # A Windows code page, through a pipe.
        for row in code.matrix_iter(border=2):
            print("".join("  " if dark else "##" for dark in row))
    else:
        code.terminal(compact=True)


def _announce(listening: Listening) -> None:
    if listening.join_urls:
        first, *others = listening.join_urls
        print("CLASSROOM MODE: anyone on this network can open the page, without a password.")
        print(
            f"Students join at {first}" + "".join(f"\n  or, failing that, {url}" for url in others)
        )
        print_qr_code(first)
        print("Share, on the page, shows a larger code that also holds the current settings.")
    scope = "" if listening.join_urls else " (this computer only)"
    print(f"KdV Lab is at {listening.own_url}{scope}. Ctrl+C stops it.", flush=True)
