"""HDF5, and with it NetCDF-4 and MATLAB 7.3.

The library can crash or hang on a damaged file, so `hdf5_child.py` reads it in another process.
"""

import json
import os
import subprocess
import sys
from io import BytesIO
from pathlib import Path

import numpy as np

from kdvcore.files.profile import limits
from kdvcore.files.profile.arrays.netcdf import check_not_a_sweep
from kdvcore.files.profile.arrays.stored import Stored, damaged

SIGNATURE = b"\x89HDF\r\n\x1a\n"
MOST_SECONDS = 30
CHILD = str(Path(__file__).with_name("hdf5_child.py"))


def is_hdf5(content: bytes) -> bool:
    """MATLAB puts 512 bytes of its own first."""
    return any(content.startswith(SIGNATURE, offset) for offset in (0, 512, 1024, 2048))


def read_hdf5(content: bytes) -> list[Stored]:
    command = [
        sys.executable,
        "-P",
        CHILD,
        str(limits.MOST_ARRAYS),
        str(limits.MOST_UNPACKED_BYTES),
    ]
    no_plugins = os.environ | {"HDF5_PLUGIN_PRELOAD": "::", "OPENBLAS_NUM_THREADS": "1"}
    try:
        child = subprocess.run(
            command, input=content, capture_output=True, timeout=MOST_SECONDS, env=no_plugins
        )
    except subprocess.TimeoutExpired:
        raise damaged("HDF5", f"it could not be read in {MOST_SECONDS} seconds") from None
    if child.returncode:
        *_, cause = "it cannot be read", *child.stderr.decode(errors="replace").splitlines()
        raise damaged("HDF5", cause[:120])
    answer = BytesIO(child.stdout)
    listing = json.loads(answer.readline())
    check_not_a_sweep(listing["content"])
    limits.check_arrays(len(listing["arrays"]))
    limits.check_unpacked(listing["bytes"])
    return [
        Stored(name, unread=unread) if unread else Stored(name, np.load(answer), tuple(dimensions))
        for name, dimensions, unread in listing["arrays"]
    ]
