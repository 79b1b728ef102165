"""Serve the page, to this computer or to a room."""

import argparse

from dashboard.app import network
from dashboard.cli import scheme_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=5006, help="default: %(default)s")
    parser.add_argument("--show", action="store_true", help="open the page in a browser")
    parser.add_argument(
        "--classroom", action="store_true", help="let anyone on this computer's networks join"
    )
    parser.add_argument("--address", help="with --classroom: listen on this own address only")
    scheme_file.add_argument(parser)


def execute(options: argparse.Namespace) -> None:
    if not 1 <= options.port <= 65535:
        raise ValueError(f"--port must be from 1 to 65535, not {options.port}")
    if options.classroom:
        listening = network.for_classroom(options.port, options.address)
    elif options.address:
        raise ValueError("--address opens the server to others, so it needs --classroom")
    else:
        listening = network.for_this_computer(options.port)
    scheme_file.load(options.scheme_file)
    # Panel is slow to import, and only this command needs it.
    from dashboard.app.server import serve

    serve(listening, show=options.show)
