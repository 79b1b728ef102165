"""Getting a sweep done: on this computer's cores, or by any `concurrent.futures.Executor`."""

import os
import threading
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait

from kdvcore.problem.settings import Settings
from kdvcore.runs.work import nominal_seconds
from kdvcore.stepping import backend
from kdvcore.sweeps.cells import done
from kdvcore.sweeps.sweep import Sweep

LIMIT = 3600
"""Nominal seconds on one core."""
LOOK_SECONDS = 0.1


def sweep(
    settings: Settings,
    /,
    *,
    executor: Executor | None = None,
    limit: float = LIMIT,
    **axes: Iterable[float],
) -> Sweep:
    """Run each scheme of `settings` for every value of one or two settings, given by name.

    The result's `errors`, `seconds` and `outcomes` hold an array for each scheme. A sweep that
    would take over `limit` seconds on one core is refused. Ctrl+C returns the finished cells.
    """
    result = Sweep(settings, axes, limit)
    try:
        complete(result, executor)
    except KeyboardInterrupt:
        warnings.warn(f"Interrupted, with {result.progress:.0%} of the sweep done", stacklevel=2)
    return result


def complete(
    result: Sweep, executor: Executor | None = None, look: Callable[[], object] = lambda: None
) -> None:
    """`look` is called now and then, as for a progress bar."""
    if executor is None:
        _on_threads(result, look)
        return
    tasks = {}
    try:
        for task in iter(result.next_task, None):
            tasks[executor.submit(done, task.work, *task.arguments)] = task
        while tasks:
            for future in wait(tasks, LOOK_SECONDS).done:
                tasks.pop(future).report(future.result())
            look()
    finally:
        for future in tasks:
            future.cancel()


def _on_threads(result: Sweep, look: Callable[[], object]) -> None:
    """Compiled loops release the GIL, so threads use every core. NumPy's would only queue."""
    compilable = [scheme for scheme in result.settings.schemes if not scheme.function]
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    if compilable:
        points = result.settings.points
        backend.expect_work(int(result.cost / nominal_seconds(compilable[:1], 1, points)), points)
    lanes = (cores or 1) if compilable and backend.is_compiled() else 1
    stop = threading.Event()

    def lane() -> None:
        for _ in result.slices():
            if stop.is_set():
                return

    with ThreadPoolExecutor(lanes) as pool:
        try:
            futures: list[Future[None]] = [pool.submit(lane) for _ in range(lanes)]
            while wait(futures, LOOK_SECONDS).not_done:
                look()
        finally:
            stop.set()
    for future in futures:
        future.result()
