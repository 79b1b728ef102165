"""`kdvlab serve`: the page on a server of its own."""

import errno
import webbrowser

import panel as pn

from dashboard.page import build_page

LOOPBACK = "127.0.0.1"


def serve(*, port: int, show: bool) -> None:
    try:
        server = pn.serve(
            {"/": build_page},
            title="KdV Lab",
            address=LOOPBACK,
            port=port,
            websocket_origin=[f"localhost:{port}", f"{LOOPBACK}:{port}"],
            location=False,
            show=False,
            start=False,
            verbose=False,
        )
    except OSError as error:
        reason = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
        raise ValueError(f"cannot listen on port {port}: {reason}; try another --port") from None
    url = f"http://localhost:{port}/"
    print(f"KdV Lab is at {url} (this computer only). Ctrl+C stops it.", flush=True)
    if show:
        server.io_loop.run_in_executor(None, webbrowser.open, url)
    server.run_until_shutdown()
