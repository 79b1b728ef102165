"""A script for a process of its own: compiles the kernel into Numba's cache.

It is run by its path with `python -P`, so nothing is imported from the current folder.
"""

import os
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path


def import_this_copy() -> None:
    """Another installed copy of the package would fill another cache than the server reads."""
    spec = spec_from_file_location("kdvcore", Path(__file__).parents[1] / "__init__.py")
    assert spec and spec.loader
    sys.modules["kdvcore"] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules["kdvcore"])


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)
    try:
        import_this_copy()
        from kdvcore.stepping.kernel import compile_kernel

        compile_kernel(sys.argv[1])
    except KeyboardInterrupt:  # The server is stopping.
        sys.exit(1)
    except Exception as error:  # Such as a Numba that is too old for this NumPy.
        sys.exit(f"Could not compile the schemes, so they run on NumPy: {error}")
