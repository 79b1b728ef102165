"""How long the studies and the paper's figures take, on the page and from the command line."""

import os
import subprocess
import tempfile
import time

from benchmarks.page import wait_until_warm
from tests.rig import KDVLAB, Tab, chromium, served

REPEATS = 3
STUDIES = [
    ("lesson", "soliton-orders", 3),
    ("initial", "soliton", 3),
    ("lesson", "first-example", 15),
]


def seconds_on_page(browser, url):
    """From the click to the finished table, while the wave plays."""
    tab = Tab(browser).open(url)
    tab.page.get_by_role("tab", name="Convergence").click()
    tab.click("Run study")
    started = time.perf_counter()
    tab.until("document.querySelector('[data-live=study-progress]').innerText.includes('finished')")
    seconds = time.perf_counter() - started
    tab.context.close()
    return seconds


def seconds_of_command(command, **environment):
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        subprocess.run(
            [KDVLAB, *command.split()],
            cwd=folder,
            env=os.environ | environment,
            stdout=subprocess.DEVNULL,
            check=True,
        )
        return time.perf_counter() - started


def main():
    print(f"{f'seconds on the page, slowest of {REPEATS}':36}{'compiled':>10}{'target':>16}")
    with served() as server, chromium() as browser:
        wait_until_warm(server, browser)
        for key, name, target in STUDIES:
            url = f"{server.url}?{key}={name}"
            slowest = max(seconds_on_page(browser, url) for _ in range(REPEATS))
            print(f"{f'?{key}={name}':36}{slowest:10.1f}{target:16}", flush=True)

    print(f"\n{'seconds for kdvlab …, with start-up':36}{'compiled':>10}{'NumPy':>8}{'target':>8}")
    commands = [(f"study --{key} {name}", target) for key, name, target in STUDIES]
    for command, target in [*commands, ("figures --out figures", 180)]:
        compiled, plain = seconds_of_command(command), seconds_of_command(command, KDVLAB_NUMPY="1")
        print(f"{command:36}{compiled:10.1f}{plain:8.1f}{target:8}", flush=True)


if __name__ == "__main__":
    main()
