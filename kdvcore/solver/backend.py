"""Chooses between a scheme's NumPy loop and its compiled one, which agree to round-off.

A script compiles a scheme once it has enough work for it, at a point that depends on the work
alone, so that it gives the same digits every time. A server never waits: it compiles in the
background. Setting the environment variable KDVLAB_NUMPY keeps everything on NumPy.
"""

import logging
import os
import subprocess
import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path

from kdvcore.schemes import BUILT_IN, SCHEMES, Scheme
from kdvcore.solver.loop import Loop, march

# In steps times points, with NumPy's overhead for a step counted as 512 points: about 0.15 s.
WORTH_COMPILING = 2_000_000
# A slice of work, in the same unit: one or two milliseconds, or ten where no frame is waiting.
# With short ones, threads lose a quarter of their time in handing over the GIL.
NUMPY_SLICE, SHORT_SLICE, LONG_SLICE = 2**13, 2**15, 2**18
COMPILER = Path(__file__).with_name("compiler.py")

log = logging.getLogger(__name__)
_loops: dict[str, Loop] = {}
_expected_work: Counter[str] = Counter()
_loading = threading.Lock()
_never_wait = threading.Event()
_compiled_slice = ContextVar("compiled_slice", default=LONG_SLICE)


@cache
def is_available() -> bool:
    installed = find_spec("numba") and find_spec("rocket_fft")
    return bool(installed) and not os.environ.get("KDVLAB_NUMPY")


def loop_for(scheme: Scheme) -> Loop:
    return _loops.get(scheme.name) or partial(march, scheme.step)


def is_compiled(name: str) -> bool:
    return name in _loops


def slice_size(name: str) -> int:
    """How much work a scheme does between two pauses."""
    return _compiled_slice.get() if is_compiled(name) else NUMPY_SLICE


@contextmanager
def short_slices() -> Iterator[None]:
    """For a caller that has to stop on time."""
    token = _compiled_slice.set(SHORT_SLICE)
    try:
        yield
    finally:
        _compiled_slice.reset(token)


def numpy_loop(name: str) -> Loop:
    return partial(march, SCHEMES[name].step)


def expect_work(name: str, steps: int, points: int) -> None:
    _expected_work[name] += steps * (points + 512)
    if _expected_work[name] >= WORTH_COMPILING and not _never_wait.is_set():
        _load(name)


def treat_alike(names: Collection[str]) -> None:
    """Before their times are compared: compile all of these, if any scheme is compiled."""
    if _loops and not _never_wait.is_set():
        for name in names:
            _load(name)


def never_wait() -> None:
    """From now on, leave compiling to `compile_in_background`."""
    _never_wait.set()


@cache
def compile_in_background() -> threading.Thread:
    thread = threading.Thread(target=_compile_elsewhere, name="compile", daemon=True)
    thread.start()
    return thread


def _compile_elsewhere() -> None:
    """Compiling holds the GIL for seconds, so another process does it and this one only loads."""
    if not is_available():
        return
    try:
        with tempfile.TemporaryDirectory(prefix="kdvlab-") as spare_folder:
            command = [sys.executable, "-P", str(COMPILER), spare_folder]
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as compiler:
                for line in compiler.stdout or ():
                    _load(line.strip(), spare_folder)
    except OSError as error:
        log.warning("Could not compile the schemes, so they run on NumPy: %s", error)


def _load(name: str, spare_folder: str = "") -> None:
    if name in _loops or name not in BUILT_IN or not is_available():
        return
    try:
        with _loading:  # A sweep's threads may all ask at once.
            from kdvcore.solver.compiled import compile_loop

            _loops[name] = _loops.get(name) or compile_loop(name, spare_folder)
    except Exception as error:  # Such as a Numba that is too old for this NumPy.
        log.warning("Could not compile %s, so it runs on NumPy: %s", name, error)
        _loops[name] = numpy_loop(name)
