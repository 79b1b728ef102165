"""How long the studies and the paper's figures take, from the command's start to its end."""

import os
import subprocess
import sys
import tempfile
import time

from kdvcore.acceleration import FILL_CACHE
from tests.rig import KDVLAB

JOBS = [
    ("study --lesson soliton-orders", 3),
    ("study --initial soliton", 3),
    ("study --lesson first-example", 15),
    ("figures --out figures", 180),
]


def seconds(command, **environment):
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
    subprocess.run([sys.executable, "-c", FILL_CACHE], stdout=subprocess.DEVNULL, check=True)
    print(f"{'seconds for kdvlab …':32}{'compiled':>10}{'NumPy':>8}{'target':>8}")
    for command, target in JOBS:
        compiled, plain = seconds(command), seconds(command, KDVLAB_NUMPY="1")
        print(f"{command:32}{compiled:10.1f}{plain:8.1f}{target:8}", flush=True)


if __name__ == "__main__":
    main()
