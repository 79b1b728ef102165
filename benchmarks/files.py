"""Seconds of processor to refuse oversized tables (target: 0.5), and to read the largest."""

import time

import numpy as np

from kdvcore.files.profile import read_profile
from tests.kdvcore.files.large_tables import OVERSIZED, largest


def measure(name, text):
    content, seconds = text.encode(), []
    for _ in range(2):
        started = time.process_time()
        try:
            outcome = f"{read_profile(content).u.size} values"
        except ValueError as error:
            outcome = str(error)
        seconds.append(time.process_time() - started)
    print(f"{name:28}{len(content) / 1e6:4.1f} MB {np.min(seconds):5.2f} s  {outcome[:60]}")


if __name__ == "__main__":
    for name, (unit, count, head, _) in OVERSIZED.items():
        measure(name, head + unit * count)
    print()
    for name, text in largest().items():
        measure(name, text)
