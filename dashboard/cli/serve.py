"""Serve the page."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=5006, help="default: %(default)s")
    parser.add_argument("--show", action="store_true", help="open the page in a browser")


def execute(options: argparse.Namespace) -> None:
    if not 1 <= options.port <= 65535:
        raise ValueError(f"--port must be from 1 to 65535, not {options.port}")
    from dashboard.server import serve  # Panel is slow to import, and only this command needs it.

    serve(port=options.port, show=options.show)
