"""From `kdvlab serve` on an empty cache to a moving wave; and the bytes of a visit."""

import os
import tempfile
import time

import psutil

from benchmarks.page import COUNT_PAINTED
from tests.rig import Tab, chromium, served

TRANSFERRED = "performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0)"


def main():
    with tempfile.TemporaryDirectory() as cache, chromium() as browser:
        tab, started = Tab(browser), time.perf_counter()
        with served(env=os.environ | {"NUMBA_CACHE_DIR": cache}) as server:
            tab.open(f"{server.url}?t_end=1000&schemes=exp2,midpoint")
            print(f"start to a moving wave  {time.perf_counter() - started:.1f} s  (target: 6)")
            first, rates = tab.page.evaluate(TRANSFERRED), []
            while not rates or psutil.Process(server.process.pid).children():
                rates.append(tab.page.evaluate(COUNT_PAINTED, 3))
            print(
                f"while compiling, for {3 * len(rates)} s: {min(rates):.0f} to {max(rates):.0f} "
                "frames a second  (target: at least 30)"
            )
            second = tab.open(server.url).page.evaluate(TRANSFERRED)
            print(f"first visit {first / 1e6:.2f} MB, second {second / 1e3:.0f} kB")


if __name__ == "__main__":
    main()
