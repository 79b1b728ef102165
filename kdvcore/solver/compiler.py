"""A script for a process of its own: compiles every scheme, and prints each name when it is done.

It is run by its path with `python -P`, so nothing is imported from the current folder.
"""

import os
import sys
from contextlib import suppress
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

MOST_WANTED = ("exp2", "etdrk4", "exp1", "elri2")


def import_this_copy() -> None:
    """Another installed copy of the package would fill another cache than the server reads."""
    spec = spec_from_file_location("kdvcore", Path(__file__).parents[1] / "__init__.py")
    assert spec and spec.loader
    sys.modules["kdvcore"] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules["kdvcore"])


def fill_cache(spare_folder: str) -> None:
    from kdvcore.schemes import SCHEMES
    from kdvcore.solver.compiled import compile_loop

    for name in dict.fromkeys([*MOST_WANTED, *SCHEMES]):
        compile_loop(name, spare_folder)
        os.write(sys.stdout.fileno(), f"{name}\n".encode())


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)
    try:
        with suppress(BrokenPipeError, KeyboardInterrupt):  # The server has stopped meanwhile.
            import_this_copy()
            fill_cache(sys.argv[1])
    except Exception as error:  # Such as a Numba that is too old for this NumPy.
        sys.exit(f"Could not compile the schemes, so they run on NumPy: {error}")
