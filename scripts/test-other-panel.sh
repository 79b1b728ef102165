#!/bin/sh
# Runs the tests that touch Panel under whichever of Panel 1.9 and the newest Panel the given Python lacks.
set -eu
python=$1

if ! "$python" -c 'import panel, sys; sys.exit(not panel.__version__.startswith("1.9."))'; then
    exec make test-panel VENV=.venv-panel19 PYTHON="$python" PIN="'panel==1.9.*'"
fi

# The newest Panel needs Python 3.12 or later.
for candidate in python3.14 python3.13 python3.12 \
    "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.1[3-9]*/bin/python \
    "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.12*/bin/python; do
    if "$candidate" -c 'import ensurepip' 2>/dev/null; then
        exec make test-panel VENV=.venv-newest PYTHON="$candidate"
    fi
done
"$python" -m pip install uv
"$python" -m uv python install 3.13
exec make test-panel VENV=.venv-newest PYTHON="$("$python" -m uv python find 3.13)"
