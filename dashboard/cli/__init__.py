"""The `kdvlab` command. Each subcommand is a module with `add_arguments` and `execute`."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import NoReturn

from dashboard.cli import figures, serve

__all__ = ["main"]

COMMANDS = {"serve": serve, "figures": figures}
BAD_INPUT = 2
INTERRUPTED = 130


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def main(arguments: Sequence[str] | None = None) -> int:
    parser = Parser(prog="kdvlab", description="A laboratory for the Korteweg-de Vries equation.")
    parser.add_argument("--version", action="version", version=f"kdvlab {version('kdvlab')}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in COMMANDS.items():
        module.add_arguments(
            commands.add_parser(
                name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
            )
        )
    try:
        options = parser.parse_args(arguments)
        COMMANDS[options.command].execute(options)
    except ValueError as error:
        return _fail(str(error), BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    return 0


def _fail(message: str, code: int) -> int:
    print(f"kdvlab: {message}", file=sys.stderr)
    return code
