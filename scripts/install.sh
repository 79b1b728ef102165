#!/bin/sh
# Installs the project for the given Python: with Numba where it has a wheel, and else without.
set -eu
python=$1
shift

"$python" -m pip install --editable . "$@"
"$python" -m pip install --only-binary numba,llvmlite,rocket-fft --editable ".[fast]" "$@" ||
    echo "Numba could not be installed here. KdV Lab works without it; heavy runs are slower."
